// Q = AᵀC⁻A, where A_j sums group j's scores, each over its block's divisor, and C is the
// covariance of A. For a one-sided test of two groups, Q has the sign of the first group's A.
#pragma once

#include <string_view>

#include "kernels/definition.hpp"

namespace exactrank::kernels {

/// The exact inverse takes k³ products of numbers k times as long as the least common multiple of
/// the divisors.
inline constexpr int most_stratified_groups = 30;

/// `scored` is the design's layout, perhaps with other divisors. `of_ranks` says that its scores
/// are midranks and each divisor is one more than its block's size, which the numerical method can
/// use.
KernelPointer score_sums_kernel(const CheckedDesign& design, const Layout& scored, bool of_ranks);
/// The same, for the design's own layout, if that has fine scores.
KernelPointer fine_sums_kernel(const CheckedDesign& design);
/// For a layout of times, C is the hypergeometric covariance, which each allocation has for itself.
KernelPointer usual_variance_kernel(const CheckedDesign& design);
/// For several groups in one block, Q is (N − 1) Σ(A_j²/n_j)/Σscore², which needs no inverse.
bool is_sum_of_squares(const CheckedDesign& design);
/// χ², with the rank of C for its degrees of freedom.
laws::LawPointer score_sums_law(const CheckedDesign& design);
std::string_view score_sums_need(const CheckedDesign& design);

inline constexpr Hypotheses of_location{
    .two_sided = "at least one group tends to have larger values than another",
    .greater = "values tend to be higher for the first group than for the second",
    .less = "values tend to be lower for the first group than for the second"};
inline constexpr Hypotheses of_spread{
    .two_sided = "at least one group is more spread out than another",
    .greater = "values are more spread out for the first group than for the second",
    .less = "values are less spread out for the first group than for the second"};
inline constexpr Hypotheses of_survival{
    .two_sided = "at least one group tends to have longer times than another",
    .greater = "times tend to be longer for the first group than for the second",
    .less = "times tend to be shorter for the first group than for the second"};

/// Completes a definition that has only its names, hypotheses and `scores`. The test is of Q, for
/// independent groups or within strata.
Definition score_test(Definition definition);

}  // namespace exactrank::kernels
