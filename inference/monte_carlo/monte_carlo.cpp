// The method `monte-carlo`: a fixed number of shuffles, or a simulation to a stated precision.
#include "inference/monte_carlo/monte_carlo.hpp"
#include "inference/methods.hpp"
#include "inference/monte_carlo/samplers.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace exactrank::inference {
namespace {

/// An hour or two, for a precision that was asked for.
constexpr double most_asked_operations = 1e13;

Attempt<SharedNull> plan_shuffles(const Problem& problem, std::size_t query) {
  const std::uint64_t draws = problem.options().draws.value_or(default_draws);
  return {.algorithm = "shuffle",
          .cost = engine::shuffling_cost(problem.job(query), draws),
          .run =
              [=, &problem](const engine::Context& context, const TakeNull& deliver) {
                deliver(query,
                        std::make_shared<ShuffledDistribution>(
                            problem.job(query), draws, problem.options().seed, context.alone(1)));
              },
          .stoppable = false,
          .insists = true};
}

// The cost rests on the large-sample p, which can be far too small for tied or lopsided data. So
// unless a precision was asked for, the simulation is taken to stop at its limit of work. It is
// worth more than the large-sample law if 10,000 shuffles fit in that limit.
Attempt<SharedNull> plan_precision(const Problem& problem, std::size_t query,
                                   const Budget& budget) {
  constexpr double least_draws = 10'000;
  const std::optional<double>& asked = problem.options().precision;
  const engine::Job job = problem.job(query);
  const double pilot_keys =
      engine::HitCounts::pilot_draws * engine::LaneOperations(*job.kernel).key;
  const double allowance =
      std::max(0.0, std::min(budget.simulation, operations_left(*problem.resources)) /
                            static_cast<double>(problem.items()) -
                        pilot_keys);
  const engine::Precision precision{
      .relative_error = asked,
      .most_operations = asked ? most_asked_operations : allowance,
      .most_bytes = static_cast<double>(problem.resources->memory().limit()) / 2,
      .least_error = budget.least_error};
  engine::Cost cost =
      precise_cost(job, precision, guess_log_tails(problem.definition, problem.queries[query]));
  if (!asked) {
    const double least = Samplers(*job.kernel, precision).operations_of(least_draws);
    const double most = std::max(least, 0.999 * precision.most_operations);
    cost.parallel = std::clamp(cost.parallel, least, most);
    cost.serial = std::min(cost.serial, most - cost.parallel);
  }
  cost.serial += pilot_keys;
  return {.algorithm = "shuffle, tilting, tempering",
          .cost = cost,
          .run =
              [=, &problem](const engine::Context& context, const TakeNull& deliver) {
                deliver(query, simulate_precisely(problem.job(query), precision,
                                                  problem.options().seed, context.alone(1)));
              },
          .stoppable = false,
          .insists = asked || problem.definition.law == nullptr};
}

}  // namespace

std::vector<double> guess_log_tails(const kernels::Definition& definition, const Query& query) {
  constexpr std::size_t most_guessed = 6;
  std::vector<Value> thresholds = query.question.thresholds;
  if (thresholds.empty()) return {};
  std::ranges::sort(thresholds, std::greater());
  const laws::LawPointer law =
      definition.law == nullptr ? laws::normal_law(0, 1, false) : definition.law(query.design);
  std::vector<double> guesses;
  for (std::size_t i = 0; i < std::min(most_guessed, thresholds.size()); ++i)
    guesses.push_back(law->log_tail(thresholds[i].to_double()));
  if (thresholds.size() > most_guessed) guesses.push_back(std::max(guesses.back(), std::log(1e-3)));
  return guesses;
}

NullAttempt plan_simulation(Problem& problem, std::size_t query, const Budget& budget) {
  const Options& options = problem.options();
  if (problem.whole() && options.precision) {
    throw InvalidInput(
        "a precision is for tails and critical values; for a whole distribution, give a number of "
        "draws");
  }
  const bool by_draws = options.method == Method::monte_carlo || options.draws || problem.whole();
  return by_draws && !options.precision ? plan_shuffles(problem, query)
                                        : plan_precision(problem, query, budget);
}

}  // namespace exactrank::inference
