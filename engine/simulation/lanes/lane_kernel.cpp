#include "engine/simulation/lanes/lane_kernel.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine {
namespace {

/// Unlike `std::max`, these are one instruction on vectors.
double larger(double a, double b) { return a > b ? a : b; }
double smaller(double a, double b) { return a < b ? a : b; }

}  // namespace

LaneKernel::LaneKernel(const Kernel& kernel, InstructionSet set)
    : kernel_(&kernel), set_(set), keys_(lane_count * kernel.traits().key_size) {
  if (const auto& sums = kernel.traits().weighted_sums; sums && !sums->classes.empty())
    extremes_.resize(std::ranges::max(sums->classes) + 1);
  const std::optional<PairMaximum>& maximum = kernel.traits().pair_maximum;
  if (!maximum) return;
  std::map<const PairScale*, Variance> known;
  for (const auto& scale : maximum->scales) {
    const auto [found, fresh] = known.try_emplace(scale.get());
    if (fresh) {
      const Rational slope = scale->variance(0) - scale->variance(1);
      found->second = {to_double(slope), to_double(scale->variance(0) / slope)};
    }
    variances_.push_back(found->second);
  }
}

std::span<const Coordinate> LaneKernel::key(std::span<const Reals> summary, std::size_t lane) {
  one_summary_.resize(summary.size());
  for (std::size_t i = 0; i < summary.size(); ++i)
    one_summary_[i] = static_cast<Coordinate>(summary[i][lane]);
  const std::size_t size = kernel_->traits().key_size;
  kernel_->key(one_summary_, &keys_[lane * size]);
  return {&keys_[lane * size], size};
}

void LaneKernel::approximate(std::span<const Reals> summary, Reals& values) {
  if (kernel_->traits().weighted_sums)
    return vectorised(set_, [&] { values = of_weighted_sums(summary); });
  if (!variances_.empty()) return vectorised(set_, [&] { values = of_pairs(summary); });
  for (std::size_t lane = 0; lane < lane_count; ++lane) key(summary, lane);
  kernel_->approximate(keys_.data(), lane_count, &values[0]);
}

Reals LaneKernel::of_squares(std::span<const Reals> sums) const {
  Reals squares(0);
  for (std::size_t j = 0; j < sums.size(); ++j) {
    const Reals& sum = sums[j];
    const double weight = kernel_->traits().weighted_sums->weights[j];
    each_lane([&](std::size_t lane) { squares[lane] += weight * sum[lane] * sum[lane]; });
  }
  return squares;
}

Reals LaneKernel::of_weighted_sums(std::span<const Reals> sums) {
  const WeightedSums& known = *kernel_->traits().weighted_sums;
  if (known.contrasts.empty()) return of_squares(sums);
  for (Extremes& own : extremes_) {
    own.high.fill(-HUGE_VAL);
    own.low.fill(HUGE_VAL);
  }
  for (std::size_t j = 0; j < sums.size(); ++j) {
    const Reals& sum = sums[j];
    const double weight = known.weights[j];
    Extremes& own = extremes_[known.classes[j]];
    each_lane([&](std::size_t lane) {
      own.high[lane] = larger(own.high[lane], weight * sum[lane]);
      own.low[lane] = smaller(own.low[lane], weight * sum[lane]);
    });
  }
  Reals largest(-HUGE_VAL);
  for (const WeightedSums::Contrast& contrast : known.contrasts) {
    const Reals& high = extremes_[contrast.high].high;
    const Reals& low = extremes_[contrast.low].low;
    const double scale = contrast.scale;
    each_lane([&](std::size_t lane) {
      largest[lane] = larger(largest[lane], scale * (high[lane] - low[lane]));
    });
  }
  if (!known.total_squares) return largest;
  const Reals squares = of_squares(sums);
  const double total = *known.total_squares;
  const double saturation = kernel_->traits().saturation.value_or(1);
  each_lane([&](std::size_t lane) {
    const double x = largest[lane];
    largest[lane] = x * std::sqrt(saturation / larger(x * x + total - squares[lane], 1e-9));
  });
  return largest;
}

// The largest W·|W| has the largest W. Where a variance is 0, so is the difference.
Reals LaneKernel::of_pairs(std::span<const Reals> summary) const {
  const double sign = kernel_->traits().pair_maximum->two_sided ? 1 : -1;
  const std::size_t pairs = pair_count(kernel_->layout().groups());
  const Reals no_ties(0);
  Reals largest;
  largest.fill(-HUGE_VAL);
  for (std::size_t pair = 0; pair < variances_.size(); ++pair) {
    const Reals& difference = summary[pair];
    const Reals& ties = summary.size() > pairs ? summary[pairs + pair] : no_ties;
    const Variance variance = variances_[pair];
    each_lane([&](std::size_t lane) {
      const double d = difference[lane];
      const double square =
          (d < 0 ? sign : 1) * d * d / larger(variance.slope * (variance.flat - ties[lane]), 1e-9);
      largest[lane] = larger(largest[lane], square);
    });
  }
  each_lane([&](std::size_t lane) {
    largest[lane] = std::copysign(std::sqrt(std::abs(largest[lane])), largest[lane]);
  });
  return largest;
}

}  // namespace exactrank::engine
