// The largest difference of two groups' mean ranks, in units of its standard error.
#pragma once

#include "kernels/definition.hpp"

namespace exactrank::kernels {

/// Dunn's z, with the variance of all the ranks. Against a control, it may be one-sided.
KernelPointer standardised_kernel(const CheckedDesign& design, Pairs pairs);

/// Conover's t, with the variance that the groups leave, on this many degrees of freedom.
KernelPointer studentized_kernel(const CheckedDesign& design, const BigInt& df);

/// The large-sample law of the largest z against a control.
laws::LawPointer against_control_law(const CheckedDesign& design);

}  // namespace exactrank::kernels
