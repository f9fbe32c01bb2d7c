// Simulation to a stated precision: plain shuffles while p is large, and tempering beyond.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/simulation/lanes/chains.hpp"
#include "engine/simulation/tempering/tempering.hpp"
#include "inference/monte_carlo/monte_carlo.hpp"

namespace exactrank::inference {
namespace {

using engine::HitCounts;

/// At about this p, shuffles and tempering take equally long for the same error.
constexpr double least_shuffled_p = 0.009;
/// Beside a p, the level of a critical value gets no more work than this, and states its error.
constexpr double side_operations = 4e8;

/// The 99% interval is about 2.58 standard errors on either side.
double draws_for(double p, double relative_error) {
  return (1 - p) / p * std::pow(2.6 / relative_error, 2);
}

double draw_operations(const engine::Kernel& kernel) {
  constexpr double judging = 5;
  return engine::LaneOperations(kernel).shuffle + judging;
}

/// The wider side of the interval, over p.
double error_of(const Tail& tail) {
  if (tail.simulation->tempered) return *tail.relative_error;
  return std::max(tail.simulation->high / tail.p - 1, 1 - tail.simulation->low / tail.p);
}

Tail tempered_tail(const engine::TemperedTail& found, std::uint64_t seed) {
  Tail tail = tail_from_log(found.log_p, Method::monte_carlo);
  const double error = found.relative_error;
  tail.simulation = {.hits = found.hits,
                     .draws = found.looks,
                     .seed = seed,
                     .low = found.hits == 0 ? 0 : tail.p * std::max(0.0, 1 - error),
                     .high = std::min(1.0, tail.p * (1 + error)),
                     .confidence = engine::confidence,
                     .tempered = true};
  tail.relative_error = found.hits == 0 ? std::max(1.0, error) : error;
  return tail;
}

/// Holds the answers to one question.
class PreciseDistribution final : public NullDistribution {
 public:
  PreciseDistribution() : NullDistribution(Method::monte_carlo) {}

  [[nodiscard]] Tail tail_at(const Value& x) const override { return tails.at(x); }
  [[nodiscard]] std::optional<Boundary> boundary(const Rational& alpha) const override {
    return boundaries.at(alpha);
  }

  /// Estimates from different draws can be out of order. The lower one then serves for both: its
  /// error is at most the larger of their errors.
  void put_in_order() {
    const Tail* before = nullptr;
    for (auto& [x, tail] : tails) {
      if (before != nullptr && is_smaller(*before, tail)) tail = *before;
      before = &tail;
    }
  }

