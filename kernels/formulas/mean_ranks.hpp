// Statistics of the groups' mean scores d_j/c_j, where d_j is twice group j's centred rank sum and
// c_j its size in a block.
#pragma once

#include <cstdint>
#include <string_view>

#include "kernels/definition.hpp"

namespace exactrank::kernels {

/// factor · Σ d_j²/c_j
KernelPointer sum_of_squares_kernel(const CheckedDesign& design, const Rational& factor);

/// The same with the factor df/Σscore², or 0 if all values are tied.
KernelPointer chi_square_kernel(const CheckedDesign& design, const BigInt& df);

/// The F ratio of the treatments in complete blocks.
KernelPointer f_ratio_kernel(const CheckedDesign& design);

/// (n − 1)(k − 1), and `Definition::needs` for a statistic that divides by it.
inline std::int64_t residual_df(const CheckedDesign& design) {
  return (design.layout.block_count() - 1) * (design.groups() - 1);
}
inline std::string_view needs_residual(const CheckedDesign& design) {
  return residual_df(design) > 0 ? "" : "at least two blocks, to estimate the variance";
}

/// factor · the largest d_b/c_b − d_a/c_a over the pairs, which is twice a difference of mean
/// ranks.
KernelPointer largest_difference_kernel(const CheckedDesign& design, Pairs pairs,
                                        const Rational& factor);

BigInt lcm_of(const Counts& sizes);

/// χ² with one degree of freedom fewer than there are groups.
laws::LawPointer between_groups_law(const CheckedDesign& design);

/// √(k(N + n)/12): without ties, block rank sums per replicate differ as independent normal
/// variables with this deviation would.
double block_rank_deviation(const CheckedDesign& design);

/// The largest of Dunn's z, with the variance of all ranks. Against a control it may be one-sided.
KernelPointer standardised_kernel(const CheckedDesign& design, Pairs pairs);

/// The largest of Conover's t, with the variance that the groups leave, on `df` degrees of freedom.
KernelPointer studentized_kernel(const CheckedDesign& design, const BigInt& df);

/// The large-sample law of the largest z against a control.
laws::LawPointer against_control_law(const CheckedDesign& design);

}  // namespace exactrank::kernels
