#include "engine/numerical/shared/saddle.hpp"

#include <boost/math/tools/roots.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace exactrank::engine {

// The normal law gives the first guess. Far out, the mean falls about as a power of θ, so Newton's
// method works on the logarithms of both.
double saddle_tilt(const std::function<Cumulants(double)>& cumulants_at, double x,
                   const TiltRange& range) {
  constexpr double tiny = 1e-30;
  constexpr int bits = 16;
  const Cumulants untilted = cumulants_at(0);
  const double gap = untilted.mean - x;
  const double guess = (gap + std::sqrt(gap * gap + 4 * range.pole * untilted.variance)) /
                       (2 * untilted.variance + tiny);
  const auto step = [&](double log_tilt) {
    const double tilt = std::exp(log_tilt);
    const Cumulants own = cumulants_at(tilt);
    const double mean = own.mean + range.pole / tilt + tiny;
    const double slope = own.variance + range.pole / (tilt * tilt) + tiny;
    const bool close = (mean - x) * (mean - x) < slope / 100;
    // No step changes θ by more than a factor of e³.
    const double excess = std::log(std::max(x, tiny) / mean);
    return std::pair(close ? 0 : excess, std::max(slope * tilt / mean, std::abs(excess) / 3));
  };
  std::uintmax_t steps = 100;
  return std::exp(boost::math::tools::newton_raphson_iterate(
      step, std::log(std::clamp(guess, range.least, range.most)), std::log(range.least),
      std::log(range.most), bits, steps));
}

}  // namespace exactrank::engine
