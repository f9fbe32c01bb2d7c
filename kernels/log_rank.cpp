// A group's scores sum to its expected events less its observed ones, so a high sum is a long life
// (Mantel, 1966; Peto and Peto, 1972).
#include "kernels/formulas/hazards.hpp"
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition log_rank() {
  return score_test({
      .info = {.name = "log-rank",
               .alias = "logrank",
               .title = "Log-rank",
               .purpose = "Do groups differ in their times to an event, some of them censored?",
               .family = Family::times,
               .definition = "Q is the squared length of the groups' sums of expected less "
                             "observed events, measured by their covariance."},
      .hypotheses = of_survival,
      .scores = log_rank_scores,
      .event_weight = [](int /*at_risk*/) { return 1; },
  });
}

}  // namespace exactrank::kernels
