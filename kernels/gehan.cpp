// A time scores those that it surely outlived, less those that surely outlived it (Gehan, 1965;
// Mantel, 1967). Early events weigh the most.
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition gehan() {
  return score_test({
      .info = {.name = "gehan",
               .alias = "gehan-breslow",
               .title = "Gehan",
               .purpose = "Do groups differ early in their censored times to an event?",
               .family = Family::times,
               .definition =
                   "Q is the squared length of the groups' sums of the times that each surely "
                   "outlived, less those that surely outlived it, measured by their covariance."},
      .hypotheses = of_survival,
      .scores =
          [](const ValueRuns& runs) {
            FineScores scores;
            int later = size_of(runs);
            for (int failed = 0; const ValueRun& run : runs) {
              later -= run.length;
              scores.numerators.emplace_back(run.censored ? failed : failed - later);
              if (!run.censored) failed += run.length;
            }
            return scores;
          },
      .event_weight = [](int at_risk) { return at_risk; },
  });
}

}  // namespace exactrank::kernels
