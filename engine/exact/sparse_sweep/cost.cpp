#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/arithmetic/words.hpp"
#include "engine/exact/shared/states/state_sweep.hpp"
#include "engine/exact/sparse_sweep/fits.hpp"
#include "engine/exact/sparse_sweep/sparse_sweep.hpp"
#include "engine/model/approximate_counts.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

double words_per_state(const Kernel& kernel, const Layout& layout) {
  const SummarySpec& spec = kernel.traits().summary;
  const std::size_t dimension =
      spec.kind == SummaryKind::rank_sums ? layout.groups() : Dealer(layout, spec).dimension();
  return std::ceil(static_cast<double>(dimension) / 2) + estimated_digits(layout.log_total());
}

/// ln of the number of values of the rank sums, or of one form, once the groups have
/// these counts.
double log_summaries(const Kernel& kernel, const Counts& counts, double dilation) {
  const SummarySpec& spec = kernel.traits().summary;
  if (spec.kind == SummaryKind::rank_sums) return log_rank_sum_vectors(counts, dilation);
  return std::log1p(dilation * static_cast<double>(spec.forms[0].reach(counts)));
}

Features whole_summary_features(const Kernel& kernel, const SampledNode& node, double dilation) {
  double log_unmerged = 0;  // vectors with equal sums have fewer rearrangements to merge
  if (kernel.traits().summary.kind == SummaryKind::rank_sums && kernel.log_symmetry() > 0) {
    Counts sorted = node.counts;
    std::ranges::sort(sorted);
    log_unmerged = log_sorted_share(sorted, dilation) - log_sorted_share(sorted, 1e9);
  }
  return {1, log_summaries(kernel, node.counts, dilation), log_unmerged,
          static_cast<double>(node.counts.size())};
}

/// Each of several forms is about as wide as a rank sum, and the kernel forgets more near the end.
Features several_form_features(const SampledNode& node, double dilation) {
  const double log_vectors = log_rank_sum_vectors(node.counts, dilation);
  const auto groups = static_cast<double>(node.counts.size());
  const double late = std::pow(node.done, 4);
  return {1, log_vectors, log_vectors / groups, log_vectors * late, groups};
}

/// The sum takes about c₁c₂ values, and given that, the squares spread over about c₁c₂(c₁ + c₂)/30.
/// The kernel merges the two groups' squares with weights, which are equal only if the sizes are.
Features placement_features(const Kernel& kernel, const Counts& counts, double dilation) {
  const Counts& sizes = kernel.layout().blocks.front().sizes;
  const Coordinate first = sizes[0] * Coordinate{sizes[1] - 1};
  const Coordinate second = sizes[1] * Coordinate{sizes[0] - 1};
  const Coordinate weight = std::max(first, second) / std::gcd(first, second);
  const double pairs = dilation * counts[0] * counts[1];
  const double log_squares = std::log1p(dilation * dilation * pairs * (counts[0] + counts[1]) / 30);
  const double log_unequal = std::min(std::log(weight), log_squares / 2);
  return {1, std::log1p(pairs) + log_squares + log_unequal, log_squares, log_unequal,
          std::log1p(dilation)};
}

/// Multiplies `items` by the number of summaries that the part ends with.
Cost blocks_cost(const Kernel& kernel, const Layout& part, double& items) {
  constexpr double deal_set_up = 700;
  constexpr Price transition{15, 12};  // It grows with the words.
  constexpr double states_per_miss = 5000;
  constexpr double worst_miss = 60;
  constexpr double held_share = 0.4;
  const bool symmetric = kernel.traits().summary.part_count() == 1;
  const double symmetry = symmetric ? std::exp(kernel.log_symmetry()) : 1;
  const auto groups = static_cast<double>(part.groups());
  double weights = 0;
  for (const Block& block : part.blocks) weights += 1.0 * block.repeat * block.weight;
  const double unit = dilation_of(part) / weights;
  const double words = words_per_state(kernel, part);
  Cost cost;
  double states = 1;
  double log_tables = 0;
  double pair_weight = 0;  // Σ c_u c_v over the blocks so far, for an average pair
  for (const Block& block : part.blocks) {
    double nodes = 1;
    double own_weight = std::pow(block.size(), 2);
    for (const double count : block.sizes) {
      nodes *= count + 1;
      own_weight -= count * count;
    }
    const double deals =
        nodes / 2 * split_count(block.size() / static_cast<int>(block.run_count()), block.sizes);
    const double widest = split_count(block.size() / 2, block.sizes);
    const double log_block = log_table_count(block.sizes, block.run_lengths());
    for (int copy = 0; copy < block.repeat; ++copy) {
      log_tables += log_block;
      pair_weight += block.weight * own_weight / (groups * (groups - 1));
      const Counts ones(part.groups(), 1);
      const double log_vectors = log_summaries(kernel, ones, unit * pair_weight);
      const double log_share = symmetry < 1.5 ? 0
                                              : log_sorted_share(ones, unit * pair_weight) +
                                                    log_factorial(groups) - std::log(symmetry);
      const double before =
          std::exchange(states, 1 + capped_exp(std::min(log_tables, log_vectors) + log_share));
      const double typical = std::sqrt(states * before);
      // There are too few nodes to share among threads.
      cost.serial +=
          deals * (deal_set_up +
                   typical * (transition(words) + std::min(worst_miss, typical / states_per_miss)));
      cost.bytes = std::max(cost.bytes, std::max(held_share * typical * widest, 2 * states) *
                                            table_state_bytes(words));
    }
  }
  items = std::min(items * states, 1e70);
  return cost;
}

