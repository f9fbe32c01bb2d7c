// Statistics of the path through the lattice of counts: see engine/model/path.hpp.
#pragma once

#include "kernels/definition.hpp"

namespace exactrank::kernels {

using engine::Path;

/// The values must lie from `lowest` to `highest`. If `symmetric`, groups of one size can trade
/// places.
KernelPointer path_kernel(const CheckedDesign& design, Path path, double lowest, double highest,
                          bool symmetric = true);

/// Completes the definition of a test of a table of counts. On one side a table must be 2 by 2, and
/// all such tests are the same: they ask whether the first cell is large or small. So the kernel
/// must then be `first_cell_kernel`.
Definition table_test(StatisticInfo info, KernelPointer (*kernel)(const CheckedDesign&));
KernelPointer first_cell_kernel(const CheckedDesign& design);

inline constexpr Hypotheses of_shares{
    .two_sided = "the categories' shares differ between the groups",
    .greater = "the first category has a larger share in the first group than in the second",
    .less = "the first category has a smaller share in the first group than in the second"};

}  // namespace exactrank::kernels
