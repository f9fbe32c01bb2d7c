// A value scores the square of its normal quantile, which loses nothing to the F test of variances
// on normal data (Klotz, 1962).
#include "kernels/formulas/normal_scores.hpp"
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition klotz() {
  return score_test({
      .info = {.name = "klotz",
               .title = "Klotz",
               .purpose = "Do nearly normal groups with equal centres differ in spread?",
               .compares_spread = true,
               .definition = "Q is the squared length of the groups' sums of the squared normal "
                             "quantiles of r/(N+1), measured by their covariance."},
      .hypotheses = of_spread,
      .scores =
          [](const ValueRuns& runs) {
            constexpr int lost_bits =
                4;  // No quantile reaches 6, so an error grows less than 16 times.
            FineScores squares = normal_scores(size_of(runs));
            for (BigInt& score : squares.numerators) score = score * score / squares.divisor;
            squares.good_bits -= lost_bits;
            return average_scores(runs, squares);
          },
  });
}

}  // namespace exactrank::kernels
