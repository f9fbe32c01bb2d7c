// MS = 12/(k(N+n)) Σ(S_j − (N+n)/2)², where S_j − (N+n)/2 = d_j/2c. Ties do not rescale it.
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {

Definition mack_skillings() {
  return {
      .info = {.name = "mack-skillings",
               .title = "Mack-Skillings",
               .symbol = "MS",
               .purpose = "Do treatments differ within replicated blocks?",
               .shape = Shape::replicated_blocks,
               .definition =
                   "MS = 12/(k(N+n)) Σ (S − (N+n)/2)², for N values in n blocks of k treatments, "
                   "where S is a treatment's rank sum over the replicates in a cell."},
      .hypotheses = friedman().hypotheses,
      .kernel =
          [](const CheckedDesign& design) {
            return sum_of_squares_kernel(
                design, Rational(3, (design.observations() + design.blocks()) * design.groups() *
                                        design.sizes().front()));
          },
      .law = between_groups_law,
  };
}

}  // namespace exactrank::kernels
