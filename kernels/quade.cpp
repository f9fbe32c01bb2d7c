// F = (n − 1)B/(A − B) is the two-way F ratio of the scores, once each block's are multiplied by
// the rank of its range (Quade, 1979).
#include <vector>

#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {

Definition quade() {
  return {
      .info = {.name = "quade",
               .title = "Quade",
               .symbol = "F",
               .purpose = "Do treatments differ, where wide blocks count for more?",
               .shape = Shape::blocks,
               .needs_values = true,
               .definition = "F is the treatments' F ratio of the ranks within blocks, each block "
                             "weighted by the rank of its range."},
      .hypotheses = friedman().hypotheses,
      .ranks_ranges = true,
      .needs = needs_residual,
      .kernel = f_ratio_kernel,
      .law =
          [](const CheckedDesign& design) {
            return laws::f_law(design.groups() - 1, static_cast<double>(residual_df(design)));
          },
      .measures = [](const CheckedDesign& design, double f) -> std::vector<Measure> {
        return {{"partial_eta_squared", 1 / (1 + static_cast<double>(design.blocks() - 1) / f)}};
      },
  };
}

}  // namespace exactrank::kernels
