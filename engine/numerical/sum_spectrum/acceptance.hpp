// The points at which a statistic is below a value. For a quadratic form they fill an ellipsoid,
// and for a largest contrast a polytope. Either grows about the mean in proportion to a radius: the
// root of the form, or the contrast itself.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "engine/numerical/sum_spectrum/lattice.hpp"

namespace exactrank::engine::spectrum {

/// Both ends are included.
struct Span {
  Coordinate low;
  Coordinate high;

  [[nodiscard]] bool empty() const { return low > high; }
};

class Acceptance {
 public:
  /// Whether the kernel's statistic has one of those shapes.
  static bool describes(const Kernel& kernel);

  /// Both must outlive it.
  Acceptance(const Kernel& kernel, const Lattice& lattice);

  [[nodiscard]] bool is_ellipsoid() const { return ellipsoid_; }
  [[nodiscard]] double radius_of(double on_scale) const;
  [[nodiscard]] double radius_of(const Value& x) const { return radius_of(kernel_->on_scale(x)); }
  /// A step from the mean takes the statistic to this radius. Its last entry balances the others.
  [[nodiscard]] double radius_at(const Reals& step) const;
  /// The standard deviations in one unit of radius, roughly.
  [[nodiscard]] double deviations() const { return deviations_; }
  /// The large-sample chance of lying outside.
  [[nodiscard]] double guess(double radius) const;
  [[nodiscard]] double radius_for(double guess) const;

  /// For a radius of 1, the most that x_j/n_j − x_l/n_l lies above its mean.
  [[nodiscard]] double reach(std::size_t j, std::size_t l) const;
  /// For an ellipsoid of radius 1, the same for Σ c_j x_j, whose last c is 0.
  [[nodiscard]] double reach(const Reals& c) const;
  /// The points inside, or about as many for a polytope. With fewer axes, those of its shadow.
  [[nodiscard]] double volume(double radius, std::size_t axes) const;

  /// The coordinates along an axis that can be inside, given the earlier ones. Along the last axis,
  /// they are those that are inside, up to rounding.
  [[nodiscard]] Span span(const Point& point, std::size_t axis, double radius) const;

  /// The verdicts of exact comparisons with one value, by key.
  struct Verdicts {
    const Value* threshold;
    std::map<std::vector<Coordinate>, bool> below{};
    std::vector<Coordinate> key{};
  };
  /// The span along the last axis at which the statistic is below the value, compared exactly.
  [[nodiscard]] Span row(Point point, double radius, Verdicts& verdicts) const;
  void key_at(const Point& point, std::vector<Coordinate>& key) const;

 private:
  void factorise(Square form);
  void find_faces();

  const Kernel* kernel_;
  const Lattice* lattice_;
  bool ellipsoid_;
  double deviations_ = 0;
  /// With y the step from the mean, the form is Σ_i pivots[i]·(y_i + Σ_{j<i} slopes[i][j]·y_j)². A
  /// polytope has the form of its covariance here.
  Reals pivots_{};
  Square slopes_{};
  /// A polytope of radius 1 has y_j/n_j − y_l/n_l < limits[j][l].
  Square limits_{};
  std::vector<double> face_deviations_;
};

}  // namespace exactrank::engine::spectrum
