// The generating function of a rank sum, from power sums. With y = (odds of inclusion)·e^(iφa) for
// each light value, which is one outside the longest run, the ways to include j of them have the
// generating function e_j(y). Newton's identities give that from the power sums p_i = Σ y^i:
//   j·e_j = e_(j−1) p_1 − e_(j−2) p_2 + …
// The odds are small, so few p_i matter. All errors are bounded through the series
// exp Σ |p_i| z^i/i, whose coefficients exceed the |e_j|.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/numerical/shared/fourier.hpp"
#include "engine/numerical/shared/inclusions.hpp"

namespace exactrank::engine {

class NewtonSeries {
 public:
  static constexpr double tolerance = 1e-14;

  struct Light {
    std::int64_t score;  ///< less the longest run's
    double length;
    double odds;
  };

  explicit NewtonSeries(const Inclusions& inclusions);

  /// How many power sums it needs; 0 where it would not converge well, and must not be used.
  [[nodiscard]] std::size_t powers() const { return totals_.size(); }
  [[nodiscard]] std::size_t typical_length() const { return lengths_[2]; }

  /// E[e^(iφ(X − offset)); m are included], where `sums[i]` is (−1)^i·p_(i+1). `e` is for scratch.
  Phasor at(std::span<const Phasor> sums, std::vector<Phasor>& e) const;
  /// A bound on the error of `at`, if each p_i is off by at most this share of its total.
  [[nodiscard]] double error(double share) const;

  std::vector<Light> lights;
  std::int64_t offset = 0;  ///< X, less the included lights' scores

 private:
  [[nodiscard]] double power_sum(std::size_t power) const;
  /// Bounds on the |e_j|, where |p_1| is at most this share of its total.
  [[nodiscard]] std::vector<double> coefficients(double share) const;
  /// The terms beyond which the rest is then negligible.
  [[nodiscard]] std::size_t length_for(double share) const;

  std::vector<double> totals_;  ///< the power sums at φ = 0
  /// For each j, the chance of the other m − j in the longest run, over the lights' Π(1 + odds).
  std::vector<double> weights_;
  std::vector<std::size_t> lengths_;
  double majorant_ = 0;     ///< a bound on the change for a unit change in any p_i
  double sensitivity_ = 0;  ///< the same for those that are summed
};

}  // namespace exactrank::engine
