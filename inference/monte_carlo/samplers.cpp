#include "inference/monte_carlo/samplers.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "inference/monte_carlo/monte_carlo.hpp"

namespace exactrank::inference {
namespace {

double draw_operations(const engine::Kernel& kernel) {
  constexpr double judging = 5;
  return engine::LaneOperations(kernel).shuffle + judging;
}

}  // namespace

Samplers::Samplers(const engine::Kernel& kernel, const engine::Precision& precision)
    : kernel_(&kernel), precision_(&precision), each_(draw_operations(kernel)) {}

// The 99% interval is about 2.58 standard errors on either side.
double Samplers::draws_at(double log_p) const {
  return std::expm1(-log_p) * std::pow(2.6 / error_at(log_p), 2);
}

double Samplers::least_shuffled() {
  if (kernel_->layout().squared_scores() == 0) return 0;
  double p = always_shuffled;
  // On public data, near tails take about a quarter of the tempering that is estimated.
  while (4 * operations_of(draws_at(std::log(p))) < tempering_at(std::log(p)).operations())
    p /= 1.5;
  const engine::Cost least = tempering()(std::log(std::min(p, 1 / most_draws())), 1);
  const bool fits =
      least.operations() <= precision_->most_operations && least.bytes <= precision_->most_bytes;
  return fits ? p : 0;
}

engine::Cost precise_cost(const engine::Job& job, const engine::Precision& precision,
                          std::span<const double> log_tails) {
  const engine::Question& question = job.question;
  std::vector<double> logs(log_tails.begin(), log_tails.end());
  for (const Rational& alpha : question.alphas) {
    if (question.thresholds.empty() || to_double(alpha) < always_shuffled)
      logs.push_back(engine::log_of(alpha));
  }
  Samplers samplers(*job.kernel, precision);
  const bool all_usual = logs.empty() || std::ranges::min(logs) >= std::log(always_shuffled);
  const double least_p = all_usual ? 0 : samplers.least_shuffled();
  const bool tempers = least_p > 0 && std::ranges::min(logs) < std::log(least_p);
  double draws = 2 * engine::HitCounts::pilot_draws;
  engine::Cost tempering;
  for (const double log_p : logs) {
    if (!tempers || log_p >= std::log(always_shuffled)) {
      draws = std::max(draws, std::min(samplers.draws_at(log_p), 1e30));
    } else if (const engine::Cost own = samplers.tempering_at(log_p);
               own.operations() > tempering.operations()) {
      tempering = own;
    }
  }
  return engine::Cost{.parallel = samplers.operations_of(draws),
                      .serial = 1e6 + samplers.operations_of(engine::HitCounts::pilot_draws),
                      .bytes = 2 * engine::LaneOperations(*job.kernel).bytes}
      .then(tempering);
}

}  // namespace exactrank::inference
