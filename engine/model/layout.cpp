#include "engine/model/layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine {

int Block::size() const { return std::reduce(sizes.begin(), sizes.end()); }

Counts Block::runs() const { return ties.empty() ? Counts(size(), 1) : ties; }

std::size_t Block::run_count() const { return ties.empty() ? size() : ties.size(); }

bool Block::symmetric() const { return std::equal(ties.begin(), ties.end(), ties.rbegin()); }

BigInt Block::tie_correction() const {
  return sum_over_ties([](const BigInt& t) { return (t * t * t - t) / 6; });
}

BigInt Block::squared_scores() const {
  const BigInt m = size();
  return (m * m * m - m - 6 * tie_correction()) / 3 * weight * weight;
}

std::int64_t Layout::block_count() const {
  std::int64_t count = 0;
  for (const Block& block : blocks) count += block.repeat;
  return count;
}

bool Layout::tied() const {
  return std::ranges::any_of(blocks, [](const Block& block) { return !block.ties.empty(); });
}

bool Layout::weighted() const {
  return std::ranges::any_of(blocks, [](const Block& block) { return block.weight != 1; });
}

double Layout::largest_sum() const {
  double sum = 0;
  for (const Block& block : blocks)
    sum += std::pow(block.size(), 2) / 4 * block.repeat * block.weight;
  return sum;
}

std::int64_t Layout::observations() const {
  std::int64_t count = 0;
  for (const Block& block : blocks) count += std::int64_t{block.repeat} * block.size();
  return count;
}

BigInt Layout::squared_scores() const {
  BigInt sum;
  for (const Block& block : blocks) sum += block.repeat * block.squared_scores();
  return sum;
}

BigInt Layout::total() const {
  BigInt total = 1;
  for (const Block& block : blocks) total *= pow(multinomial(block.sizes), block.repeat);
  return total;
}

double Layout::log_total() const {
  double sum = 0;
  for (const Block& block : blocks) sum += block.repeat * log_multinomial(block.sizes);
  return sum;
}

Layout make_layout(std::vector<Block> blocks) {
  // Even runs halve the lattice of rank sums, so they come last, when fewest steps remain.
  std::map<std::tuple<int, bool, Counts, Counts>, int> repeats;
  for (Block& block : blocks) {
    if (std::ssize(block.ties) == block.size()) block.ties.clear();
    const bool halves = std::ranges::any_of(block.ties, [](int t) { return t % 2 == 0; });
    // Weighted blocks mostly come in order.
    repeats
        .try_emplace(repeats.end(),
                     {block.weight, halves, std::move(block.ties), std::move(block.sizes)})
        ->second += block.repeat;
  }
  Layout layout;
  for (const auto& [key, repeat] : repeats) {
    layout.blocks.push_back({std::get<3>(key), std::get<2>(key), repeat, std::get<0>(key)});
  }
  return layout;
}

}  // namespace exactrank::engine
