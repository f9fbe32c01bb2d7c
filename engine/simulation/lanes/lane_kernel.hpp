// A kernel's statistic for summaries in lanes: by vectors where its shape is known, and else by
// asking it for each lane.
#pragma once

#include <span>
#include <vector>

#include "engine/model/kernel.hpp"
#include "engine/simulation/lanes/lanes.hpp"

namespace exactrank::engine {

class LaneKernel {
 public:
  LaneKernel(const Kernel& kernel, InstructionSet set);

  /// To within the kernel's tolerance.
  void approximate(std::span<const Reals> summary, Reals& values);
  /// Valid until the next call.
  std::span<const Coordinate> key(std::span<const Reals> summary, std::size_t lane);

 private:
  /// A pair's variance is `slope`·(`flat` − T).
  struct Variance {
    double slope;
    double flat;
  };

  /// Of a class of groups.
  struct Extremes {
    Reals high;
    Reals low;
  };

  [[nodiscard]] Reals of_squares(std::span<const Reals> sums) const;
  Reals of_weighted_sums(std::span<const Reals> sums);
  [[nodiscard]] Reals of_pairs(std::span<const Reals> summary) const;

  const Kernel* kernel_;
  InstructionSet set_;
  std::vector<Variance> variances_;
  std::vector<Extremes> extremes_;
  std::vector<Coordinate> one_summary_;
  std::vector<Coordinate> keys_;
};

}  // namespace exactrank::engine
