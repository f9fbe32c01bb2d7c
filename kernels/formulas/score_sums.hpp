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
/// χ², with the rank of C for its degrees of freedom.
laws::LawPointer score_sums_law(const CheckedDesign& design);
std::string_view score_sums_need(const CheckedDesign& design);

/// Completes a definition that has only its names, hypotheses and `scores`. The test is of Q, for
/// independent groups or within strata.
Definition score_test(Definition definition);

}  // namespace exactrank::kernels
