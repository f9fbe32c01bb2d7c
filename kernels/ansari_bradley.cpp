// The value at position r of N scores min(r, N + 1 − r), so values near the middle score high, and
// a group with a small spread has a large sum (Ansari and Bradley, 1960).
#include <algorithm>

#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition ansari_bradley() {
  return score_test({
      .info = {.name = "ansari-bradley",
               .title = "Ansari-Bradley",
               .purpose = "Do groups with equal centres differ in spread?",
               .compares_spread = true,
               .definition = "Q is the squared length of the groups' sums of the scores min(r, "
                             "N+1−r), measured by their covariance."},
      .hypotheses = {.two_sided = "at least one group is more spread out than another",
                     .greater =
                         "values are less spread out for the first group than for the second",
                     .less = "values are more spread out for the first group than for the second"},
      .scores =
          [](const ValueRuns& runs) {
            return average_scores(runs,
                                  [](int r, int n) { return BigInt(std::min(r, n + 1 - r)); });
          },
      .scores_narrowness = true,
  });
}

}  // namespace exactrank::kernels
