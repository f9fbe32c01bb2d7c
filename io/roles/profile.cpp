#include "io/roles/profile.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <set>
#include <unordered_map>

#include "io/cells/number.hpp"

namespace exactrank::io {
namespace {

bool is_serial(std::vector<double> numbers, bool first_column) {
  if (numbers.size() < 3) return false;
  const bool ascends = std::ranges::is_sorted(numbers);
  std::ranges::sort(numbers);
  const bool are_codes_of_one_width =
      numbers.front() >= 1000 &&
      std::floor(std::log10(numbers.front())) == std::floor(std::log10(numbers.back()));
  const bool fills = numbers.back() - numbers.front() + 1 == static_cast<double>(numbers.size());
  return (fills && (ascends || numbers.size() > 5)) ||
         (numbers.size() > 5 && (ascends || (first_column && are_codes_of_one_width)));
}

/// 1, 2, 3, 1, 2, 1, 2, 3, 4
bool restarts(const std::vector<double>& numbers) {
  for (std::size_t i = 1; i < numbers.size(); ++i) {
    if (numbers[i] != numbers[i - 1] + 1 &&
        (numbers[i] != numbers[0] || numbers[i - 1] == numbers[0]))
      return false;
  }
  return (numbers[0] == 0 || numbers[0] == 1) && std::ranges::max(numbers) > numbers[0] + 1;
}

/// Equal runs, perhaps in a cycle: a a b b a a b b. The sample may end anywhere.
bool is_regular(const std::vector<std::uint32_t>& codes, std::size_t distinct) {
  const auto run = static_cast<std::size_t>(std::ranges::find(codes, 1U) - codes.begin());
  for (std::size_t i = 0; i < codes.size(); ++i) {
    if (codes[i] != i / run % distinct) return false;
  }
  return true;
}

}  // namespace

Profile::Profile(const Frame& frame, const FrameColumn& own) : column(&own) {
  for (int role = 0; role <= static_cast<int>(Meaning::unit); ++role)
    roles |= is_named_like(static_cast<Meaning>(role), own.name) ? 1U << role : 0;
  std::unordered_map<std::string_view, std::uint32_t> by_entry;
  std::vector<std::size_t> counts;
  std::vector<double> numbers;
  const std::optional<std::string> stem = numbered_stem(frame.cell(0, own));
  for (std::size_t row = 0; row < std::min(frame.rows(), sampled_rows); ++row) {
    const std::string_view cell = frame.cell(row, own);
    const auto [entry, fresh] = by_entry.try_emplace(cell, counts.size());
    if (fresh) counts.push_back(0);
    ++counts[codes.emplace_back(entry->second)];
    numbered = numbered && stem && (!fresh || numbered_stem(cell) == stem);
    gaps += is_missing(cell) ? 1 : 0;
    if (const std::optional<double> number = parse_any_number(cell)) {
      numbers.push_back(*number);
      whole &= *number == std::floor(*number);
      negative |= *number < 0;
      all_bounds = false;
      least_size = std::min(least_size, std::abs(*number));
      largest_size = std::max(largest_size, std::abs(*number));
    } else if (fresh && !is_missing(cell)) {
      const std::optional<Measurement> measurement = parse_measurement(cell);
      if (measurement && unit.empty()) unit = measurement->unit;
      all_bounds &= measurement && measurement->bound != Measurement::Bound::none;
      starts_with_digits |=
          cell.find_first_of("0123456789") < 3 && !numbered_stem(cell).has_value();
      starts_with_digits |= is_digit(cell.front());
      if (first_words.size() == 12) continue;
      first_words.push_back(cell);
      has_control |= is_named_like(Meaning::control, cell);
      has_occasion |= is_named_like(Meaning::occasion, first_word(cell));
    }
  }
  numbered &= whole;
  distinct = counts.size();
  repeated = gaps == 0 && std::ranges::min(counts) > 1;
  in_runs = std::ranges::is_sorted(codes);
  const bool integers = whole && numbers.size() == codes.size();
  serial = integers && all_distinct() && is_serial(numbers, &own == &frame.columns.front());
  ascends = !numbers.empty() && std::ranges::is_sorted(numbers);
  descends = !numbers.empty() && std::ranges::is_sorted(numbers, std::greater());
  consecutive = integers && all_distinct() && ascends &&
                numbers.back() - numbers.front() + 1 == static_cast<double>(distinct);
  counts_rows = consecutive && numbers.front() <= 1 && !negative;
  regular = distinct > 1 && repeated && is_regular(codes, distinct);
  // A few values on a short scale often fall into a pattern by chance.
  patterned = !all_distinct() && codes.size() >= 6 &&
              ((regular && (distinct > 2 || codes.size() >= 8)) || (integers && restarts(numbers)));
}

std::vector<Profile> profiles_of(const Frame& frame) {
  std::vector<Profile> profiles;
  std::size_t most_distinct = 0;
  std::set<std::string> units;
  for (const FrameColumn& column : frame.columns) {
    const Profile& own = profiles.emplace_back(frame, column);
    if (!column.numeric()) continue;
    units.insert(own.unit);
    if (!own.serial) most_distinct = std::max(most_distinct, own.distinct);
  }
  const bool named_values =
      std::ranges::any_of(profiles, [](const Profile& own) { return own.named(Meaning::value); });
  for (Profile& own : profiles) {
    const FrameColumn& column = *own.column;
    own.could_be_codes =
        column.numeric() && own.repeated && own.distinct > 1 &&
        most_distinct >
            (own.patterned || (own.regular && (named_values || own.named(Meaning::group))) ? 1
                                                                                           : 2) *
                own.distinct;
    own.labels_with_numbers =
        column.numeric() && own.repeated &&
        (column.words > 0 || own.all_bounds || (!own.unit.empty() && units.size() > 1));
  }
  return profiles;
}

}  // namespace exactrank::io
