// A node's states lie in the box of its pairs' open differences, and fill a power of it, since
// three differences that form a triangle constrain each other. Tie corrections multiply them.
#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "engine/arithmetic/words.hpp"
#include "engine/exact/tail_sweep/fits.hpp"
#include "engine/exact/tail_sweep/tail_sweep.hpp"
#include "engine/model/pair_scale.hpp"

namespace exactrank::engine {
namespace {

double compared_pairs(const Kernel& kernel) {
  return static_cast<double>(kernel.traits().pair_maximum->scales.size());
}

double sweeps_per_alpha(const Kernel& kernel) {
  constexpr double with_ties = 12;
  constexpr double equal_sizes = 2.3;
  constexpr double unequal_sizes = 4;
  const Counts& sizes = kernel.layout().blocks.front().sizes;
  if (kernel.layout().tied()) return with_ties;
  return std::ranges::min(sizes) == std::ranges::max(sizes) ? equal_sizes : unequal_sizes;
}

std::optional<Features> tail_features(const Kernel& kernel, const SampledNode& node,
                                      double threshold) {
  const Counts& counts = node.counts;
  const Block& block = kernel.layout().blocks.front();
  const PairMaximum& maximum = *kernel.traits().pair_maximum;
  const bool two_sided = maximum.two_sided;
  const double fineness = block.untied() ? 0.5 : 1;
  const Counts ties = block.ties();
  const Counts dealt(ties.begin(),
                     ties.begin() + static_cast<int>(std::min(node.run, ties.size())));
  double log_box = 0;
  double log_full_box = 0;
  double open_pairs = 0;
  double log_corrections = 0;
  for (std::size_t v = 1; v < counts.size(); ++v) {
    for (std::size_t u = 0; u < (maximum.against_control ? 1 : v); ++u) {
      const PairScale& scale = *maximum.scales[pair_index(u, v, counts.size())];
      const double left_u = block.sizes[u] - counts[u];
      const double left_v = block.sizes[v] - counts[v];
      const double cut = threshold * scale.deviation(0);
      const double tied_cut =
          threshold * scale.deviation(most_ties(ties, 0, block.sizes[u] + block.sizes[v]));
      const double centre = counts[u] * left_v - counts[v] * left_u;
      const double spread = 1.0 * counts[u] * counts[v];
      const auto overlap = [&](double low, double high) {
        return std::max(0.0,
                        std::min(high, centre + spread + 1) - std::max(low, centre - spread - 1));
      };
      const double to = std::max(cut, tied_cut) + left_u * left_v;
      const double from =
          std::max(std::min(cut, tied_cut) - left_u * left_v, two_sided ? 0 : -HUGE_VAL);
      const double open = fineness * (overlap(from, to) + (two_sided ? overlap(-to, -from) : 0));
      const double safe = overlap(two_sided ? -from : -HUGE_VAL, from) > 0 ? 1 : 0;
      if (open + safe == 0) return {};
      log_box += std::log(std::max(1.0, open + safe));
      log_full_box += std::log1p(2 * fineness * spread);
      const double openness = open / (open + 3);
      open_pairs += openness;
      if (std::ceil(cut) == std::ceil(tied_cut)) continue;  // then the correction is forgotten
      log_corrections += openness * std::log1p(most_ties(dealt, 0, counts[u] + counts[v]));
    }
  }
  const auto groups = static_cast<double>(counts.size());
  // The share of the pairs beyond a spanning tree.
  const double cycles = maximum.against_control ? 0 : (groups - 2) / groups;
  return Features{1,          log_box,         log_box * cycles,
                  open_pairs, log_corrections, log_full_box - log_box};
}

}  // namespace

double pair_transition_operations(const Kernel& kernel) {
  constexpr Price plain{25, 4};  // These grow with the pairs.
  constexpr Price sorted{25, 7};
  return (kernel.log_symmetry() > 0 ? sorted : plain)(compared_pairs(kernel));
}

StateModel tail_model(const Kernel& kernel, double threshold) {
  constexpr Price state_bytes{10, 19};
  const Layout& layout = kernel.layout();
  const auto pairs = compared_pairs(kernel);
  const double words =
      std::ceil(pairs / (layout.tied() ? 2 : 4)) + estimated_digits(layout.log_total());
  return {
      .features = [&kernel, threshold](
                      const SampledNode& node) { return tail_features(kernel, node, threshold); },
      .fit = kernel.traits().pair_maximum->against_control
                 ? (layout.tied() ? &tied_control_fit : &untied_control_fit)
             : layout.tied() ? &tied_pairs_fit
                             : &untied_pairs_fit,
      .symmetry = std::exp(kernel.log_symmetry()),
      .transition_operations = pair_transition_operations(kernel),
      .state_bytes = state_bytes(words)};
}

// Bonferroni's bound with the normal tail e^(−z²/2)/(2.5(z + 0.5)).
double guess_threshold(const Kernel& kernel, double p) {
  constexpr double shrinkage = 0.96;  // Bonferroni's bound is high by about this much.
  const double events = compared_pairs(kernel) * (kernel.traits().pair_maximum->two_sided ? 2 : 1);
  double z = 2;
  for (int round = 0; round < 4; ++round) {
    z = std::sqrt(2 * std::max(0.0, std::log(events / (std::max(p, 1e-300) * 2.5 * (z + 0.5)))));
  }
  return std::min(shrinkage * kernel.traits().pair_maximum->deviation * z, kernel.traits().highest);
}

double expected_sweeps(const Job& job) {
  const Question& question = job.question;
  return 1 + (question.whole ? job.kernel->traits().key_count : 0) +
         static_cast<double>(question.thresholds.size()) +
         static_cast<double>(question.alphas.size()) * sweeps_per_alpha(*job.kernel);
}

std::optional<Cost> tail_sweep_cost(Jobs jobs) {
  const Kernel& kernel = *jobs.front().kernel;
  const Question& question = jobs.front().question;
  if (jobs.size() > 1 || !kernel.traits().pair_maximum || !kernel.layout().one_way() ||
      kernel.layout().groups() > most_pair_groups) {
    return {};
  }
  Counts sizes = kernel.layout().blocks.front().sizes;
  std::ranges::sort(sizes, std::greater());
  if (Coordinate{sizes[0]} * sizes[1] > largest_pair_coordinate ||
      most_ties(kernel.layout().blocks.front().ties(), 0, sizes[0] + sizes[1]) >
          largest_pair_coordinate) {
    return {};
  }

  const std::vector<SampledNode> nodes = sample_nodes(kernel.layout().blocks.front());
  Cost cost{.spreads = true};
  const auto add = [&](double threshold, double sweeps) {
    cost.then(state_sweep_cost(nodes, tail_model(kernel, threshold)), sweeps);
  };
  // Many thresholds are judged by a few of them.
  std::vector<std::pair<double, double>> wanted;
  for (const Value& x : question.thresholds) wanted.emplace_back(x.to_double(), 1);
  std::ranges::sort(wanted);
  wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
  for (const Rational& alpha : question.alphas) {
    double guess = guess_threshold(kernel, to_double(alpha));
    // The search ends among the values of one difference, where the tie corrections matter.
    if (const PairMaximum& maximum = *kernel.traits().pair_maximum;
        maximum.against_control && kernel.layout().tied()) {
      const double deviation = maximum.scales.front()->deviation(0);
      guess = (std::floor(guess * deviation) + 1e-6) / deviation;
    }
    wanted.emplace_back(guess, sweeps_per_alpha(kernel));
  }
  for (int i = 0; question.whole && i < 4; ++i) {
    wanted.emplace_back(kernel.traits().highest * (i + 0.5) / 4, kernel.traits().key_count / 4);
  }
  std::ranges::sort(wanted);
  const std::size_t stride = wanted.size() / 8 + 1;
  for (std::size_t i = 0; i < wanted.size(); i += stride) {
    add(std::clamp(wanted[i].first, -1e3, 1e3),
        wanted[i].second * static_cast<double>(std::min(stride, wanted.size() - i)));
  }
  return cost;
}

}  // namespace exactrank::engine
