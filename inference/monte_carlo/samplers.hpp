// The choice between shuffles and tempering, by their costs on one design.
#pragma once

#include <numbers>
#include <optional>

#include "engine/model/precision.hpp"
#include "engine/simulation/tempering/cost.hpp"

namespace exactrank::inference {

/// Tails from this size up are always shuffled.
inline constexpr double always_shuffled = 0.009;

class Samplers {
 public:
  Samplers(const engine::Kernel& kernel, const engine::Precision& precision);

  [[nodiscard]] double most_draws() const { return precision_->most_operations / each_; }
  [[nodiscard]] double operations_of(double draws) const { return draws * each_; }

  /// Returns the p below which tempering is cheaper. That is 0 if it cannot get there within the
  /// limits, or if no swap can change anything.
  double least_shuffled();

  /// These return what each sampler takes for a tail of e^`log_p`.
  [[nodiscard]] double draws_at(double log_p) const;
  engine::Cost tempering_at(double log_p) { return tempering()(log_p, error_at(log_p)); }

 private:
  [[nodiscard]] double error_at(double log_p) const {
    return precision_->at(log_p / std::numbers::ln10);
  }
  const engine::TemperingCost& tempering() {
    return tempering_ ? *tempering_ : tempering_.emplace(*kernel_);
  }

  const engine::Kernel* kernel_;
  const engine::Precision* precision_;
  double each_;
  std::optional<engine::TemperingCost> tempering_;
};

}  // namespace exactrank::inference
