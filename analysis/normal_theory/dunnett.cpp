// Pooled t tests of each treatment against the control, referred to their maximum (Dunnett, 1955).
#include "analysis/normal_theory/pooled.hpp"
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {

Definition dunnett() {
  using enum Alternative;
  return {
      .info = {.name = "dunnett",
               .title = "Dunnett",
               .symbol = "t",
               .purpose = "Normal theory: which means differ from a control's?",
               .pairs = Pairs::against_control,
               .alternatives = {two_sided, greater, less},
               .has_control = true,
               .needs_values = true,
               .takes_blocks = true,
               .has_one_sided_form = true},
      .hypotheses = {.two_sided = "for each treatment, its mean differs from the control's",
                     .greater = "for each treatment, its mean exceeds the control's",
                     .less = "for each treatment, its mean is below the control's"},
      .procedure = Procedure::pooled_comparisons,
      .size_order = SizeOrder::control_first,
      .most_groups = most_compared_groups,
      .law =
          [](const CheckedDesign& design) {
            return laws::studentized_law(against_control_law(design), pooled_df(design));
          },
  };
}

}  // namespace exactrank::kernels
