// A far tail of three independent groups, as the chance of the points outside.
#pragma once

#include <optional>

#include "engine/numerical/sum_spectrum/inside.hpp"

namespace exactrank::engine::spectrum {

/// With more groups, the pieces and their frequencies cost more than a simulation does.
bool can_tilt(const Lattice& lattice);

/// Returns nothing if the tail cannot be held to `loosest_accuracy`.
std::optional<RoughTail> tilted_tail(const Lattice& lattice, const Acceptance& region,
                                     const Value& threshold, const Context& context);

}  // namespace exactrank::engine::spectrum
