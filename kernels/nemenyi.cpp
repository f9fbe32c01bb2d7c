// The range of the rank sums, max S_j − min S_j.
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {

Definition nemenyi() {
  return {
      .info = {.name = "nemenyi",
               .title = "Wilcoxon-Nemenyi-McDonald-Thompson",
               .symbol = "R",
               .purpose = "Which pairs of treatments differ within blocks?",
               .shape = Shape::blocks,
               .pairs = Pairs::all,
               .definition =
                   "R is the difference between two treatments' sums of ranks within blocks."},
      .hypotheses = {.two_sided =
                         "for each pair, one treatment tends to give larger values within blocks"},
      .most_groups = most_compared_groups,
      .kernel =
          [](const CheckedDesign& design) {
            return largest_difference_kernel(design, Pairs::all, Rational(1, 2));
          },
      .law =
          [](const CheckedDesign& design) {
            return laws::range_law(design.groups(), block_rank_deviation(design));
          },
  };
}

}  // namespace exactrank::kernels
