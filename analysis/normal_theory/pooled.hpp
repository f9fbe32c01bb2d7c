// What the normal-theory procedures share.
#pragma once

#include "exactrank/errors.hpp"
#include "kernels/definition.hpp"

namespace exactrank::kernels {

/// The degrees of freedom of the pooled variance: N − k, unless there are blocks.
inline double pooled_df(const CheckedDesign& design) {
  const double df = design.df.value_or(design.layout.observations() - design.groups());
  if (df < 1)
    throw InvalidInput(
        "normal theory needs a group of at least two observations, to estimate the variance");
  return df;
}

}  // namespace exactrank::kernels
