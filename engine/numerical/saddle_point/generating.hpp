// The cumulant generating function K(θ) = ln E exp(Σ θ_j d_j) of the groups' sums.
#pragma once

#include <memory>
#include <span>

#include "engine/model/layout.hpp"
#include "engine/runtime/vectorised.hpp"

namespace exactrank::engine::saddle {

class Generating {
 public:
  virtual ~Generating() = default;

  /// `slopes` has a θ for each of the logarithms, one after another. A failure gives NaN.
  virtual void log_means(std::span<const double> slopes, std::span<double> logs,
                         InstructionSet set) const = 0;
  /// Returns about the error of K at this θ.
  [[nodiscard]] virtual double error(std::span<const double> /*slopes*/) const { return 0; }

  double operations = 0;  ///< Each θ takes so many.
};

std::unique_ptr<Generating> one_way_generating(const Block& block);
/// Each block's groups must be of one size. Returns null if the blocks are too large.
std::unique_ptr<Generating> block_generating(const Layout& layout);

}  // namespace exactrank::engine::saddle
