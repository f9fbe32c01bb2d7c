// The distribution of plain shuffles, in which p = (hits + 1)/(draws + 1).
#include <boost/math/special_functions/beta.hpp>

#include <cstdint>
#include <memory>
#include <optional>

#include "engine/arithmetic/numbers.hpp"
#include "inference/monte_carlo/monte_carlo.hpp"

namespace exactrank::inference {
namespace {

/// The level that the share of hits must meet, for (hits + 1)/(draws + 1) to meet alpha.
Rational share_of_hits(const Rational& alpha, const BigInt& draws) {
  return (alpha * (draws + 1) - 1) / Rational(draws);
}

engine::Question in_shares_of_hits(engine::Question question, std::uint64_t draws) {
  for (Rational& alpha : question.alphas) alpha = share_of_hits(alpha, draws);
  return question;
}

/// With Clopper and Pearson's interval.
Simulation simulation_of(std::uint64_t hits, std::uint64_t draws, std::uint64_t seed) {
  Simulation simulation{
      .hits = hits, .draws = draws, .seed = seed, .confidence = engine::confidence};
  const double side = (1 - simulation.confidence) / 2;
  const auto in = static_cast<double>(hits);
  const auto out = static_cast<double>(draws - hits);
  if (in > 0) simulation.low = boost::math::ibeta_inv(in, out + 1, side);
  if (out > 0) simulation.high = boost::math::ibetac_inv(in + 1, out, side);
  return simulation;
}

}  // namespace

Tail shuffled_tail(std::uint64_t hits, std::uint64_t draws, std::uint64_t seed) {
  const double p = engine::ratio(BigInt(hits) + 1, BigInt(draws) + 1);
  const Simulation simulation = simulation_of(hits, draws, seed);
  return {.p = p,
          .log10_p = engine::log10_ratio(BigInt(hits) + 1, BigInt(draws) + 1),
          .method = Method::monte_carlo,
          .simulation = simulation,
          .relative_error = (simulation.high - simulation.low) / (2 * p)};
}

ShuffledDistribution::ShuffledDistribution(const engine::Job& job, std::uint64_t draws,
                                           std::uint64_t seed, const engine::Context& context)
    : CountedDistribution(
          Method::monte_carlo,
          std::make_shared<engine::Answer>(engine::count_shuffles(
              {job.kernel, in_shares_of_hits(job.question, draws)}, draws, seed, context))),
      seed_(seed) {}

Tail ShuffledDistribution::tail_of(const BigInt& hits) const {
  return shuffled_tail(static_cast<std::uint64_t>(hits), static_cast<std::uint64_t>(answer().total),
                       seed_);
}

std::optional<Boundary> ShuffledDistribution::boundary(const Rational& alpha) const {
  return CountedDistribution::boundary(share_of_hits(alpha, answer().total));
}

}  // namespace exactrank::inference
