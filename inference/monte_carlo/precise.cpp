// Simulation to a stated precision: plain shuffles while p is large, and beyond that tilted laws if
// the statistic has them, or else tempering.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/simulation/tempering/tempering.hpp"
#include "engine/simulation/tilting/table_sampler.hpp"
#include "engine/simulation/tilting/union_sampler.hpp"
#include "inference/monte_carlo/monte_carlo.hpp"
#include "inference/monte_carlo/samplers.hpp"

namespace exactrank::inference {
namespace {

using engine::HitCounts;

/// Beside a p, the level of a critical value gets no more work than this, and states its error.
constexpr double side_operations = 1e8;

/// The wider side of the interval, over p.
double error_of(const Tail& tail) {
  if (tail.simulation->weighted()) return *tail.relative_error;
  return std::max(tail.simulation->high / tail.p - 1, 1 - tail.simulation->low / tail.p);
}

/// Keeps only the upper end of the tail's interval.
void make_bound(Tail& tail) {
  tail.simulation->hits = 0;
  tail.simulation->low = 0;
  tail.relative_error = std::max(1.0, *tail.relative_error);
}

Tail weighted_tail(const engine::WeightedTail& found, std::string_view sampler,
                   std::uint64_t seed) {
  Tail tail = tail_from_log(found.log_p, Method::monte_carlo);
  const double error = found.relative_error;
  tail.simulation = {.hits = found.hits,
                     .draws = found.looks,
                     .seed = seed,
                     .low = tail.p * std::max(0.0, 1 - error),
                     .high = std::min(1.0, tail.p * (1 + error)),
                     .confidence = found.steady ? engine::confidence : 0,
                     .sampler = sampler};
  tail.relative_error = error;
  if (found.hits == 0) make_bound(tail);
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
  /// error is at most the larger of their errors. A bound stays a bound.
  void put_in_order() {
    const Tail* before = nullptr;
    for (auto& [x, tail] : tails) {
      if (before != nullptr && is_smaller(*before, tail)) {
        const bool is_bound = tail.simulation->hits == 0;
        tail = *before;
        if (is_bound) make_bound(tail);
      }
      before = &tail;
    }
  }

  std::map<Value, Tail, std::less<>> tails;
  std::map<Rational, std::optional<Boundary>> boundaries;
};

std::optional<Boundary> shuffled_boundary(const HitCounts& counts, const Rational& alpha, bool safe,
                                          std::uint64_t seed) {
  const std::vector<Value>& values = counts.thresholds().exact;
  const Rational most = alpha * (counts.draws() + 1) - 1;
  const auto rare = std::ranges::partition_point(counts.hits(), [&](std::uint64_t hits) {
    if (hits > most || !safe) return hits > most;
    const Tail level = shuffled_tail(hits, counts.draws(), seed);
    return std::lerp(level.p, level.simulation->high, engine::safe_errors) > to_double(alpha);
  });
  const std::size_t t = rare - counts.hits().begin();
  if (t == values.size() || *rare == 0) return {};
  return Boundary{values[t], shuffled_tail(*rare, counts.draws(), seed),
                  t == 0 ? values[t] - Rational(1) : values[t - 1]};
}

/// Answers the thresholds for which tilted laws are the quickest way, and takes them out of the
/// question. Returns the operations that it took.
double tilt_for(engine::Question& question, const engine::Kernel& kernel, const HitCounts& counts,
                Samplers& samplers, const engine::Precision& precision, std::uint64_t seed,
                const engine::Context& context, PreciseDistribution& result) {
  const engine::Path* path = kernel.traits().summary.path.get();
  const bool of_cells = path != nullptr && path->of_cells();
  const double most_tilted = of_cells ? 2 * always_shuffled : 0.05;
  std::vector<Value> rare;
  std::ranges::copy_if(question.thresholds, std::back_inserter(rare),
                       [&](const Value& x) { return counts.pilot_tail(x) < most_tilted; });
  if (kernel.layout().squared_scores() == 0) return 0;
  const auto other_operations = [&samplers](double log_p) {
    return std::min(samplers.operations_of(samplers.draws_at(log_p)),
                    samplers.tempering_at(log_p).operations());
  };
  const engine::UnionAnswer answer =
      of_cells ? engine::sample_tables(*path, rare, precision, seed, context)
               : engine::sample_union(kernel, std::move(rare), precision, other_operations, seed,
                                      context);
  for (const auto& [x, tail] : answer.tails) result.tails[x] = weighted_tail(tail, "tilting", seed);
  std::erase_if(question.thresholds, [&](const Value& x) { return answer.tails.contains(x); });
  return answer.operations;
}

/// Moves the thresholds and alphas that need tempering from the question to the result. Where the
/// pilot is too small to tell, further shuffles do so, for under 1% of what tempering would take.
engine::Question split_off_far(engine::Question& question, HitCounts& counts, Samplers& samplers,
                               const engine::Context& context) {
  const auto is_near = [&](const Value& x) { return counts.pilot_tail(x) >= always_shuffled; };
  const auto is_usual = [](const Rational& alpha) { return to_double(alpha) >= always_shuffled; };
  if (std::ranges::all_of(question.thresholds, is_near) &&
      std::ranges::all_of(question.alphas, is_usual))
    return {};
  const double least_p = samplers.least_shuffled();
  if (least_p == 0) return {};
  constexpr double telling_hits = 20;
  counts.follow({.thresholds = question.thresholds});
  counts.draw(std::min(telling_hits / least_p, samplers.most_draws() / 20), context);
  const auto is_far = [&](const Value& x) {
    const auto hits = static_cast<double>(counts.hits()[counts.thresholds().index_of(x)]);
    return !is_near(x) && hits < least_p * static_cast<double>(counts.draws());
  };
  // Tempering for one tail passes all the larger ones on its way.
  engine::Question far{.safe = question.safe};
  if (std::ranges::any_of(question.thresholds, is_far)) {
    std::ranges::remove_copy_if(question.thresholds, std::back_inserter(far.thresholds), is_near);
    std::erase_if(question.thresholds, std::not_fn(is_near));
  }
  std::ranges::remove_copy_if(question.alphas, std::back_inserter(far.alphas), is_usual);
  std::erase_if(question.alphas, std::not_fn(is_usual));
  return far;
}

/// The pilot's values are the candidates for a critical value, so a small alpha that is not
/// tempered needs a larger pilot.
std::uint64_t pilots_for(const engine::Question& question, Samplers& samplers) {
  if (question.alphas.empty()) return 1;
  const double alpha = to_double(std::ranges::min(question.alphas));
  if (alpha >= always_shuffled || samplers.least_shuffled() > 0) return 1;
  const double draws = std::min({10 / alpha, samplers.most_draws() / 5, 1e6});
  return 1 + static_cast<std::uint64_t>(draws) / HitCounts::pilot_draws;
}

/// Answers the question that `counts` can answer within `most_draws`.
void shuffle_for(const engine::Question& own, HitCounts& counts, const engine::Precision& precision,
                 double most_draws, double most_level_draws, std::uint64_t seed,
                 const engine::Context& context, PreciseDistribution& result) {
  counts.follow(own);

  // The work grows by stages, so that the last is planned from a good estimate.
  constexpr double most_growth = 12;
  double share = 1;
  for (double wanted = HitCounts::pilot_draws, draws = 0; wanted > draws;) {
    const double next =
        std::min(wanted, most_growth * std::max<double>(draws, HitCounts::pilot_draws));
    const double part = draws == 0 ? 0 : 0.9 * share * next / wanted;
    counts.draw(next - draws, context.part(part));
    share -= part;
    wanted = draws = static_cast<double>(counts.draws());
    const auto consider = [&](const Tail& tail, double most) {
      const double excess = error_of(tail) / precision.at(tail.log10_p);
      if (excess > 1) wanted = std::max(wanted, std::min(most, draws * excess * excess * 1.01));
    };
    for (const Value& x : own.thresholds) {
      const std::uint64_t hits = counts.hits()[counts.thresholds().index_of(x)];
      // Without a hit, more draws are likely only to tighten a bound that is small already.
      consider(result.tails[x] = shuffled_tail(hits, counts.draws(), seed),
               hits == 0 ? most_draws / 4 : most_draws);
    }
    for (const Rational& alpha : own.alphas) {
      if (const auto& found = result.boundaries[alpha] =
              shuffled_boundary(counts, alpha, own.safe, seed))
        consider(found->level, most_level_draws);
      // A value that is rare may need more draws to be shown safe.
      if (const auto likely =
              own.safe ? shuffled_boundary(counts, alpha, false, seed) : std::nullopt)
        consider(likely->level, most_level_draws);
    }
  }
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
  if (std::ranges::any_of(promised,
                          [](const Tail& tail) { return tail.simulation->confidence == 0; })) {
    result.notes.emplace_back(
        "The simulation reached its limit of work while a few draws still carried its estimate, so "
        "its interval is only rough, and p may be larger.");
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

SharedNull simulate_precisely(const engine::Job& job, const engine::Precision& precision,
                              std::uint64_t seed, const engine::Context& context) {
  const auto result = std::make_shared<PreciseDistribution>();
  Samplers samplers(*job.kernel, precision);
  const std::uint64_t pilots = pilots_for(job.question, samplers);
  HitCounts counts(*job.kernel, seed, context.part(0.01), pilots);
  engine::Question own = job.question;
  const double tilting =
      tilt_for(own, *job.kernel, counts, samplers, precision, seed, context.part(0), *result);
  const engine::Question rest = split_off_far(own, counts, samplers, context.part(0));
  const bool tempers = !rest.thresholds.empty() || !rest.alphas.empty();
  auto draws = static_cast<double>(pilots * HitCounts::pilot_draws + counts.draws()) +
               tilting / samplers.operations_of(1);
  if (!own.thresholds.empty() || !own.alphas.empty()) {
    // Where no swap can change anything, a tail is 0 or 1, and more draws would tell nothing.
    const bool frozen = job.kernel->layout().squared_scores() == 0;
    const double most_draws = frozen ? 0 : (samplers.most_draws() - draws) * (tempers ? 0.6 : 1);
    const double side_draws = std::min(most_draws, side_operations / samplers.operations_of(1));
    shuffle_for(own, counts, precision, most_draws,
                job.question.thresholds.empty() ? most_draws : side_draws, seed,
                context.part(tempers ? 0.3 : 0.99), *result);
    draws += static_cast<double>(counts.draws());
  }
  if (tempers) {
    engine::Precision left = precision;
    left.most_operations -= samplers.operations_of(draws);
    const engine::TemperedAnswer answer =
        engine::temper({job.kernel, rest}, left, seed, context.part(0.69));
    for (std::size_t i = 0; i < rest.thresholds.size(); ++i)
      result->tails[rest.thresholds[i]] = weighted_tail(answer.tails[i], "tempering", seed);
    for (std::size_t i = 0; i < rest.alphas.size(); ++i) {
      std::optional<Boundary>& boundary = result->boundaries[rest.alphas[i]];
      if (const auto& found = answer.criticals[i])
        boundary = {found->value, weighted_tail(found->level, "tempering", seed), found->below};
    }
  }
  result->put_in_order();
  note_shortfall(job.question, precision, *result);
  return result;
}

}  // namespace exactrank::inference