/// Beside one large group the fit runs low, and a summary has about as many values as its bounds
/// allow.
double last_states(const Kernel& kernel, const StateModel& model) {
  const Block& block = kernel.layout().blocks.front();
  const double log_tables = log_table_count(block.sizes, block.run_lengths());
  const double dilation = dilation_of(kernel.layout());
  if (kernel.traits().summary.kind == SummaryKind::placements)
    return capped_exp(
        model.fit->log_states(placement_features(kernel, block.sizes, dilation), log_tables));
  return capped_exp(std::min(log_tables, log_summaries(kernel, block.sizes, dilation))) /
         model.symmetry / 2;
}

}  // namespace

StateModel sparse_model(const Kernel& kernel) {
  const SummarySpec& spec = kernel.traits().summary;
  const bool several_forms = spec.forms.size() > 1;
  const double words = words_per_state(kernel, kernel.layout());
  const bool placements = spec.kind == SummaryKind::placements;
  const auto features = [=, &kernel,
                         dilation = dilation_of(kernel.layout())](const SampledNode& node) {
    return several_forms ? several_form_features(node, dilation)
           : placements  ? placement_features(kernel, node.counts, dilation)
                         : whole_summary_features(kernel, node, dilation);
  };
  return {.features = features,
          .fit = several_forms ? &several_forms_fit
                 : placements  ? &placements_fit
                               : &whole_summary_fit,
          .symmetry = spec.kind == SummaryKind::rank_sums ? std::exp(kernel.log_symmetry()) : 1,
          .transition_operations = summary_transition_operations(words),
          .state_bytes = table_state_bytes(words)};
}

std::optional<Cost> sparse_sweep_cost(Jobs jobs) {
  constexpr Price last_state{50, 1e-4};  // It grows with their number, up to the next.
  constexpr double slowest_last_state = 600;
  constexpr double keying_a_summary = 40;
  const Kernel& kernel = *jobs.front().kernel;
  // The bounds on the size keep every coordinate within 32 bits.
  if (jobs.size() > 1 || kernel.traits().summary.kind == SummaryKind::pairs ||
      kernel.traits().summary.path != nullptr || kernel.traits().summary.limbs != nullptr ||
      kernel.layout().timed() || kernel.layout().observations() > 2000 ||
      kernel.layout().largest_sum() >= 0x1p31 || kernel.layout().groups() > 32) {
    return {};
  }
  if (const Counts& sizes = kernel.layout().blocks.front().sizes;
      kernel.traits().summary.kind == SummaryKind::placements &&
      12.0 * sizes[0] * sizes[1] * std::ranges::max(sizes) >= 0x1p31) {
    return {};
  }
  Cost cost;
  double items = 1;
  if (kernel.layout().one_way()) {
    const StateModel model = sparse_model(kernel);
    const Block& block = kernel.layout().blocks.front();
    cost = state_sweep_cost(sample_nodes(block), model);
    // The last node is one task. Beside one large group it is far the largest, and its table is
    // grown, copied and read outside the cache.
    const double states = last_states(kernel, model);
    cost.then({.serial = states * std::min(slowest_last_state, last_state(states)),
               .bytes = 2 * states * model.state_bytes});
    // Unequal sizes keep both groups' squares apart. From 14 + 15 to 18 + 19 values, the tables
    // then take 1.5 to 2.3 times the fitted time and memory.
    if (kernel.traits().summary.kind == SummaryKind::placements && block.sizes[0] != block.sizes[1])
      cost = cost * std::clamp(0.5 * std::log10(cost.operations() / 1e6), 1.0, 2.2);
    items =
        kernel.traits().summary.kind == SummaryKind::placements ? states : distinct_keys(kernel);
  } else {
    for (const Layout& part : parts_of(kernel)) cost += blocks_cost(kernel, part, items);
  }
  cost.parallel += keying_a_summary * items;
  return cost += tally_cost(jobs.front(), items);
}

}  // namespace exactrank::engine
