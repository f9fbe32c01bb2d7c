// Lower tails of a two-sample rank sum by a sweep in doubles. It serves where the contour's bound
// skips little: a small sample, one run of ties that holds nearly all values, or the last tails.
#pragma once

#include <cstdint>
#include <memory>

#include "engine/model/two_samples.hpp"
#include "engine/numerical/factor.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

Cost tilted_sweep_cost(const TwoSamples& samples, std::int64_t largest);

/// The tails up to the excess `largest`. `samples` outlives them.
std::unique_ptr<LocalTails> tilted_sweep(const TwoSamples& samples, std::int64_t largest,
                                         double tilt, const Context& context);

}  // namespace exactrank::engine
