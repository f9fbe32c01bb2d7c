// The largest |t| over all pairs, with the residual variance of the ranks within blocks.
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {

Definition conover_blocks() {
  return {
      .info = {.name = "conover-blocks",
               .title = "Conover",
               .symbol = "t",
               .purpose = "Which pairs differ within blocks, by t on their ranks?",
               .shape = Shape::blocks,
               .pairs = Pairs::all,
               .definition = "t is the difference between two treatments' rank sums, over its "
                             "standard error from the ranks' residuals."},
      .hypotheses = nemenyi().hypotheses,
      .most_groups = most_compared_groups,
      .confirmed_by = Statistic::nemenyi,
      .needs = needs_residual,
      .kernel =
          [](const CheckedDesign& design) {
            return studentized_kernel(design, residual_df(design));
          },
      .law =
          [](const CheckedDesign& design) {
            return laws::studentized_law(laws::all_pairs_law(design.sizes()),
                                         static_cast<double>(residual_df(design)));
          },
      .pair_law =
          [](const CheckedDesign& design) {
            return laws::student_law(static_cast<double>(residual_df(design)), true);
          },
  };
}

}  // namespace exactrank::kernels
