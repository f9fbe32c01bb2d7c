// A Metropolis chain on allocations in each lane. All are offered the same moves.
#pragma once

#include <cmath>
#include <memory>
#include <span>

#include "engine/simulation/lanes/lane_kernel.hpp"
#include "engine/simulation/lanes/summaries.hpp"

namespace exactrank::engine {

/// An allocation's height is its statistic; or for a quadratic statistic the logarithm, under which
/// the weights e^(β·height) never run away.
struct Heights {
  bool logarithmic = false;
  double offset = 0;  ///< added first, so that a statistic of 0 has a weight

  [[nodiscard]] double of(double value) const {
    return logarithmic ? std::log(value + offset) : value;
  }
};

class Chains {
 public:
  Chains(const Kernel& kernel, const Places& places, const Context& context);

  /// Takes up allocations, which `step` then changes in place.
  void load(std::span<Ints> labels, std::span<const Ints> counts = {});
  /// Leaves the weights e^(`tilt`·height) as they are.
  void step(const Move& move, double tilt, Heights heights, LaneRandom& random);

  /// The statistic, to within the kernel's tolerance.
  [[nodiscard]] const Reals& values() const { return values_; }
  std::span<const Coordinate> key(std::size_t lane) {
    return kernel_.key(summaries_->summary(), lane);
  }

 private:
  InstructionSet set_;
  LaneKernel kernel_;
  std::unique_ptr<Summaries> summaries_;
  std::span<Ints> labels_;
  Reals values_{};
};

/// The operations of simulating in lanes, for one allocation.
struct LaneOperations {
  explicit LaneOperations(const Kernel& kernel);

  double shuffle;  ///< This draws an allocation, and finds its statistic.
  double load;
  double step;
  double bytes;  ///< of one thread's `Chains`, and the labels that they hold
};

}  // namespace exactrank::engine
