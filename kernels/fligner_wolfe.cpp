// FW = R_2 + … + R_k: the rank sum of all the treatments against the control.
#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {
namespace {

int treated_count(const CheckedDesign& design) {
  return design.layout.blocks.front().size() - design.sizes().front();
}

Rational treated_mean(const CheckedDesign& design) {
  return {treated_count(design) * (design.observations() + 1), 2};
}

}  // namespace

Definition fligner_wolfe() {
  using enum Alternative;
  return {
      .info =
          {.name = "fligner-wolfe",
           .title = "Fligner-Wolfe",
           .symbol = "FW",
           .purpose = "Do the treatments, together, exceed a control?",
           .alternatives = {greater, less},
           .has_control = true,
           .definition =
               "FW is the sum of the ranks of all the groups but the first, which is the control."},
      .hypotheses = {.greater = "values tend to be higher for the treatments than for the control",
                     .less = "values tend to be lower for the treatments than for the control"},
      .size_order = SizeOrder::control_first,
      .kernel =
          [](const CheckedDesign& design) {
            Counts treated(design.groups(), 1);
            treated[0] = 0;
            return linear_kernel(design, Form::of_rank_sums(treated), treated_mean(design),
                                 {{design.sizes().front(), treated_count(design)}});
          },
      .law =
          [](const CheckedDesign& design) {
            return linear_law(design, treated_mean(design),
                              rank_sum_variance(design, treated_count(design)));
          },
  };
}

}  // namespace exactrank::kernels
