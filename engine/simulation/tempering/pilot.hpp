// The pilot run of one mode, which finds its ladder rung by rung.
#pragma once

#include "engine/simulation/tempering/cost.hpp"
#include "engine/simulation/tempering/ladder.hpp"

namespace exactrank::engine {

class Pilot {
 public:
  Pilot(const Terrain& terrain, bool capped, Random random, const Context& context);

  Ladder& ladder() { return ladder_; }

  /// Adds a rung; or finds that the ladder is complete; or finds that it is unsound, and starts it
  /// again with caps.
  void step();

 private:
  void start();
  [[nodiscard]] Tilt next_tilt(double jump) const;
  Population::Jumps try_moves(double reach);
  double best_reach(double last);
  void record(const Rung& rung);

  const Places* places_;
  Random random_;
  ClimbingCost cost_;
  Population population_;
  Population::Jumps jumps_{};
  Ladder ladder_;
};

}  // namespace exactrank::engine
