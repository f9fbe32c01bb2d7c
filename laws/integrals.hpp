// The normal law on a log scale, and the integrals and tables of it that the other laws use.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

namespace exactrank::laws {

class Panels {
 public:
  static constexpr std::size_t order = 16;
  using Values = std::vector<double>;  ///< `order` for each panel

  /// `edges` ascend.
  explicit Panels(std::vector<double> edges);
  static Panels even(double low, double high, double width);

  [[nodiscard]] std::size_t count() const { return edges_.size() - 1; }
  [[nodiscard]] const Values& points() const { return points_; }
  [[nodiscard]] Values sample(const std::function<double(double)>& f) const;
  [[nodiscard]] double interpolate(const Values& values, double x) const;

  /// Replaces one panel's values by `beyond` plus their integrals up to its end; returns `beyond`
  /// plus the integral over all of it.
  double integrate_panel(std::size_t panel, double* values, double beyond) const;
  /// Replaces the values by their integrals up to the last edge, and returns the whole integral.
  double integrate_upwards(Values& values) const;

 private:
  std::vector<double> edges_;
  Values points_;
  /// Row i integrates from point i to 1, and the last row from −1.
  std::array<std::array<double, order>, order + 1> integrals_{};
};

double log_normal_density(double z);
/// ln P(Z ≥ z), accurate in both tails.
double log_normal_tail(double z);

/// ln ∫ e^f from `low` to `high`, for an f with a single peak.
double log_integral(const std::function<double(double)>& f, double low, double high);

}  // namespace exactrank::laws
