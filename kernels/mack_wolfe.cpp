// A_p = Σ_{u<v≤p} U(u,v) + Σ_{p≤u<v} U(v,u). Its large-sample law uses the untied variance.
#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {
namespace {

Rational umbrella_mean(const CheckedDesign& design) {
  return {umbrella_form(design.groups(), design.peak - 1).reach(design.sizes()), 2};
}

}  // namespace

Definition mack_wolfe() {
  using enum Alternative;
  return {
      .info = {.name = "mack-wolfe",
               .title = "Mack-Wolfe",
               .symbol = "A",
               .purpose = "Do values rise to a known peak, then fall?",
               .alternatives = {greater, less},
               .needs_peak = true,
               .definition = "A counts the pairs of values from two groups that rise towards the "
                             "peak, on either side of it."},
      .hypotheses = {.greater = "values tend to be higher in the groups nearer to the peak group",
                     .less = "values tend to be lower in the groups nearer to the named group"},
      .size_order = SizeOrder::umbrella,
      .kernel =
          [](const CheckedDesign& design) {
            return linear_kernel(design, umbrella_form(design.groups(), design.peak - 1),
                                 umbrella_mean(design),
                                 umbrella_factors(design.sizes(), design.peak - 1));
          },
      .law =
          [](const CheckedDesign& design) {
            return linear_law(design, umbrella_mean(design),
                              umbrella_variance(design.sizes(), design.peak - 1));
          },
  };
}

}  // namespace exactrank::kernels
