// The upper tails of a single form, or of its negative, in floating point with a bound.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/numerical/shortfall.hpp"

namespace exactrank::engine {

/// The relative error that no tail exceeds.
inline constexpr double numerical_accuracy = 1e-8;

class FormTails {
 public:
  /// `counts` are for the signs 1 and −1.
  FormTails(std::array<Shortfall, 2> counts, const Context& context);

  /// P(sign · F ≥ least). Throws `LimitExceeded` if the accuracy is out of reach.
  BoundedTail at_least(int sign, Coordinate least);
  /// Roughly, of F.
  [[nodiscard]] double deviation() const {
    return std::sqrt(sides_[0].untilted.variance) * static_cast<double>(sides_[0].count.step);
  }

 private:
  struct Side {
    Shortfall count;
    Cumulants untilted{};
    std::vector<std::unique_ptr<LocalTails>> made{};
  };

  BoundedTail at_most(Side& side, std::int64_t x);

  const Context* context_;
  std::array<Side, 2> sides_;
};

}  // namespace exactrank::engine
