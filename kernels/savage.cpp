// The ranks become the expected order statistics of an exponential sample, less 1 (Savage, 1956).
// They are the log-rank scores of untied events.
#include "kernels/formulas/hazards.hpp"
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition savage() {
  return score_test({
      .info = {.name = "savage",
               .title = "Savage",
               .purpose = "Do groups of nearly exponential data differ?",
               .definition = "Q is the squared length of the groups' sums of the exponential "
                             "scores, measured by their covariance."},
      .hypotheses = of_location,
      .scores =
          [](const ValueRuns& runs) {
            return average_scores(runs, log_rank_scores(ValueRuns(size_of(runs), {1})));
          },
  });
}

}  // namespace exactrank::kernels
