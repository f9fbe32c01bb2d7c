// A value is its own score, as the decimal that it is written as (Fisher, 1935; Pitman, 1937).
#include <utility>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition fisher_pitman() {
  return score_test({
      .info = {.name = "fisher-pitman",
               .alias = "permutation",
               .title = "Fisher-Pitman",
               .purpose = "Do groups, or pairs, differ in their means?",
               .needs_values = true,
               .definition = "Q is the squared length of the groups' sums of the values "
                             "themselves, measured by their covariance."},
      .hypotheses = {.two_sided = "at least one group has a larger mean than another",
                     .greater = "the mean is higher for the first group than for the second",
                     .less = "the mean is lower for the first group than for the second"},
      .scores =
          [](const ValueRuns& runs) {
            std::vector<double> values;
            for (const ValueRun& run : runs) values.push_back(run.value);
            values.push_back(1);
            FineScores scores{engine::whole_decimals(values)};
            scores.divisor = std::move(scores.numerators.back());
            scores.numerators.pop_back();
            return scores;
          },
  });
}

}  // namespace exactrank::kernels
