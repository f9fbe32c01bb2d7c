// The largest |z|, or z, of a treatment against the control, from the joint ranks.
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {

Definition dunn_control() {
  using enum Alternative;
  return {
      .info = {.name = "dunn-control",
               .title = "Dunn many-to-one",
               .symbol = "z",
               .purpose = "Which treatments differ from a control, by their joint ranks?",
               .pairs = Pairs::against_control,
               .alternatives = {two_sided, greater, less},
               .has_control = true,
               .definition =
                   "z is a treatment's mean rank less the control's, over its standard error.",
               .has_one_sided_form = true},
      .hypotheses = steel().hypotheses,
      .size_order = SizeOrder::control_first,
      .most_groups = most_compared_groups,
      .kernel =
          [](const CheckedDesign& design) {
            return standardised_kernel(design, Pairs::against_control);
          },
      .law = against_control_law,
      .pair_law = dunn().pair_law,
  };
}

}  // namespace exactrank::kernels
