// A population of allocations that follows the weights of a rising tilt.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <vector>

#include "engine/simulation/tempering/chains.hpp"

namespace exactrank::engine {

/// An allocation has the weight e^(β·height), where no height counts as more than the cap.
struct Tilt {
  double slope = 0;  ///< This is β.
  double cap = HUGE_VAL;

  [[nodiscard]] double log_weight(double height) const { return slope * std::min(height, cap); }
};

/// One tilt, and how the allocations are moved there.
struct Rung {
  Tilt tilt{};
  double reach = 0;
  std::size_t legs = 1;  ///< each allocation is looked at after each leg
  std::size_t leg_moves = 0;

  [[nodiscard]] std::size_t moves() const { return legs * leg_moves; }
};

class Population {
 public:
  /// `size` is a multiple of `lane_count`.
  Population(const Terrain& terrain, std::size_t size, const Context& context);

  /// Starts again, from independent allocations at β = 0.
  void restart(Random random, Heights heights);

  /// Reweights to this tilt, and resamples so that the weights are equal again.
  void tilt_to(Tilt tilt);
  /// Takes each allocation along the rung's legs, and calls `look` after each leg.
  void move(const Rung& rung, const std::function<void(Chains&)>& look);

  /// The changes in height that single moves make, in a few allocations.
  struct Jumps {
    double mean_square;
    double largest;
  };
  Jumps try_moves(double reach, std::size_t moves);

  /// After `move`.
  [[nodiscard]] const std::vector<double>& heights() const { return heights_; }
  [[nodiscard]] Tilt tilt() const { return tilt_; }
  /// Returns ln of an unbiased estimate of the mean weight under the null hypothesis.
  [[nodiscard]] double log_normaliser() const { return log_normaliser_; }

 private:
  /// A pack is `lane_count` allocations side by side.
  [[nodiscard]] std::size_t packs() const { return heights_.size() / lane_count; }
  std::span<Ints> pack(std::size_t i) {
    return std::span(labels_).subspan(i * places_->size(), places_->size());
  }
  void step(double reach);

  const Places* places_;
  const Context* context_;
  Chains chains_;
  Reservation memory_;
  Random random_{0};
  LaneRandom lane_random_{random_};
  Heights scale_;
  std::vector<Ints> labels_;
  std::vector<Ints> spare_;
  std::vector<double> heights_;
  Tilt tilt_;
  double most_guide_ = HUGE_VAL;  ///< This is the cap, on the guides' scale.
  double log_normaliser_ = 0;
};

}  // namespace exactrank::engine
