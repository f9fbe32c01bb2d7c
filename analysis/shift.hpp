// Hodges and Lehmann's estimate of a shift, for two samples or for pairs.
#pragma once

#include <optional>

#include "analysis/procedures.hpp"

namespace exactrank::analysis {

/// The interval has the test's level and sides. Empty if a value is infinite.
std::optional<Shift> shift_of(const Trial& trial, Alternative alternative);

}  // namespace exactrank::analysis
