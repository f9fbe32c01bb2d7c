// max S_j − min S_j, where S_j is a rank sum over the number of replicates: Nemenyi's statistic,
// kernel and law, on cells of any one size.
#include "kernels/definition.hpp"

namespace exactrank::kernels {

Definition mack_skillings_pairs() {
  Definition definition = nemenyi();
  definition.info = {
      .name = "mack-skillings-pairs",
      .title = "Mack-Skillings all-pairs",
      .symbol = "R",
      .purpose = "Which pairs differ within replicated blocks?",
      .shape = Shape::replicated_blocks,
      .pairs = Pairs::all,
      .definition =
          "R is the difference between two treatments' rank sums, over the replicates in a cell."};
  return definition;
}

}  // namespace exactrank::kernels
