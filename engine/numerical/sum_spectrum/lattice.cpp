#include "engine/numerical/sum_spectrum/lattice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/shared/inclusions.hpp"

namespace exactrank::engine::spectrum {
namespace {

/// The mean and the variance of the scores, where each run weighs `weight(run)` for each value.
template <class Weight>
std::pair<double, double> moments_of(const ScoreRuns& runs, const Weight& weight) {
  double mass = 0;
  double mean = 0;
  double squares = 0;
  for (std::size_t r = 0; r < runs.size(); ++r) {
    const double own = runs[r].count * weight(r);
    if (own == 0) continue;
    const double gap = static_cast<double>(runs[r].score) - mean;
    mean += gap * own / (mass += own);
    squares += own * gap * (static_cast<double>(runs[r].score) - mean);
  }
  return {mean, mass > 0 ? squares / mass : 0};
}

/// The most that Σ c_j x_j can be in one block: the highest scores go to the largest c.
double largest_in(const Stratum& stratum, const Reals& c) {
  std::vector<std::size_t> order(stratum.sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&c](std::size_t j) { return c[j]; });
  double sum = 0;
  auto run = stratum.runs.begin();
  int used = 0;
  for (const std::size_t j : order) {
    for (int left = stratum.sizes[j]; left > 0;) {
      const int taken = std::min(left, run->count - used);
      sum += c[j] * taken * static_cast<double>(run->score);
      left -= taken;
      if ((used += taken) == run->count) ++run, used = 0;
    }
  }
  return sum;
}

}  // namespace

Lattice::Lattice(const Kernel& kernel)
    : order(kernel.layout().groups()),
      spacing(std::max<Coordinate>(common_spacing(kernel.layout()), 1)) {
  const std::vector<int> labels = kernel.exchangeable_classes();
  std::vector<double> totals(groups());
  for (const Block& block : kernel.layout().blocks) {
    for (std::size_t j = 0; j < groups(); ++j) totals[j] += 1.0 * block.repeat * block.sizes[j];
  }
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t j) { return std::pair(totals[j], labels[j]); });
  for (const std::size_t j : order) classes.push_back(labels[j]);

  for (const Block& block : kernel.layout().blocks) {
    // A block of equal values, or of one group, adds nothing to any rank sum.
    if (score_spacing(block) == 0 || std::ranges::max(block.sizes) == block.size()) continue;
    Stratum& stratum = strata.emplace_back(Stratum{{}, block.runs(), block.size(), block.repeat});
    const Coordinate lowest = stratum.runs.front().score;
    for (ScoreRun& run : stratum.runs) {
      run.score = (run.score - lowest) / spacing;
      total += run.score * run.count * block.repeat;
    }
    Reals shares{};
    for (std::size_t j = 0; j < groups(); ++j) {
      const int size = stratum.sizes.emplace_back(block.sizes[order[j]]);
      shares[j] = 1.0 * size / stratum.size;
      sizes[j] += 1.0 * size * block.repeat;
      offsets[j] += lowest * size * block.repeat;
    }
    stratum.chances.assign(stratum.runs.size(), shares);
    const double spread = moments_of(stratum.runs, [](std::size_t /*run*/) { return 1.0; }).second *
                          stratum.size * stratum.size / (stratum.size - 1) * block.repeat;
    for (std::size_t j = 0; j < groups(); ++j) {
      for (std::size_t l = 0; l < groups(); ++l)
        covariance[j][l] += spread * shares[j] * ((j == l ? 1 : 0) - shares[l]);
    }
  }
  for (std::size_t j = 0; j < groups(); ++j)
    means[j] = -static_cast<double>(offsets[j]) / static_cast<double>(spacing);
}

void Lattice::summarise(const Point& point, Coordinate* summary) const {
  Coordinate rest = 0;
  for (std::size_t j = 0; j < axes(); ++j)
    rest -= summary[order[j]] = offsets[j] + spacing * point[j];
  summary[order.back()] = rest;
}

Coordinate Lattice::middle(std::size_t group) const {
  return -floor_divide(offsets[group], spacing);
}

double Lattice::largest(const Reals& c) const {
  double sum = 0;
  for (const Stratum& stratum : strata) sum += stratum.repeat * largest_in(stratum, c);
  return sum;
}

