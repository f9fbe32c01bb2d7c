#include "engine/model/layout.hpp"

#include <cmath>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/words.hpp"

namespace exactrank::engine {

int Block::size() const { return std::reduce(sizes.begin(), sizes.end()); }

ScoreRuns Block::runs() const {
  ScoreRuns all = listed;
  for (int rank = 1, m = untied() ? size() : 0; rank <= m; ++rank)
    all.push_back({2 * rank - m - 1, 1});
  for (ScoreRun& run : all) run.score *= weight;
  return all;
}

Counts Block::ties() const {
  Counts lengths(listed.size());
  std::ranges::transform(listed, lengths.begin(), &ScoreRun::count);
  return lengths;
}

bool Block::symmetric() const {
  return event_weights.empty() &&
         std::equal(listed.begin(), listed.end(), listed.rbegin(), [](ScoreRun low, ScoreRun high) {
           return low == ScoreRun{-high.score, high.count};
         });
}

// The lowest n scores have the least sum. That is linear in n within a run, while the bound is
// concave, so only the ends of the runs need be tried.
double Block::stretch() const {
  double most = listed.size() < 2 ? 1 : 0;
  const double m = size();
  double n = 0;
  for (std::int64_t sum = 0; const auto& [score, count] : listed) {
    sum += score * count;
    if ((n += count) < m) most = std::max(most, static_cast<double>(-sum) / (n * (m - n)));
  }
  return most;
}

BigInt Block::squared_scores() const {
  const SignedWide m = size();
  SignedWide sum = untied() ? (m * m * m - m) / 3 : 0;
  for (const auto& [score, count] : listed) sum += SignedWide{score} * score * count;
  return BigInt(sum) * weight * weight;
}

std::int64_t Layout::block_count() const {
  std::int64_t count = 0;
  for (const Block& block : blocks) count += block.repeat;
  return count;
}

bool Layout::tied() const { return !std::ranges::all_of(blocks, &Block::untied); }

bool Layout::weighted() const {
  return std::ranges::any_of(blocks, [](const Block& block) { return block.weight != 1; });
}

double Layout::largest_sum() const {
  double sum = 0;
  for (const Block& block : blocks)
    sum += std::pow(block.size(), 2) / 4 * block.repeat * block.weight * block.stretch();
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
  // A seed's draws depend on this order, so it must not change.
  std::map<std::tuple<int, bool, Counts, Block>, int> repeats;
  for (Block& block : blocks) {
    Counts ties = block.ties();
    const bool halves = std::ranges::any_of(ties, [](int t) { return t % 2 == 0; });
    const int repeat = std::exchange(block.repeat, 1);
    const int weight = block.weight;
    // Weighted blocks mostly come in order.
    repeats.try_emplace(repeats.end(), {weight, halves, std::move(ties), std::move(block)})
        ->second += repeat;
  }
  Layout layout;
  for (const auto& [key, repeat] : repeats)
    layout.blocks.emplace_back(std::get<Block>(key)).repeat = repeat;
  return layout;
}

}  // namespace exactrank::engine
