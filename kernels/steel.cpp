// The largest |z|, or z, of a treatment against the control, each pair ranked by itself
// (Steel, 1959).
#include "kernels/formulas/mean_ranks.hpp"
#include "kernels/formulas/pair_maximum.hpp"

namespace exactrank::kernels {

Definition steel() {
  using enum Alternative;
  return {
      .info = {.name = "steel",
               .title = "Steel",
               .symbol = "z",
               .purpose = "Which treatments differ from a control?",
               .pairs = Pairs::against_control,
               .alternatives = {two_sided, greater, less},
               .has_control = true,
               .definition =
                   "z is a treatment's Mann-Whitney count over the control, in standard units.",
               .has_one_sided_form = true},
      .hypotheses = damico_wolfe().hypotheses,
      .size_order = SizeOrder::control_first,
      .most_groups = most_compared_groups,
      .kernel =
          [](const CheckedDesign& design) {
            return pair_maximum_kernel(design, Pairs::against_control, !design.one_sided);
          },
      .law = against_control_law,
  };
}

}  // namespace exactrank::kernels
