// A kernel's statistic for allocations in lanes: by vectors where its shape is known, and else by
// asking it for each lane.
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/model/kernel.hpp"
#include "engine/simulation/lanes/summaries.hpp"

namespace exactrank::engine {

/// A pair's variance is `slope`·(`flat` − T), where T is its tie correction.
struct PairVariance {
  /// Returns W·|W|, which orders as W does. Where a variance is 0, so is the difference.
  [[nodiscard]] double signed_square(double difference, double ties) const {
    return difference * std::abs(difference) / larger(slope * (flat - ties), 1e-9);
  }

  double slope;
  double flat;
};

/// There is one for each pair that is compared.
std::vector<PairVariance> pair_variances(const PairMaximum& maximum);

/// Returns Σ w_j d_j².
[[gnu::always_inline]] inline Reals weighted_squares(const WeightedSums& shape,
                                                     std::span<const Reals> sums) {
  Reals squares(0);
  for (std::size_t j = 0; j < sums.size(); ++j) {
    const Reals& sum = sums[j];
    const double weight = shape.weights[j];
    each_lane([&](std::size_t lane) { squares[lane] += weight * sum[lane] * sum[lane]; });
  }
  return squares;
}

/// Divides contrasts by the root of the residual variance, if the kernel does.
[[gnu::always_inline]] inline void studentize(const Kernel& kernel, std::span<const Reals> sums,
                                              Reals& contrasts) {
  const std::optional<WeightedSums>& shape = kernel.traits().weighted_sums;
  if (!shape || !shape->total_squares) return;
  const Reals squares = weighted_squares(*shape, sums);
  const double total = *shape->total_squares;
  const double saturation = kernel.traits().saturation.value_or(1);
  each_lane([&](std::size_t lane) {
    const double x = contrasts[lane];
    contrasts[lane] = x * std::sqrt(saturation / larger(x * x + total - squares[lane], 1e-9));
  });
}

class LaneStatistic {
 public:
  LaneStatistic(const Kernel& kernel, const Places& places, const Context& context);

  void load(const Allocations& allocations) {
    summaries_->load(allocations);
    update();
  }
  /// After a change to these, `update` makes the values right again.
  Summaries& summaries() { return *summaries_; }
  void update();

  /// The values are right to within the kernel's tolerance.
  [[nodiscard]] const Reals& values() const { return values_; }
  /// Returns the summary; or for a quadratic form, each group's score over all the parts.
  [[nodiscard]] std::span<const Reals> pooled() const {
    return scores_.empty() ? summaries_->summary() : scores_;
  }
  /// The key is valid until the next call.
  std::span<const Coordinate> key(std::size_t lane);

 private:
  /// These are the extremes within a class of groups.
  struct Extremes {
    Reals high;
    Reals low;
  };

  Reals of_form(const QuadraticForm& form, std::span<const Reals> sums);
  void of_risk_sets(const RiskSets& sets, std::span<const Reals> summary);
  Reals of_weighted_sums(std::span<const Reals> sums);
  [[nodiscard]] Reals of_pairs(std::span<const Reals> summary) const;

  const Kernel* kernel_;
  InstructionSet set_;
  std::unique_ptr<Summaries> summaries_;
  std::vector<PairVariance> variances_;
  std::vector<Extremes> extremes_;
  std::vector<Reals> scores_;
  std::vector<Coordinate> one_summary_;
  std::vector<double> one_near_;
  std::vector<Coordinate> keys_;
  Reals values_{};
};

/// The operations of simulating in lanes, for one allocation.
struct LaneOperations {
  explicit LaneOperations(const Kernel& kernel);

  double statistic;  ///< This finds the statistic from the summary.
  double load;       ///< This finds the summary from the labels, and then the statistic.
  double shuffle;    ///< This draws an allocation as well.
  double swap;       ///< This changes the summary by a swap; of pairs, it follows only one.
  double key = 0;    ///< This deals the values again, where the summary in lanes is rounded.
  double bytes;      ///< One thread's statistic takes this much memory, with its labels.
};

}  // namespace exactrank::engine
