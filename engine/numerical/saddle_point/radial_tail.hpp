// The far tail of a sum of squares, from a saddle point along its radius.
#pragma once

#include "engine/numerical/saddle_point/directions.hpp"
#include "engine/numerical/shared/reals.hpp"

namespace exactrank::engine::saddle {

/// Returns P(R² ≥ q), with an estimate of its error. Steps in R² of `lumps` may be missing from the
/// smooth law. Throws `LimitExceeded` if the error is more than a simulation would be allowed.
BoundedTail radial_tail(const Sphere& sphere, double q, double lumps);

}  // namespace exactrank::engine::saddle
