// Ranking the blocks by their ranges, which for pairs are the sizes of their differences.
#include <algorithm>
#include <iomanip>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "analysis/summary.hpp"
#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"

namespace exactrank::analysis {
namespace {

/// In any one unit.
std::vector<BigInt> ranges_of(const Sample& sample, bool sized) {
  std::vector<double> ends;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    const double low = sample.block(b).front().value;
    const double high = sample.block(b).back().value;
    ends.insert(ends.end(), {sized ? low : 0, sized ? high : static_cast<double>(low < high)});
  }
  std::vector<BigInt> ranges = engine::whole_decimals(ends);
  for (std::size_t b = 0; b < sample.blocks(); ++b) ranges[b] = ranges[2 * b + 1] - ranges[2 * b];
  ranges.resize(sample.blocks());
  return ranges;
}

}  // namespace

// A difference keeps the rounding of the numbers that it came from, which may be far larger than it
// is. Single precision, as in many instruments' files, is known by every value's being a float.
std::optional<std::string> note_on_near_ranges(const Sample& sample) {
  std::map<double, std::pair<double, double>> ends;
  double largest = 0;
  bool single = true;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    const double low = sample.block(b).front().value;
    const double high = sample.block(b).back().value;
    ends.try_emplace(high - low, low, high);
    largest = std::max({largest, std::abs(low), std::abs(high)});
    single = single && largest < 1e5 && static_cast<float>(low) == low &&
             static_cast<float>(high) == high;
  }
  const auto exact = [](std::pair<double, double> own) {
    return decimal_rational(own.second) - decimal_rational(own.first);
  };
  const auto close = std::ranges::adjacent_find(ends, [&](const auto& low, const auto& high) {
    const double gap = single ? 0x1p-22 * largest : 1e-12 * high.first;
    return high.first - low.first < gap && exact(low.second) != exact(high.second);
  });
  if (close == ends.end()) return {};
  return engine::text(
      std::setprecision(17), "The differences ", close->first, " and ", std::next(close)->first,
      " are apart only in their last bits, and are ranked as different. If they are ties, "
      "round the values with the digits option (--digits ",
      single ? 6 : 10, ").");
}

RankedBlocks rank_blocks(const Sample& sample, const kernels::Definition& definition,
                         std::optional<Zeros> zeros) {
  const std::vector<BigInt> ranges = ranges_of(sample, definition.ranks_ranges);
  std::vector<std::size_t> order(ranges.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, [&ranges](std::size_t a, std::size_t b) { return ranges[a] < ranges[b]; });

  const auto equal_pairs = static_cast<std::size_t>(zeros ? std::ranges::count(ranges, 0) : 0);
  const std::size_t dropped = zeros == Zeros::drop && equal_pairs < order.size() ? equal_pairs : 0;
  RankedBlocks ranked{sample.of_blocks(std::span(order).subspan(dropped)),
                      {},
                      static_cast<int>(equal_pairs - dropped)};
  for (std::size_t i = equal_pairs; definition.ranks_ranges && i < order.size(); ++i) {
    if (i == equal_pairs || ranges[order[i]] != ranges[order[i - 1]]) ranked.ties.push_back(0);
    ++ranked.ties.back();
  }
  if (ranked.ties.size() + equal_pairs == order.size()) ranked.ties.clear();
  return ranked;
}

}  // namespace exactrank::analysis
