// A stratum's count, times a weight that need not be whole.
#pragma once

#include <memory>

#include "engine/numerical/shortfall.hpp"

namespace exactrank::engine {

/// The sum of `repeat` such counts. The stratum has one factor. Unless the weight is whole,
/// a contour's period must be a multiple of the grid's unit.
std::unique_ptr<Factor> stratum_factor(Shortfall stratum, int repeat, const Rational& weight);

}  // namespace exactrank::engine
