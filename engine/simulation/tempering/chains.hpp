// A Metropolis chain on allocations in each lane. All are offered the same moves.
#pragma once

#include <cmath>
#include <memory>
#include <span>

#include "engine/simulation/tempering/modes.hpp"

namespace exactrank::engine {

/// An allocation's height is its guide; or for a quadratic statistic the logarithm, under which the
/// weights e^(β·height) never run away.
struct Heights {
  bool logarithmic = false;
  double offset = 0;  ///< This is added first, so that a guide of 0 has a weight.

  [[nodiscard]] double of(double guide) const {
    return logarithmic ? std::log(guide + offset) : guide;
  }
  [[nodiscard]] double guide_at(double height) const {
    return logarithmic ? std::exp(height) - offset : height;
  }
};

/// What is to be explored: one mode of a statistic.
struct Terrain {
  const Kernel* kernel;
  const Places* places;
  const Modes* modes;
  std::size_t mode;
};

class Chains {
 public:
  Chains(const Terrain& terrain, const Context& context);

  /// Takes up allocations, which `step` then changes in place.
  void load(std::span<Ints> labels);
  /// Leaves the weights e^(`slope`·height) as they are, where no guide counts as more than `most`.
  void step(const Move& move, double slope, double most, Heights heights, LaneRandom& random);

  [[nodiscard]] const Reals& guides() const { return guides_; }

  /// Steps follow only what the guide needs. This brings the whole statistic up to date.
  LaneStatistic& look();
  /// Returns the mode's shares of the allocations, after a look.
  Reals shares();

 private:
  Summaries& followed() { return pair_ ? *pair_ : statistic_.summaries(); }
  void find_guides(Reals& guides);

  const Modes* modes_;
  std::size_t mode_;
  InstructionSet set_;
  LaneStatistic statistic_;
  std::unique_ptr<Summaries> pair_;
  std::span<Ints> labels_;
  Reals guides_{};
};

}  // namespace exactrank::engine
