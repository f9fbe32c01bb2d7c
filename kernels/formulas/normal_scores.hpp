// Φ⁻¹(r/(N+1)) for the positions r from 1 to N.
#pragma once

#include "kernels/formulas/scores.hpp"

namespace exactrank::kernels {

/// They are rounded, but those of r and N + 1 − r are exactly opposite.
FineScores normal_scores(int size);

}  // namespace exactrank::kernels
