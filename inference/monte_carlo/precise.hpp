// Simulation to a stated precision: plain shuffles while p is large, and tempering beyond.
#pragma once

#include <cstdint>
#include <span>

#include "engine/simulation/precision.hpp"
#include "inference/method.hpp"

namespace exactrank::inference {

/// `log_tails` are guesses at the tails of the job's thresholds.
engine::Cost precise_cost(const engine::Job& job, const engine::Precision& precision,
                          std::span<const double> log_tails);

NullPointer simulate_precisely(const engine::Job& job, const engine::Precision& precision,
                               std::uint64_t seed, const engine::Context& context);

}  // namespace exactrank::inference
