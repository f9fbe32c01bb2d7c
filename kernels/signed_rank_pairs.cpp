// A two-sided signed-rank test of every pair of treatments, on the blocks that hold both, adjusted
// for their number. It has no null distribution of its own.
#include "kernels/definition.hpp"

namespace exactrank::kernels {

Definition signed_rank_pairs() {
  return {
      .info = {.name = "signed-rank-pairs",
               .title = "Pairwise signed-rank",
               .symbol = "V - mean",
               .purpose = "Which pairs differ within blocks, by Holm or Bonferroni?",
               .shape = Shape::incomplete_blocks,
               .pairs = Pairs::all,
               .needs_values = true},
      .hypotheses = nemenyi().hypotheses,
      .procedure = Procedure::pairwise_rank_tests,
      .most_groups = most_compared_groups,
      .pair_test = Statistic::signed_rank,
      .adjustment = Adjustment::holm,
  };
}

}  // namespace exactrank::kernels
