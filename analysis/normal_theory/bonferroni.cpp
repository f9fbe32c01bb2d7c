// Pooled two-sided t tests, each at alpha over the number of pairs.
#include "analysis/normal_theory/pooled.hpp"

namespace exactrank::kernels {

Definition bonferroni() {
  return {
      .info = {.name = "bonferroni",
               .title = "Bonferroni t",
               .symbol = "t",
               .purpose = "Normal theory: which means differ, by pooled t tests?",
               .pairs = Pairs::all,
               .needs_values = true,
               .takes_blocks = true},
      .hypotheses = tukey().hypotheses,
      .procedure = Procedure::pooled_comparisons,
      .most_groups = most_compared_groups,
      .law =
          [](const CheckedDesign& design) {
            return laws::bonferroni_t_law(design.groups() * (design.groups() - 1.0) / 2,
                                          pooled_df(design));
          },
  };
}

}  // namespace exactrank::kernels
