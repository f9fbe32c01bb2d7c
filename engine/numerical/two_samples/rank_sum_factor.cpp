// The generating function of a tied rank sum is the coefficient of z^m in Π(1 + z q^a)^t.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/numerical/contour/factors.hpp"
#include "engine/numerical/shared/inclusions.hpp"

namespace exactrank::engine {
namespace {

class TiltedRankSum final : public TiltedFactor {
 public:
  TiltedRankSum(const TwoSamples& samples, double tilt)
      : inclusions_(inclusions_of(samples, tilt)) {
    log_scale = inclusions_.log_scale<Real>();
    log_scale_error = inclusions_.log_scale_error();
    for (const Inclusions::Run& run : inclusions_.runs) {
      chances_.push_back(1 / (1 + std::exp(std::min<Real>(-inclusions_.log_odds(run), 700))));
      lowest_sum_ += run.lowest * run.score;
      // The integral over z takes about 25 angles.
      operations += 100 + 25 * 8 * std::bit_width(static_cast<unsigned>(run.length));
    }
  }

  [[nodiscard]] Rounded at(Frequency frequency, double tolerance) const override {
    const Rounded sum =
        inclusions_.mean_product<Real>(turns_of(inclusions_.runs, frequency), chances_, tolerance);
    return {times(sum.value, frequency.turn(-lowest_sum_)), sum.error};
  }

  [[nodiscard]] double decay(double centre, double half_width, double enough) const override {
    return inclusions_.decay(centre, half_width, enough);
  }

 private:
  Inclusions inclusions_;
  std::vector<Real> chances_;
  std::int64_t lowest_sum_ = 0;
};

class RankSumFactor final : public Factor {
 public:
  explicit RankSumFactor(const TwoSamples& samples) : samples_(&samples) {}

  [[nodiscard]] std::int64_t range() const override { return samples_->range(); }
  [[nodiscard]] Cumulants cumulants(double tilt) const override {
    Cumulants own = inclusions_of(*samples_, tilt).cumulants();
    own.log_scale = std::min(own.log_scale, 0.0);
    return own;
  }
  [[nodiscard]] std::unique_ptr<TiltedFactor> tilted(double tilt) const override {
    return std::make_unique<TiltedRankSum>(*samples_, tilt);
  }

 private:
  const TwoSamples* samples_;
};

}  // namespace

std::unique_ptr<Factor> rank_sum_factor(const TwoSamples& samples) {
  return std::make_unique<RankSumFactor>(samples);
}

}  // namespace exactrank::engine
