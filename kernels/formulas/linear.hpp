// Statistics that count pairs: mean + form/2; and those that sum over pairs.
#pragma once

#include <vector>

#include "kernels/definition.hpp"

namespace exactrank::kernels {

/// `factors` are those of the untied generating function, if it is a product of q-binomials.
KernelPointer linear_kernel(const CheckedDesign& design, Form form, const Rational& mean,
                            std::vector<engine::QBinomial> factors = {});

/// mean + `unit` · the first of two treatments' rank sum.
KernelPointer paired_kernel(const CheckedDesign& design, const Rational& mean,
                            const Rational& unit);

inline constexpr Hypotheses of_correlation{
    .two_sided = "one variable tends to rise, or to fall, as the other rises",
    .greater = "the two variables tend to rise together",
    .less = "one variable tends to fall as the other rises"};

/// form/√`square`, or 0 if that is 0.
KernelPointer correlation_kernel(const CheckedDesign& design, Form form, const Rational& square,
                                 std::vector<engine::QBinomial> factors = {});

/// The variance of the pairs that rise with the groups less those that fall (Kendall, 1970).
Rational concordance_variance(const CheckedDesign& design);

/// Σ weight over the pairs that differ.
BigInt pair_weights(const CheckedDesign& design);

/// The normal law for such a statistic, two-sided if the design is folded.
laws::LawPointer linear_law(const CheckedDesign& design, const Rational& mean,
                            const Rational& variance);

/// The variance of the rank sum of `chosen` of a one-way design's observations.
Rational rank_sum_variance(const CheckedDesign& design, const BigInt& chosen);

/// The pairs that rise up to group `peak` (from 0) and fall after it; Σ n_u n_v over them is twice
/// the statistic's mean.
Form umbrella_form(int groups, int peak);

/// The untied variance of the count of those pairs.
Rational umbrella_variance(const Counts& sizes, int peak);

/// Their generating function: each side of the peak builds up a group at a time, and the peak is
/// ranked against all the rest.
std::vector<engine::QBinomial> umbrella_factors(const Counts& sizes, int peak);

}  // namespace exactrank::kernels
