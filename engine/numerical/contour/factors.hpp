// The kinds of factor.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "engine/model/two_samples.hpp"
#include "engine/numerical/contour/factor.hpp"

namespace exactrank::engine {

/// The excess of a two-sample rank sum, with any ties. `samples` outlives the factor.
std::unique_ptr<Factor> rank_sum_factor(const TwoSamples& samples);

/// The same without ties, from its closed form; m ≤ n.
std::unique_ptr<Factor> q_binomial_factor(QBinomial sizes);
/// From this m on, that factor bounds its decay by independent inclusions, at a cost for each
/// value. A smaller sample's bound would be below e^−m, and hardly more than its slack.
inline constexpr int least_included_sample = 8;

/// The sum of `repeat` counts that each take the value i with the chance `chances[i]`. Only
/// `with_decay` does it bound itself between frequencies, at the cost of a Fourier transform.
std::unique_ptr<Factor> polynomial_factor(std::vector<Real> chances, int repeat, bool with_decay);

/// So many pairs have this score, which counts with the chance ½.
struct SignedRun {
  std::int64_t score;
  int length;
};
/// The sum of the scores that count. The runs ascend.
std::unique_ptr<Factor> signs_factor(std::vector<SignedRun> runs);

}  // namespace exactrank::engine
