// The largest S_u − S_1 over u ≥ 2, or the largest size of that.
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {

Definition nemenyi_control() {
  using enum Alternative;
  return {
      .info = {.name = "nemenyi-control",
               .title = "Nemenyi-Wilcoxon-Wilcox-Miller",
               .symbol = "R*",
               .purpose = "Which treatments exceed a control within blocks?",
               .shape = Shape::blocks,
               .pairs = Pairs::against_control,
               .alternatives = {greater, less, two_sided},
               .has_control = true,
               .definition = "R* is a treatment's sum of ranks within blocks, less the control's."},
      .hypotheses =
          {.two_sided =
               "for each treatment, it tends to lie above or below the control within blocks",
           .greater = "for each treatment, it tends to exceed the control within blocks",
           .less = "for each treatment, it tends to fall below the control within blocks"},
      .most_groups = most_compared_groups,
      .kernel =
          [](const CheckedDesign& design) {
            return largest_difference_kernel(design, Pairs::against_control, Rational(1, 2));
          },
      .law =
          [](const CheckedDesign& design) {
            return laws::control_law(design.sizes(), block_rank_deviation(design),
                                     design.two_sided);
          },
  };
}

}  // namespace exactrank::kernels