// This is Chernoff's bound, as if each group drew its scores with replacement. For a contrast, the
// stretch gives such draws the true variance, and they keep the scores' skew and long tails.
double Lattice::extreme(const Reals& c, double depth) const {
  struct Draws {
    const Stratum* stratum;
    std::size_t group;
    double count;
    double factor;
    double mean;
  };
  std::vector<Draws> all;
  double mean = 0;
  double variance = 0;
  for (const Stratum& stratum : strata) {
    for (std::size_t j = 0; j < groups(); ++j) {
      if (c[j] == 0 || stratum.sizes[j] == 0) continue;
      const auto [centre, spread] =
          moments_of(stratum.runs, [&](std::size_t r) { return stratum.chances[r][j]; });
      const double stretch = std::sqrt(stratum.size / (stratum.size - 1.0));
      const Draws& own = all.emplace_back(
          Draws{&stratum, j, 1.0 * stratum.repeat * stratum.sizes[j], c[j] * stretch, centre});
      mean += own.count * c[j] * centre;
      variance += own.count * own.factor * own.factor * spread;
    }
  }
  const auto bound = [&](double slope) {
    double log_moment = 0;
    for (const auto& [stratum, group, count, factor, centre] : all) {
      const ScoreRuns& runs = stratum->runs;
      const auto top = static_cast<double>((factor > 0 ? runs.back() : runs.front()).score);
      double sum = 0;
      double mass = 0;
      for (std::size_t r = 0; r < runs.size(); ++r) {
        const double weight = runs[r].count * stratum->chances[r][group];
        mass += weight;
        sum += weight * std::exp(slope * factor * (static_cast<double>(runs[r].score) - top));
      }
      log_moment += count * (std::log(sum / mass) + slope * factor * (top - centre));
    }
    return mean + (log_moment + depth) / slope;
  };
  if (variance <= 0) return largest(c);
  // The normal law's best slope is a start. Long tails need less, and short ones more.
  constexpr double step = 1.3;
  double slope = std::sqrt(2 * depth / variance);
  double best = bound(slope);
  const double factor = bound(slope * step) < best ? step : 1 / step;
  for (double next = 0; (next = bound(slope *= factor)) < best - 1e-3 * (best - mean);) best = next;
  return std::min(largest(c), best);
}

// A value of score a joins the raised groups with the odds e^(μ + λa), where μ fills them.
Lattice Lattice::tilted(unsigned raised, double target) const {
  Lattice result = *this;
  Stratum& stratum = result.strata.front();
  const ScoreRuns& runs = stratum.runs;
  const auto is_raised = [raised](std::size_t j) { return (raised >> j & 1) != 0; };
  Reals members{};
  int filled = 0;
  for (std::size_t j = 0; j < groups(); ++j) {
    members[j] = is_raised(j) ? 1 : 0;
    filled += is_raised(j) ? stratum.sizes[j] : 0;
  }
  // Inclusions favour low scores, so they get these negated, and the highest first.
  std::vector<Inclusions::Run> negated;
  for (const auto& run : runs) negated.push_back({-run.score, run.count});
  std::ranges::reverse(negated);
  // With odds of e^60 across the scores, hardly any value is free to move.
  const double tilt =
      saddle_tilt([&](double own) { return Inclusions(negated, filled, own).cumulants(); },
                  largest(members) - target, {.most = 60 / static_cast<double>(runs.back().score)});
  const Inclusions inclusions(negated, filled, tilt);

  result.log_scale = inclusions.log_scale<double>() + tilt * largest(members) +
                     log_multinomial(std::array{filled, stratum.size - filled}) -
                     log_multinomial(stratum.sizes);
  for (std::size_t j = 0; j < groups(); ++j) {
    const double share = sizes[j] / (is_raised(j) ? filled : stratum.size - filled);
    const double sign = is_raised(j) ? 1 : -1;
    for (std::size_t r = runs.size(); const Inclusions::Run& run : inclusions.runs)
      stratum.chances[--r][j] =
          share / (1 + std::exp(-sign * static_cast<double>(inclusions.log_odds(run))));
    result.log_scale -= sizes[j] * std::log(share);
    result.tilts[j] = is_raised(j) ? tilt : 0;
    result.classes[j] = static_cast<int>(j);
  }
  return result;
}

}  // namespace exactrank::engine::spectrum
