#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/enumerate/walker.hpp"
#include "engine/model/approximate_counts.hpp"
#include "engine/tally/count_table.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

constexpr std::size_t deepest_walk = 4000;  // runs; each thread holds a count for each

double leaf_count(const Kernel& kernel) {
  double log_leaves = -kernel.log_symmetry();
  for (const Block& block : kernel.layout().blocks) {
    log_leaves += block.repeat * log_table_count(block.sizes, block.run_lengths());
  }
  return capped_exp(std::max(log_leaves, 0.0));
}

/// The walk down to the endings. The prefixes of a block's first runs are the tables that have the
/// rest of it as one run; that is summed over a sample of the depths.
double walk_operations(const Kernel& kernel) {
  constexpr std::size_t sampled_depths = 24;
  const std::vector<Run> runs = runs_of(kernel.layout());
  const std::size_t depth = first_ending_run(kernel, runs);
  const std::size_t stride = depth / sampled_depths + 1;
  const StepOperations steps(kernel);
  double operations = 0;
  double log_earlier_blocks = -kernel.log_symmetry();
  double prefixes = 1;
  double unsampled = 0;
  Counts dealt;
  for (std::size_t r = 0; r < depth; ++r) {
    const Block& block = kernel.layout().blocks[runs[r].block];
    const bool closes = r + 1 == runs[r].block_end;
    dealt.push_back(runs[r].length);
    unsampled += runs[r].length == 1 ? steps.single : steps.split;
    if (!closes && (depth - 1 - r) % stride != 0) continue;
    Counts columns = dealt;
    if (!closes) columns.push_back(block.size() - std::reduce(dealt.begin(), dealt.end()));
    const double log_prefixes = log_earlier_blocks + log_table_count(block.sizes, columns);
    const double before = std::exchange(prefixes, capped_exp(std::max(0.0, log_prefixes)));
    operations +=
        std::exchange(unsampled, 0) * (stride == 1 ? prefixes : std::sqrt(before * prefixes));
    if (!closes) continue;
    log_earlier_blocks = log_prefixes;
    dealt.clear();
  }
  return operations + prefixes * steps.lookup;
}

}  // namespace

StepOperations::StepOperations(const Kernel& kernel) {
  constexpr Price dealing_one{30, 2};  // These two grow with the groups.
  constexpr Price splitting_a_run{150, 40};
  constexpr double finding_endings = 60;
  constexpr double tallying_a_leaf = 11;
  const double words = estimated_digits(kernel.layout().log_total());
  const auto groups = static_cast<double>(kernel.layout().groups());
  single = dealing_one(groups) + words;
  split = splitting_a_run(groups) + 4 * words;
  lookup = finding_endings;
  leaf = std::round(tallying_a_leaf + kernel.traits().key_operations + words * (1 + words / 3));
}

TreeCut balanced_cut(const Kernel& kernel) {
  constexpr double prefix_leaves = 2e4;  // So many outweigh the hand-over to a thread.
  constexpr double step_leaves =
      2e8;  // They take a second or two, which is as often as it pays to save.
  constexpr double step_prefixes = 256;  // So many keep the threads even.
  const double leaves = leaf_count(kernel);
  const double steps = std::floor(std::clamp(leaves / step_leaves, 1.0, 1000.0));
  const auto enough =
      static_cast<std::size_t>(std::ceil(std::min(leaves / prefix_leaves, step_prefixes * steps)));
  return {static_cast<std::size_t>(steps), first_ending_run(kernel, runs_of(kernel.layout())),
          enough, 8 * enough};
}

// The lists must stay in the cache, and cost little beside the leaves that they serve.
std::size_t first_ending_run(const Kernel& kernel, const std::vector<Run>& runs) {
  constexpr double cached_endings = 2e5;
  constexpr double endings_power = 0.6;
  const double most = std::min(cached_endings, std::pow(leaf_count(kernel), endings_power));
  std::size_t first = runs.size();
  for (double endings = 1; first > 0; --first) {
    const Run& run = runs[first - 1];
    endings *= split_count(run.length, kernel.layout().blocks[run.block].sizes);
    if (endings > most && first < runs.size()) break;
  }
  return first;
}

std::optional<Cost> enumerate_cost(Jobs jobs) {
  constexpr double tied_key_share = 0.2;  // Heavy ties leave most possible keys unused.
  constexpr double bytes_per_miss =
      1e6;  // A leaf costs one operation more for so many bytes of table.
  constexpr double worst_miss = 60;
  constexpr Price listing_an_ending{300, 8};  // It grows with the products of words.
  constexpr Price ending_bytes{200, 32};
  constexpr double most_endings = 1e6;
  constexpr Price cutting_the_tree{5e4, 30};  // It grows with the leaves, up to the next.
  constexpr double longest_cut = 2e7;
  const Kernel& kernel = *jobs.front().kernel;
  const Layout& layout = kernel.layout();
  double runs = 0;
  for (const Block& block : layout.blocks)
    runs += block.repeat * static_cast<double>(block.run_count());
  if (jobs.size() > 1 || layout.groups() > Walker::most_groups || runs > deepest_walk) return {};

  const double leaves = leaf_count(kernel);
  const double keys =
      distinct_keys(kernel) *
      (layout.tied() && !layout.timed() && !kernel.traits().summary.path ? tied_key_share : 1);
  const double words = estimated_digits(layout.log_total());
  const double table_bytes =
      keys * CountTable::bytes_per_key(static_cast<double>(kernel.traits().key_size), words);
  const double cache_misses = std::clamp(table_bytes / bytes_per_miss, 0.0, worst_miss);
  // With few runs an ending serves few leaves, and its weights are costly.
  const double listing = runs <= 3 ? listing_an_ending(words * words) : 0;
  Cost cost{.parallel = leaves * (StepOperations(kernel).leaf + cache_misses + listing) +
                        walk_operations(kernel),
            .serial = std::min(cutting_the_tree(leaves), cutting_the_tree.fixed + longest_cut) +
                      words * words * static_cast<double>(layout.observations()),
            .bytes = 2 * table_bytes};
  if (runs <= 3) cost.bytes += std::min(leaves, most_endings) * ending_bytes(words);
  return cost += tally_cost(jobs.front(), keys);
}

}  // namespace exactrank::engine
