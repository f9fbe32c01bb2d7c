// A population of directions u, which estimates the mean of e^K(r·u) over the sphere. Far out, a
// few directions hold nearly all of it, so the population follows them as r grows.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/arithmetic/random.hpp"
#include "engine/numerical/saddle_point/generating.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine::saddle {

/// The statistic is R² = Σ (root_j·d_j)², and the d_j sum to 0.
struct Sphere {
  const Generating* generating;
  std::vector<double> roots;
  const Context* context;
};

class Directions {
 public:
  /// They start uniform, at the radius 0.
  Directions(const Sphere& sphere, std::size_t count, Random random);

  [[nodiscard]] double radius() const { return radius_; }
  /// Returns each direction's K at this radius, less that at the population's.
  [[nodiscard]] std::vector<double> gains_to(double radius) const;
  /// Returns ln of an unbiased estimate of the mean at the radius of these gains.
  [[nodiscard]] double log_mean(const std::vector<double>& gains) const;

  /// Reweights and resamples the population. Without `resamples`, each only keeps its direction.
  void grow(double radius, bool resamples = true);
  /// Offers each direction a step of about this length, and returns the share that take it.
  double move(double length);

  [[nodiscard]] const std::vector<double>& logs() const { return logs_; }
  /// Returns the mean of K's error at this radius, over a few of the directions.
  [[nodiscard]] double error_at(double radius) const;

 private:
  void add_step(std::span<double> direction, double length);
  [[nodiscard]] std::vector<double> slopes_at(const std::vector<double>& directions,
                                              double radius) const;
  [[nodiscard]] std::vector<double> logs_at(const std::vector<double>& directions,
                                            double radius) const;

  const Sphere* sphere_;
  std::size_t groups_;
  Random random_;
  std::vector<double> directions_;
  std::vector<double> logs_;  ///< These are their K.
  double radius_ = 0;
  double log_mean_ = 0;
};

}  // namespace exactrank::engine::saddle
