// The method `monte-carlo`: a fixed number of shuffles, or a simulation to a stated precision.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/model/precision.hpp"
#include "engine/simulation/hit_counts.hpp"
#include "inference/null_distribution.hpp"
#include "inference/problem.hpp"

namespace exactrank::inference {

/// Rough tails of the thresholds, from the large-sample law; a statistic that has none is taken as
/// a standard normal. Of many thresholds, one is taken to lie where the schedule asks most.
std::vector<double> guess_log_tails(const kernels::Definition& definition, const Query& query);

Tail shuffled_tail(std::uint64_t hits, std::uint64_t draws, std::uint64_t seed);

class ShuffledDistribution final : public CountedDistribution {
 public:
  ShuffledDistribution(const engine::Job& job, std::uint64_t draws, std::uint64_t seed,
                       const engine::Context& context);

  [[nodiscard]] Tail tail_of(const BigInt& hits) const override;
  [[nodiscard]] std::optional<Boundary> boundary(const Rational& alpha) const override;

 private:
  std::uint64_t seed_;
};

/// `log_tails` are guesses at the tails of the job's thresholds.
engine::Cost precise_cost(const engine::Job& job, const engine::Precision& precision,
                          std::span<const double> log_tails);

SharedNull simulate_precisely(const engine::Job& job, const engine::Precision& precision,
                              std::uint64_t seed, const engine::Context& context);

}  // namespace exactrank::inference
