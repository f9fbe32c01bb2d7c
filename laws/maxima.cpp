// The range of normals, the largest excess over a control, and their studentized forms. Each is one
// integral, of the chance of the event given one variable.
#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <numbers>
#include <string>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "laws/integrals.hpp"
#include "laws/law.hpp"

namespace exactrank::laws {
namespace {

/// ln(e^a + e^b)
double log_sum(double a, double b) {
  const auto [less, more] = std::minmax(a, b);
  return std::isinf(less) ? more : more + std::log1p(std::exp(less - more));
}

/// ln P(at least one occurs), for independent events.
class AnyOf {
 public:
  void add(double log_chance, double copies) {
    log_none_ += copies * std::log1p(-std::exp(std::min(log_chance, 0.0)));
    log_expected_ = log_sum(log_expected_, log_chance + std::log(copies));
  }
  [[nodiscard]] double log_chance() const {
    return log_expected_ < -40 ? log_expected_ : std::log(-std::expm1(log_none_));
  }

 private:
  double log_none_ = 0;
  double log_expected_ = -HUGE_VAL;
};

/// Beyond this, two pairs exceed the range together with a relative chance under e^−100.
constexpr double lone_pair_range = 40;

// Given that the largest is z, some other lies below z − q.
double log_range_tail(double count, double q) {
  if (q <= 0) return 0;
  if (q >= lone_pair_range)
    return std::log(count * (count - 1)) + log_normal_tail(q / std::numbers::sqrt2);
  const auto given_largest = [=](double z) {
    const double log_below = log_normal_tail(-z);
    AnyOf far_below;
    far_below.add(log_normal_tail(q - z) - log_below, count - 1);
    return std::log(count) + log_normal_density(z) + (count - 1) * log_below +
           far_below.log_chance();
  };
  return log_integral(given_largest, -10, q + 12);
}

}  // namespace

LawPointer range_law(int count, double scale) {
  return std::make_shared<Law>([=](double x) { return log_range_tail(count, x / scale); },
                               2 * scale, scale);
}

LawPointer all_pairs_law(const std::vector<int>& sizes) {
  if (!is_by_faces(sizes, true))
    return range_law(static_cast<int>(sizes.size()), 1 / std::numbers::sqrt2);
  const auto log_tail = [upper = unequal_pairs_log_tail(sizes, true)](double z) {
    return z <= 0 ? 0 : upper(z * std::numbers::sqrt2);
  };
  return std::make_shared<Law>(log_tail, 2, 1);
}

std::string stand_in_note(const std::vector<int>& sizes, bool two_sided) {
  if (is_by_faces(sizes, two_sided) || std::ranges::min(sizes) == std::ranges::max(sizes))
    return {};
  return "With more than " + std::to_string(most_unequal_groups(two_sided)) +
         " groups, the large-sample law is known only for equal sizes, and that is only "
         "approximate here.";
}

// The integral is over u = ln s, where df·s² is χ². The law's tail is tabulated once.
LawPointer studentized_law(const LawPointer& law, double df) {
  constexpr double tabulated = 40;
  std::vector<double> edges{0};
  while (edges.back() < tabulated) edges.push_back(edges.back() + (edges.back() < 12 ? 0.5 : 4));
  const Panels panels(edges);
  const auto tails = panels.sample([&law](double x) { return law->log_tail(x); });
  const double half = df / 2;
  const double log_constant =
      std::log(2.0) + half * (std::log(half) - 1) - engine::log_factorial(half - 1);
  const auto log_tail = [=, at_zero = law->log_tail(0)](double t) {
    if (t == 0 || (t < 0 && at_zero == 0)) return at_zero;
    const auto given_deviation = [&](double u) {
      const double x = t * std::exp(u);
      return half * (2 * u - std::expm1(2 * u)) +
             (x > 0 && x < tabulated ? panels.interpolate(tails, x) : law->log_tail(x));
    };
    return log_constant + log_integral(given_deviation, -50 - std::log1p(std::abs(t)), 3);
  };
  return std::make_shared<Law>(log_tail, 2, 1);
}

// Given the control's standard score z, the treatments are independent. One whose correlation with
// the control is −λ gives the integrand a peak at z = −λx, at most a unit wide. The trapezoid rule
// covers each peak, in steps of a sixth of the narrowest feature, where its error is below 1e-12.
LawPointer dunnett_law(const std::vector<double>& variances, bool two_sided) {
  std::map<double, double, std::greater<>> copies;  // by variance, over the control's
  for (std::size_t u = 1; u < variances.size(); ++u) copies[variances[u] / variances[0]] += 1;
  const double step = std::sqrt(copies.rbegin()->first / (1 + copies.rbegin()->first)) / 6;
  const auto log_tail = [=](double x) {
    if (x <= (two_sided ? 0 : -40)) return 0.0;
    if (x > 1e6) return log_normal_tail(x);  // the logarithm has no digits left for the rest
    const auto given_control = [&](double z) {
      AnyOf exceeds;
      for (const auto& [variance, count] : copies) {
        const auto beyond = [&, own = variance](double shift) {
          return log_normal_tail((x * std::sqrt(1 + own) + shift) / std::sqrt(own));
        };
        exceeds.add(two_sided ? log_sum(beyond(z), beyond(-z)) : beyond(z), count);
      }
      return log_normal_density(z) + exceeds.log_chance();
    };
    double sum = -HUGE_VAL;
    double point = two_sided ? 0.5 : -HUGE_VAL;  // −z, in steps; two sides mirror each other
    for (const auto& [variance, count] : copies) {
      const double peak = std::max(x, 0.0) / std::sqrt(1 + variance);
      for (point = std::max(point, std::floor((peak - 9) / step) + 0.5); point * step < peak + 9;
           point += 1)
        sum = log_sum(sum, given_control(-point * step));
    }
    return sum + std::log(two_sided ? 2 * step : step);
  };
  return std::make_shared<Law>(log_tail, 1, 1);
}

// Given the control, the treatments are independent.
LawPointer control_law(const std::vector<int>& sizes, double scale, bool two_sided) {
  std::map<int, double> copies;
  for (std::size_t u = 1; u < sizes.size(); ++u) copies[sizes[u]] += 1;
  const double control = std::sqrt(sizes.front());
  const auto log_tail = [=](double x) {
    const auto given_control = [&](double z) {
      AnyOf exceeds;
      for (const auto& [size, count] : copies) {
        const auto beyond = [&, own = size](double shift) {
          return log_normal_tail((x / scale + shift / control) * std::sqrt(own));
        };
        exceeds.add(two_sided ? log_sum(beyond(z), beyond(-z)) : beyond(z), count);
      }
      return log_normal_density(z) + exceeds.log_chance();
    };
    const double distance = x / scale * control;
    if (std::abs(distance) > 1e100) return x > 0 ? -HUGE_VAL : 0;
    if (!two_sided) return log_integral(given_control, -12 - std::max(0.0, distance), 12);
    return x <= 0 ? 0 : std::numbers::ln2 + log_integral(given_control, -12 - distance, 0);
  };
  return std::make_shared<Law>(
      log_tail, 0, scale * std::sqrt(1.0 / sizes.front() + 1.0 / copies.begin()->first));
}

}  // namespace exactrank::laws