  std::map<Value, Tail, std::less<>> tails;
  std::map<Rational, std::optional<Boundary>> boundaries;
};

std::optional<Boundary> shuffled_boundary(const HitCounts& counts, const Rational& alpha,
                                          std::uint64_t seed) {
  const std::vector<Value>& values = counts.thresholds().exact;
  const Rational most = alpha * (counts.draws() + 1) - 1;
  const auto rare = std::ranges::partition_point(
      counts.hits(), [&most](std::uint64_t hits) { return hits > most; });
  const std::size_t t = rare - counts.hits().begin();
  if (t == values.size() || *rare == 0) return {};
  return Boundary{values[t], shuffled_tail(*rare, counts.draws(), seed),
                  t == 0 ? values[t] - Rational(1) : values[t - 1]};
}

/// Answers what shuffles answer best, and returns the rest of the question.
engine::Question shuffle_for(const engine::Job& job, const engine::Precision& precision,
                             std::uint64_t seed, const engine::Context& context,
                             PreciseDistribution& result) {
  const double each = draw_operations(*job.kernel);
  const double most_draws = precision.most_operations / each;
  const double most_level_draws =
      job.question.thresholds.empty() ? most_draws : side_operations / each;
  HitCounts counts(*job.kernel, seed, context.part(0.01));

  // Where no swap can change anything, a tail is 0 or 1, and tempering has nowhere to go.
  const bool frozen = job.kernel->layout().squared_scores() == 0;
  engine::Question own;
  engine::Question rest;
  for (const Value& x : job.question.thresholds)
    (frozen || !precision.may_temper || counts.pilot_tail(x) >= least_shuffled_p ? own : rest)
        .thresholds.push_back(x);
  for (const Rational& alpha : job.question.alphas)
    (frozen || to_double(alpha) >= least_shuffled_p ? own : rest).alphas.push_back(alpha);
  if (own.thresholds.empty() && own.alphas.empty()) return rest;
  counts.follow(own);

  // The work grows by stages, so that the last is planned from a good estimate.
  constexpr double most_growth = 12;
  double share = rest.thresholds.empty() && rest.alphas.empty() ? 0.99 : 0.3;
  for (double wanted = HitCounts::pilot_draws, draws = 0; wanted > draws;) {
    const double next =
        std::min(wanted, most_growth * std::max<double>(draws, HitCounts::pilot_draws));
    const double part = draws == 0 ? 0 : 0.9 * share * next / wanted;
    counts.draw(next - draws, context.part(part));
    share -= part;
    wanted = draws = static_cast<double>(counts.draws());
    const auto consider = [&](const Tail& tail, double most) {
      const double excess = error_of(tail) / precision.at(tail.log10_p);
      if (excess > 1 && !frozen)
        wanted = std::max(wanted, std::min(most, draws * excess * excess * 1.01));
    };
    for (const Value& x : own.thresholds) {
      const std::uint64_t hits = counts.hits()[counts.thresholds().index_of(x)];
      // Without a hit, more draws are likely only to tighten a bound that is small already.
      consider(result.tails[x] = shuffled_tail(hits, counts.draws(), seed),
               hits == 0 ? most_draws / 4 : most_draws);
    }
    for (const Rational& alpha : own.alphas) {
      if (const auto& found = result.boundaries[alpha] = shuffled_boundary(counts, alpha, seed))
        consider(found->level, most_level_draws);
    }
  }
  return rest;
}

void note_shortfall(const engine::Question& question, const engine::Precision& precision,
                    PreciseDistribution& result) {
  std::vector<Tail> promised;
  for (const auto& [x, tail] : result.tails) promised.push_back(tail);
  for (const auto& [alpha, found] : result.boundaries) {
    if (found && question.thresholds.empty()) promised.push_back(found->level);
  }
  if (std::erase_if(promised, [](const Tail& tail) { return tail.simulation->hits == 0; }) > 0) {
    result.notes.emplace_back(
        "The simulation never reached the value, so it gives only a bound on p.");
  }
  const auto excess = [&precision](const Tail& tail) {
    return error_of(tail) / precision.at(tail.log10_p);
  };
  const auto worst = std::ranges::max_element(promised, {}, excess);
  if (worst == promised.end() || excess(*worst) <= 1) return;
  result.notes.push_back(engine::text(
      "The simulation reached its limit of work with a relative error of ",
      std::ceil(1000 * error_of(*worst)) / 1000, ", not ", precision.at(worst->log10_p),
      precision.relative_error ? "." : "; ask for a precision to give it longer."));
}

}  // namespace

engine::Cost precise_cost(const engine::Job& job, const engine::Precision& precision,
                          std::span<const double> log_tails) {
  const engine::Question& question = job.question;
  double draws = 2 * HitCounts::pilot_draws;
  engine::Cost tempering;
  const auto add = [&](double own_log_p) {
    const double error = precision.at(own_log_p / std::numbers::ln10);
    if (own_log_p >= std::log(least_shuffled_p)) {
      draws = std::max(draws, draws_for(std::exp(own_log_p), error));
    } else if (const engine::Cost own = engine::tempering_cost(*job.kernel, own_log_p, error);
               own.operations() > tempering.operations()) {
      tempering = own;
    }
  };
  std::ranges::for_each(log_tails, add);
  for (const Rational& alpha : question.alphas) {
    if (question.thresholds.empty() || to_double(alpha) < least_shuffled_p)
      add(engine::log_of(alpha));
  }
  const double each = draw_operations(*job.kernel);
  return engine::Cost{.parallel = draws * each,
                      .serial = 1e6 + HitCounts::pilot_draws * each,
                      .bytes = 2 * engine::LaneOperations(*job.kernel).bytes}
      .then(tempering);
}

std::optional<engine::Cost> shuffles_only_cost(const engine::Job& job, double most_operations) {
  constexpr double least_draws = 10'000;
  const double each = draw_operations(*job.kernel);
  // The pilot's values are the candidates for a critical value, and it sees none so far out.
  const auto is_far = [](const Rational& alpha) { return to_double(alpha) < least_shuffled_p; };
  if (least_draws * each > most_operations || std::ranges::any_of(job.question.alphas, is_far))
    return {};
  return engine::Cost{.parallel = most_operations,
                      .serial = HitCounts::pilot_draws * each,
                      .bytes = 2 * engine::LaneOperations(*job.kernel).bytes};
}

SharedNull simulate_precisely(const engine::Job& job, const engine::Precision& precision,
                              std::uint64_t seed, const engine::Context& context) {
  const auto result = std::make_shared<PreciseDistribution>();
  const engine::Question rest = shuffle_for(job, precision, seed, context, *result);
  if (!rest.thresholds.empty() || !rest.alphas.empty()) {
    const engine::TemperedAnswer answer =
        engine::temper({job.kernel, rest}, precision, seed, context.part(0.69));
    for (std::size_t i = 0; i < rest.thresholds.size(); ++i)
      result->tails[rest.thresholds[i]] = tempered_tail(answer.tails[i], seed);
    for (std::size_t i = 0; i < rest.alphas.size(); ++i) {
      std::optional<Boundary>& boundary = result->boundaries[rest.alphas[i]];
      if (const auto& found = answer.criticals[i])
        boundary = {found->value, tempered_tail(found->level, seed), found->below};
    }
  }
  result->put_in_order();
  note_shortfall(job.question, precision, *result);
  return result;
}

}  // namespace exactrank::inference
