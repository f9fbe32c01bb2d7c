// A value scores its squared distance from the middle rank (Mood, 1954).
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition mood() {
  return score_test({
      .info = {.name = "mood",
               .title = "Mood",
               .purpose = "Do groups with equal centres differ in spread, by their squared ranks?",
               .compares_spread = true,
               .definition = "Q is the squared length of the groups' sums of the squared distances "
                             "from the middle rank, measured by their covariance."},
      .hypotheses = of_spread,
      .scores =
          [](const ValueRuns& runs) {
            FineScores scores =
                average_scores(runs, [](int r, int n) { return pow(BigInt(2 * r - n - 1), 2); });
            scores.divisor *= 4;
            return scores;
          },
      .remark = "This is Mood's test of spread. His test of medians is called median.",
  });
}

}  // namespace exactrank::kernels
