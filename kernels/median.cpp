// A value scores 1 if it is in the upper half (Brown and Mood, 1951).
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition median() {
  return score_test({
      .info = {.name = "median",
               .alias = "brown-mood",
               .title = "Brown-Mood median",
               .purpose = "Do groups of heavy-tailed data differ in their medians?",
               .definition = "Q is the squared length of the groups' sums of 1 for each value "
                             "above the median, measured by their covariance."},
      .hypotheses = {.two_sided = "the groups lie differently about their common median",
                     .greater = "values tend to lie higher for the first group than for the "
                                "second, about their common median",
                     .less = "values tend to lie lower for the first group than for the second, "
                             "about their common median"},
      .scores =
          [](const ValueRuns& runs) {
            return average_scores(runs, [](int r, int n) { return BigInt(2 * r > n + 1 ? 1 : 0); });
          },
  });
}

}  // namespace exactrank::kernels
