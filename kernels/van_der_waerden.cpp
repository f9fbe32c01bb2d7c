// The ranks become normal quantiles, which loses nothing to the t test on normal data (van der
// Waerden, 1952).
#include "kernels/formulas/normal_scores.hpp"
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition van_der_waerden() {
  return score_test({
      .info = {.name = "van-der-waerden",
               .alias = "normal-scores",
               .title = "van der Waerden",
               .purpose = "Do groups of nearly normal data differ?",
               .definition = "Q is the squared length of the groups' sums of the normal quantiles "
                             "of r/(N+1), measured by their covariance."},
      .hypotheses = of_location,
      .scores =
          [](const ValueRuns& runs) { return average_scores(runs, normal_scores(size_of(runs))); },
  });
}

}  // namespace exactrank::kernels
