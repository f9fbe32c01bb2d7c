// A smooth law with given moments: a beta law, times a sum of its own Jacobi polynomials.
#pragma once

#include <span>
#include <vector>

#include "engine/numerical/shared/reals.hpp"

namespace exactrank::engine::moments {

class Series {
 public:
  /// The beta law of a sum of squares starts as a χ² with so many degrees of freedom does, and has
  /// the first two moments.
  static Series of_squares(std::span<const Real> moments, double degrees);
  /// That of a sum with mean 0 is symmetric, and has the second and fourth.
  static Series of_sum(std::span<const Real> moments);

  struct Tail {
    double p = 0;
    double density = 0;
    double unsettled = 0;  ///< This is the size of the last terms.
  };
  [[nodiscard]] Tail from(double y) const;

  /// Returns the density of a sum of squares, over y^(degrees/2 − 1).
  [[nodiscard]] double radial_density(double y) const;

 private:
  Series(std::span<const Real> moments, double a, double b, double low, double high);

  double a_;
  double b_;
  double low_;
  double width_;
  double beta_;  ///< This is B(a, b) for a sum of squares.
  /// The orthonormal polynomials have y·P_n = link_{n+1}·P_{n+1} + centre_n·P_n + link_n·P_{n−1}.
  std::vector<double> centres_;
  std::vector<double> links_;
  std::vector<double> coefficients_;  ///< These are their means.
};

}  // namespace exactrank::engine::moments
