// Written by bench/fit_states.py.
#pragma once

#include "engine/exact/shared/states/state_cost.hpp"

namespace exactrank::engine {

/// From 81 sweeps. Above 10⁶ operations, estimated over counted work is 0.87 to 1.83 in nine of
/// ten, and at least 0.65.
inline constexpr StateFit whole_summary_fit{
    {-0.063, 1.053, 0.034, 0.005, -0.0, 0.0}, {0.016, -0.079, 0.019, 0.16, 0.0, 0.0}, 0.701};

/// From 54 sweeps. Above 10⁶ operations, estimated over counted work is 0.75 to 4.47 in nine of
/// ten, and at least 0.63.
inline constexpr StateFit several_forms_fit{
    {0.022, 1.071, 0.088, -0.075, -0.001, -0.0}, {0.025, -0.077, 0.041, -0.166, 0.032, 0.0}, 0.407};

/// From 70 sweeps. Above 10⁶ operations, estimated over counted work is 0.90 to 1.68 in nine of
/// ten, and at least 0.83.
inline constexpr StateFit placements_fit{
    {-0.014, 1.022, -0.146, 0.272, -0.027, 0.0}, {0.001, 0.006, -0.027, 0.015, -0.019, 0.0}, 0.61};

}  // namespace exactrank::engine
