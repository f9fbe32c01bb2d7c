// The ways to make the matrix of a scan.
#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "exactrank/scan.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank {

void Outcomes::set_sparse(decltype(read_stored) reader) {
  read_stored = std::move(reader);
  read = [reader = read_stored](std::size_t outcome, std::span<double> values) {
    std::vector<Stored> stored;
    reader(outcome, stored);
    std::ranges::fill(values, 0);
    for (const Stored& own : stored) values[own.sample] = own.value;
  };
}

Outcomes Outcomes::of_samples(std::span<const std::size_t> kept, std::size_t all) const {
  Outcomes some{count, samples.rows() == all ? samples.of_rows(kept) : Study()};
  if (!read_stored) {
    some.read = [all, read = read, rows = std::vector(kept.begin(), kept.end())](
                    std::size_t outcome, std::span<double> values) {
      std::vector<double> whole(all);
      read(outcome, whole);
      std::ranges::transform(rows, values.begin(),
                             [&whole](std::size_t row) { return whole[row]; });
    };
    return some;
  }
  constexpr std::uint32_t left_out = UINT32_MAX;
  const auto places = std::make_shared<std::vector<std::uint32_t>>(all, left_out);
  for (std::uint32_t place = 0; const std::size_t row : kept) (*places)[row] = place++;
  some.set_sparse([places, reader = read_stored](std::size_t outcome, std::vector<Stored>& stored) {
    reader(outcome, stored);
    for (Stored& own : stored) own.sample = (*places)[own.sample];
    std::erase_if(stored, [](const Stored& own) { return own.sample == left_out; });
  });
  return some;
}

Outcomes Outcomes::from_rows(std::vector<std::vector<double>> rows,
                             const std::vector<std::size_t>& groups,
                             const std::vector<std::size_t>& blocks) {
  const auto held = std::make_shared<const decltype(rows)>(std::move(rows));
  const auto read = [held](std::size_t outcome, std::span<double> values) {
    const std::vector<double>& row = (*held)[outcome];
    if (row.size() != values.size())
      throw InvalidInput(
          engine::text("it has ", row.size(), " values for ", values.size(), " samples"));
    std::ranges::copy(row, values.begin());
  };
  const auto labels_of = [](const std::vector<std::size_t>& places, const char* thing) {
    if (!places.empty() && std::ranges::max(places) >= inference::most_observations)
      throw InvalidInput(engine::text("a sample is in ", thing, " ", std::ranges::max(places)));
    return Labels::numbered({places.begin(), places.end()});
  };
  return {held->size(),
          {.group = labels_of(groups, "group"), .block = labels_of(blocks, "block")},
          read};
}

}  // namespace exactrank
