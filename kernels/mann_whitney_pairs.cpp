// A two-sided Mann-Whitney test of every pair, adjusted for their number. It has no null
// distribution of its own.
#include "kernels/definition.hpp"

namespace exactrank::kernels {

Definition mann_whitney_pairs() {
  return {
      .info = {.name = "mann-whitney-pairs",
               .title = "Pairwise Mann-Whitney",
               .symbol = "U - mean",
               .purpose = "Which pairs differ, by Bonferroni or Holm?",
               .pairs = Pairs::all},
      .hypotheses = steel_dwass().hypotheses,
      .procedure = Procedure::pairwise_rank_tests,
      .most_groups = most_compared_groups,
      .pair_test = Statistic::mann_whitney,
  };
}

}  // namespace exactrank::kernels
