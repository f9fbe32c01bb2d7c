// The largest standardised rank sum among pairs of groups, each pair ranked by itself.
#pragma once

#include "kernels/definition.hpp"

namespace exactrank::kernels {

/// Of the absolute values if `two_sided`; else of the signed ones, later group minus earlier.
/// Against a control each is in standard units, and among all pairs √2 times that, as a range is.
KernelPointer pair_maximum_kernel(const CheckedDesign& design, Pairs pairs, bool two_sided);

}  // namespace exactrank::kernels
