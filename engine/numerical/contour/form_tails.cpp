// The upper tails of a single form, or of its negative, in floating point with a bound.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/contour/local_tails.hpp"
#include "engine/numerical/contour/shortfall.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine {
namespace {

/// What a tail is first held to, so that neighbouring tails of large samples can be told apart.
constexpr double aimed_accuracy = 1e-9;
/// A sweep this small is quicker than setting up a contour.
constexpr double trivial_sweep_operations = 3e6;
/// About ten minutes, for one tail.
constexpr double most_operations = 1e12;

}  // namespace

FormTails::FormTails(std::array<Shortfall, 2> counts, const Context& context) : context_(&context) {
  for (std::size_t i = 0; i < 2; ++i) {
    sides_[i].count = std::move(counts[i]);
    sides_[i].untilted = cumulants_of(sides_[i].count.factors, 0);
  }
}

// By Cantelli's inequality, a tail that takes in a deviation beyond the mean is at least ½. So it
// loses nothing as the complement of the other.
BoundedTail FormTails::at_least(int sign, Coordinate least) {
  const auto shortfall = [this](int own_sign, Coordinate own_least) {
    const Shortfall& own = sides_[own_sign > 0 ? 0 : 1].count;
    return floor_divide(own.top - own_least, own.step);
  };
  const auto side_of = [this](int own_sign) -> Side& {
    return sides_[own_sign > 0 || sides_[0].count.symmetric ? 0 : 1];
  };
  const std::int64_t x = shortfall(sign, least);
  const std::int64_t other_x = shortfall(-sign, 1 - least);
  const std::int64_t lowest = is_rounded(sides_[0].count.grid) ? -StrataGrid::rounding / 2 : 0;
  if (x < lowest) return {-HUGE_VAL, 0};
  if (other_x < lowest) return {0, 0};
  Side& side = side_of(sign);
  if (static_cast<double>(x) < side.untilted.mean + 1.5 * std::sqrt(side.untilted.variance))
    return at_most(side, std::max<std::int64_t>(x, 0));
  const BoundedTail other = at_most(side_of(-sign), std::max<std::int64_t>(other_x, 0));
  const Real complement = std::exp(other.log_p);
  return {std::log1p(-complement),
          other.relative_error * static_cast<double>(complement / (1 - complement))};
}

BoundedTail FormTails::at_most(Side& side, std::int64_t x) {
  BoundedTail best{0, HUGE_VAL};
  const auto consult = [&](const LocalTails& tails) {
    const BoundedTail own = tails.at_most(x);
    if (own.relative_error < best.relative_error) best = own;
    return best.relative_error <=
           (is_rounded(side.count.grid) ? numerical_accuracy / 2 : aimed_accuracy);
  };
  if (std::any_of(side.made.rbegin(), side.made.rend(),
                  [&](const auto& made) { return consult(*made); }))
    return best;

  const Factors& factors = side.count.factors;
  const double tilt = saddle_point(factors, x);
  const TwoSamples* samples = side.count.samples.get();
  // A sweep goes two deviations further, for a search's next probes.
  const std::int64_t largest =
      x + std::llround(2 * std::sqrt(cumulants_of(factors, tilt).variance));
  const Cost sweep =
      samples == nullptr ? Cost{.bytes = HUGE_VAL} : tilted_sweep_cost(*samples, largest);
  const auto operations_of = [this](const Cost& cost) {
    return 3 * cost.bytes < static_cast<double>(context_->memory().limit()) ? cost.operations()
                                                                            : HUGE_VAL;
  };
  const double allowed = std::min(most_operations, context_->resources->work_left());
  const bool may_sweep = operations_of(sweep) < allowed;
  double most = std::min(operations_of(sweep), allowed);
  if (side.made.size() > 1) side.made.erase(side.made.begin());
  const auto settles = [&](std::unique_ptr<LocalTails> tails) {
    consult(*side.made.emplace_back(std::move(tails)));
    return best.relative_error <= numerical_accuracy / 2;
  };

  // The tail is seldom below a thousandth of the contour's scale. If it is, try once more.
  const auto by_contour = [&](double operations) {
    for (const double tolerance : {1e-14, 1e-19}) {
      if (operations < trivial_sweep_operations) break;
      auto contour =
          contour_tails(factors, x, tilt, tolerance, operations, *context_, side.count.grid);
      if (!contour) break;
      if (settles(std::move(contour))) return true;
    }
    return false;
  };

  // A contour takes at least this long over the side peaks of few runs. With a few dozen there are
  // none, so it gets a short try first.
  constexpr double quick_runs_operations = 5e7;
  const double by_runs =
      samples == nullptr ? HUGE_VAL : operations_of(few_runs_cost(*samples, tilt));
  const bool may_sum_runs = by_runs > quick_runs_operations && by_runs < most;
  if (by_runs <= std::min(quick_runs_operations, most) &&
      (by_contour(by_runs / 2) || settles(few_runs(*samples, tilt, *context_))))
    return best;
  if (may_sum_runs) most = by_runs;
  std::unique_ptr<PowerSumTails> power_sums =
      samples == nullptr || most < trivial_sweep_operations
          ? nullptr
          : PowerSumTails::plan(*samples, factors, x, tilt, context_->memory());
  if (power_sums && operations_of(power_sums->cost()) >= most) power_sums.reset();

  if (power_sums) {
    // Finding that a contour is too long takes one thread.
    if (by_contour(power_sums->cost().operations() / 3)) return best;
    power_sums->evaluate(*context_);
    if (settles(std::move(power_sums))) return best;
  }
  if (by_contour(most)) return best;
  if (may_sum_runs && settles(few_runs(*samples, tilt, *context_))) return best;
  if (may_sweep && settles(tilted_sweep(*samples, largest, tilt, *context_))) return best;
  throw LimitExceeded(
      "this tail cannot be held to a relative error of 1e-8 within the limits; use the method "
      "monte-carlo or asymptotic");
}

}  // namespace exactrank::engine
