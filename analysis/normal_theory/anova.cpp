// Fisher's analysis of variance.
#include "analysis/normal_theory/pooled.hpp"

namespace exactrank::kernels {

Definition anova() {
  return {
      .info = {.name = "anova",
               .title = "Analysis of variance",
               .symbol = "F",
               .purpose = "Normal theory: do the means differ?",
               .needs_values = true,
               .takes_blocks = true},
      .hypotheses = {.two_sided = "at least two groups have different means"},
      .procedure = Procedure::anova,
      .law =
          [](const CheckedDesign& design) {
            return laws::f_law(design.groups() - 1, pooled_df(design));
          },
  };
}

}  // namespace exactrank::kernels
