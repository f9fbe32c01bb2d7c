// A node has about as many states as the box of its pairs' open differences, less a share for each
// cycle of pairs, since three differences that form a triangle constrain each other. The constants
// are fitted to bench/cost_model.py.
#include "engine/sparse/tail_cost.hpp"

#include <numeric>

#include "engine/core/pair_scale.hpp"
#include "engine/estimates.hpp"
#include "engine/sparse/threshold_rule.hpp"
#include "engine/splits.hpp"

namespace exactrank::engine {
namespace {

double sweeps_per_alpha(const Kernel& kernel) {
  const Counts& sizes = kernel.layout().blocks.front().sizes;
  if (kernel.layout().tied()) return 12;
  return std::ranges::min(sizes) == std::ranges::max(sizes) ? 2.3 : 4;
}

/// ln of the number of states of the node that has dealt `counts`.
double log_open_states(const Kernel& kernel, const Counts& counts, double threshold) {
  const Block& block = kernel.layout().blocks.front();
  const bool two_sided = kernel.traits().pair_maximum_sides == 2;
  const double fineness = block.ties.empty() ? 0.5 : 1;
  double log_box = 0;
  double open_pairs = 0;
  for (std::size_t v = 1; v < counts.size(); ++v) {
    for (std::size_t u = 0; u < v; ++u) {
      const double left_u = block.sizes[u] - counts[u];
      const double left_v = block.sizes[v] - counts[v];
      const double cut = threshold * PairScale(block.sizes[u], block.sizes[v]).deviation(0);
      const double centre = counts[u] * left_v - counts[v] * left_u;
      const double spread = 1.0 * counts[u] * counts[v];
      const double reach = left_u * left_v;
      const auto overlap = [&](double low, double high) {
        return std::max(0.0, std::min(high, centre + spread + 1) - std::max(low, centre - spread - 1));
      };
      const double from = two_sided ? std::max(0.0, cut - reach) : cut - reach;
      double open = overlap(from, cut + reach) + (two_sided ? overlap(-cut - reach, -from) : 0);
      const double safe = overlap(two_sided ? -from : -HUGE_VAL, from) > 0 ? 1 : 0;
      if (open + safe == 0) return -HUGE_VAL;
      open *= fineness;
      log_box += std::log(open + safe);
      open_pairs += open / (open + 3);
    }
  }
  const auto groups = static_cast<double>(counts.size());
  return log_box - 0.5 * open_pairs * (groups - 2) / groups;
}

Cost one_sweep_cost(const Kernel& kernel, double threshold) {
  const Block& block = kernel.layout().blocks.front();
  const auto groups = static_cast<double>(block.sizes.size());
  const double symmetry = std::exp(kernel.log_symmetry());
  const Counts runs = block.runs();
  std::vector<double> states(block.size() + 1);
  std::vector<double> nodes(states.size());
  std::vector<std::size_t> runs_dealt(states.size());
  for (std::size_t i = 0, dealt = 0; i < runs.size(); dealt += runs[i++]) {
    std::fill_n(&runs_dealt[dealt + 1], runs[i], i + 1);
  }
  Counts classes(block.sizes.size());
  std::iota(classes.begin(), classes.end(), 0);
  sample_counts(block.sizes, classes, block.ties.empty() ? 5000 : 2000, [&](const Counts& counts, double weight) {
    const int level = std::reduce(counts.begin(), counts.end());
    double log_states = log_open_states(kernel, counts, threshold);
    double log_tables = log_multinomial(counts);
    if (!block.ties.empty() && level > 0) {
      Counts dealt(runs.begin(), runs.begin() + static_cast<int>(runs_dealt[level]));
      dealt.back() -= std::reduce(dealt.begin(), dealt.end()) - level;
      log_tables = log_table_count(counts, dealt);
      log_states += 0.3 * groups * std::log1p(static_cast<double>(most_ties(dealt, 0, level)) / 8);
    }
    states[level] += weight / symmetry / (1 / capped_exp(log_states) + 1 / capped_exp(log_tables));
    nodes[level] += weight / symmetry;
  });

  const double lanes = std::ceil(groups * (groups - 1) / (block.ties.empty() ? 8 : 4));
  const double words = estimated_digits(kernel.layout().log_total());
  const int window = block.size() / 16;  // smooths the sampling
  Cost cost{.serial = 1e5, .spreads = true};
  int level = 0;
  for (const int length : runs) {
    const auto mean = [&](const std::vector<double>& values) {
      const int low = std::max(0, level - window);
      const int high = std::min(block.size(), level + window) + 1;
      return 1 + std::accumulate(values.begin() + low, values.begin() + high, 0.0) / (high - low);
    };
    const double splits = std::min(split_count(length, block.sizes), split_count(level + length, block.sizes));
    const double held = level == 0 ? 1 : mean(states);
    cost.parallel += held * splits * (10 + 1.5 * groups * groups + std::min(30.0, held / 1e6));
    cost.serial += 2e4 + (level == 0 ? 1 : mean(nodes)) * splits * 600;
    cost.bytes = std::max(cost.bytes, held * 8 * 2.3 * (lanes + words) + mean(nodes) * splits * 300);
    level += length;
  }
  return cost;
}

}  // namespace

// Bonferroni's bound with the normal tail e^(−z²/2)/(2.5(z + 0.5)), where W = √2 z.
double guess_threshold(const Kernel& kernel, double p) {
  const double events = static_cast<double>(pair_count(kernel.layout().groups())) * kernel.traits().pair_maximum_sides;
  double z = 2;
  for (int round = 0; round < 4; ++round) {
    z = std::sqrt(2 * std::max(0.0, std::log(events / (std::max(p, 1e-300) * 2.5 * (z + 0.5)))));
  }
  return std::min(0.96 * std::sqrt(2.0) * z, kernel.traits().highest);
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
  if (jobs.size() > 1 || kernel.traits().pair_maximum_sides == 0 || !kernel.layout().one_way() ||
      kernel.layout().groups() > most_pair_groups) {
    return {};
  }
  Counts sizes = kernel.layout().blocks.front().sizes;
  std::ranges::sort(sizes, std::greater());
  if (Lane{sizes[0]} * sizes[1] > largest_pair_lane ||
      most_ties(kernel.layout().blocks.front().ties, 0, sizes[0] + sizes[1]) > largest_pair_lane) {
    return {};
  }

  Cost cost{.spreads = true};
  const auto add = [&](double threshold, double sweeps) {
    const Cost one = one_sweep_cost(kernel, threshold);
    cost.parallel += sweeps * one.parallel;
    cost.serial += sweeps * one.serial;
    cost.bytes = std::max(cost.bytes, one.bytes);
  };
  // Many thresholds are judged by a few of them.
  std::vector<std::pair<double, double>> wanted;
  for (const Value& x : question.thresholds) wanted.emplace_back(x.to_double(), 1);
  for (const Rational& alpha : question.alphas) {
    wanted.emplace_back(guess_threshold(kernel, to_double(alpha)), sweeps_per_alpha(kernel));
  }
  for (int i = 0; question.whole && i < 4; ++i) {
    wanted.emplace_back(kernel.traits().highest * (i + 0.5) / 4, kernel.traits().key_count / 4);
  }
  std::ranges::sort(wanted);
  const std::size_t stride = wanted.size() / 8 + 1;
  for (std::size_t i = 0; i < wanted.size(); i += stride) {
    add(std::clamp(wanted[i].first, -1e9, 1e9), wanted[i].second * static_cast<double>(std::min(stride, wanted.size() - i)));
  }
  return cost;
}

}  // namespace exactrank::engine
