// Written by bench/fit_states.py.
#pragma once

#include "engine/exact/shared/states/state_cost.hpp"

namespace exactrank::engine {

/// From 137 sweeps. Above 10⁶ operations, estimated over counted work is 0.64 to 6.79 in nine of
/// ten, and at least 0.18.
inline constexpr StateFit untied_pairs_fit{
    {0.165, 1.031, -0.191, -0.233, 0.0, 0.074}, {0.023, 0.176, 0.128, 0.099, 0.0, -0.143}, 0.628};

/// From 269 sweeps. Above 10⁶ operations, estimated over counted work is 0.67 to 6.80 in nine of
/// ten, and at least 0.16.
inline constexpr StateFit tied_pairs_fit{{-0.048, 1.036, -0.205, -0.006, 0.178, -0.326},
                                         {0.165, 0.023, -0.258, 0.294, -0.037, -0.233},
                                         0.543};

/// From 70 sweeps. Above 10⁶ operations, estimated over counted work is 0.69 to 2.61 in nine of
/// ten, and at least 0.53.
inline constexpr StateFit untied_control_fit{
    {-0.103, 0.99, -0.0, 0.019, -0.0, 0.153}, {-0.001, -0.003, -0.0, 0.0, -0.0, -0.012}, 0.463};

/// From 139 sweeps. Above 10⁶ operations, estimated over counted work is 0.65 to 25.50 in nine of
/// ten, and at least 0.19.
inline constexpr StateFit tied_control_fit{
    {-0.214, 1.106, -0.0, -0.233, 0.135, 0.193}, {0.017, -0.121, 0.0, -0.284, 0.052, -0.42}, 0.751};

}  // namespace exactrank::engine
