#include "kernels/formulas/hazards.hpp"

#include <numeric>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::kernels {

FineScores log_rank_scores(const ValueRuns& runs) {
  constexpr std::size_t longest_divisor = 1500;
  constexpr int rounded_bits = 100;
  constexpr int lost_bits = 25;  // A score sums fewer than 2^25 rounded terms.
  const int size = size_of(runs);
  FineScores scores;
  for (int at_risk = size; const ValueRun& run : runs) {
    if (!run.censored)
      scores.divisor *= at_risk / std::gcd(at_risk, static_cast<int>(scores.divisor % at_risk));
    at_risk -= run.length;
    if (engine::bit_length(scores.divisor) <= longest_divisor) continue;
    scores = {{}, BigInt(1) << rounded_bits, rounded_bits - lost_bits};
    break;
  }
  BigInt hazard;
  for (int at_risk = size; const ValueRun& run : runs) {
    if (!run.censored) hazard += scores.divisor * run.length / at_risk;
    scores.numerators.push_back(run.censored ? hazard : hazard - scores.divisor);
    at_risk -= run.length;
  }
  return scores;
}

}  // namespace exactrank::kernels
