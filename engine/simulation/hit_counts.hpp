// Plain shuffles: counted against thresholds as they are drawn, or a fixed number counted by key.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/model/job.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"
#include "engine/simulation/thresholds.hpp"

namespace exactrank::engine {

/// What is drawn depends on the seed, and not on the threads, the processes or the platform.
class HitCounts {
 public:
  /// Draws come in streams of this many.
  static constexpr std::uint64_t stream_length = 16 * lane_count;
  /// These are enough to tell a tail of 0.005 from one of 0.02.
  static constexpr std::uint64_t pilot_draws = 8 * stream_length;

  /// Makes `pilots` times the pilot's draws, which choose what to follow and are not counted.
  HitCounts(const Kernel& kernel, std::uint64_t seed, const Context& context,
            std::uint64_t pilots = 1);

  /// The share of the pilot's draws that reach about x.
  [[nodiscard]] double pilot_tail(const Value& x) const;
  /// Follows the question's thresholds, and the pilot's values about each of its alphas.
  void follow(const Question& question);
  /// At least this many more.
  void draw(double more, const Context& context);

  [[nodiscard]] std::uint64_t draws() const { return draws_; }
  [[nodiscard]] const Thresholds& thresholds() const { return thresholds_; }
  /// For each threshold.
  [[nodiscard]] const std::vector<std::uint64_t>& hits() const { return hits_; }

 private:
  const Kernel* kernel_;
  Random random_;
  Places places_;
  PilotValues pilot_;
  std::vector<double> descending_;  ///< the pilot's values
  Thresholds thresholds_{*kernel_, {}};
  std::uint64_t draws_ = 0;
  std::vector<std::uint64_t> hits_;
};

Cost shuffling_cost(const Job& job, std::uint64_t draws);

/// Returns the answer for the empirical distribution of `draws` allocations.
Answer count_shuffles(const Job& job, std::uint64_t draws, std::uint64_t seed,
                      const Context& context);

}  // namespace exactrank::engine
