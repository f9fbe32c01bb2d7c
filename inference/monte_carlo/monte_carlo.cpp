// The method `monte-carlo`: a fixed number of shuffles, or a simulation to a stated precision.
#include "inference/monte_carlo/monte_carlo.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"

namespace exactrank::inference {
namespace {

/// An hour or two, for a precision that was asked for.
constexpr double most_asked_operations = 1e13;

class ShufflePlan final : public MethodPlan {
 public:
  explicit ShufflePlan(Problem& problem) : problem_(&problem) {
    const std::uint64_t draws = problem.options().draws;
    algorithm = "shuffle";
    for (std::size_t i = 0; i < problem.queries.size(); ++i) {
      cost.then(engine::shuffling_cost(problem.job(i), draws));
    }
    if (const std::string obstacle = engine::obstacle_to(cost, problem.resources);
        !obstacle.empty()) {
      refusal =
          problem.refusal(engine::text("simulating ", draws, " draws"), obstacle, "fewer draws");
    }
  }

  void run(const engine::Context& context, const TakeNull& deliver) override {
    const Options& options = problem_->options();
    const std::size_t count = problem_->queries.size();
    for (std::size_t i = 0; i < count; ++i) {
      deliver(i, std::make_shared<ShuffledDistribution>(
                     problem_->job(i), options.draws, options.seed,
                     context.alone(1.0 / static_cast<double>(count))));
    }
  }

 private:
  const Problem* problem_;
};

class PrecisePlan final : public MethodPlan {
 public:
  /// The cost rests on the large-sample p, which can be far too small for tied or lopsided data. So
  /// a cost beyond the limit of work refuses only a precision that the user `asked` for.
  PrecisePlan(Problem& problem, const engine::Precision& precision, bool asked)
      : problem_(&problem), precision_(precision) {
    algorithm = "shuffle, tempering";
    precision_.most_bytes = static_cast<double>(problem.resources.memory().limit()) / 2;
    if (!asked) precision_.most_operations /= static_cast<double>(problem.queries.size());
    for (std::size_t i = 0; i < problem.queries.size(); ++i) {
      engine::Cost own = precise_cost(problem.job(i), precision_,
                                      guess_log_tails(problem.definition, problem.queries[i]));
      if (!asked) {
        own.parallel = std::min(own.parallel, precision_.most_operations);
        own.serial = std::min(own.serial, precision_.most_operations - own.parallel);
        quick = quick && shuffles_fit(problem.job(i), precision_.most_operations);
      }
      cost.then(own);
    }
    if (const std::string obstacle = engine::obstacle_to(cost, problem.resources);
        !obstacle.empty()) {
      quick = false;
      refusal = problem.refusal("simulating to this precision", obstacle, "a coarser precision");
    }
    // Lanes hold a correlation's sum in a double.
    const engine::Kernel& kernel = *problem.job(0).kernel;
    if (const engine::Form* trend = kernel.traits().summary.trend();
        trend != nullptr && trend->reach(kernel.layout()) >= std::int64_t{1} << 53) {
      quick = false;
      refusal =
          "so many units cannot be simulated to a precision; give a number of draws, or use the "
          "method asymptotic";
    }
  }

  void run(const engine::Context& context, const TakeNull& deliver) override {
    const std::size_t count = problem_->queries.size();
    for (std::size_t i = 0; i < count; ++i) {
      deliver(i, simulate_precisely(problem_->job(i), precision_, problem_->options().seed,
                                    context.alone(1.0 / static_cast<double>(count))));
    }
  }

 private:
  Problem* problem_;
  engine::Precision precision_;
};

std::unique_ptr<MethodPlan> plan_simulation(Problem& problem) {
  const Options& options = problem.options();
  const bool by_draws =
      options.method == Method::monte_carlo || has_fixed_draws(options) || problem.whole();
  if (by_draws && !options.precision) return make_plan<ShufflePlan>(problem);
  if (options.precision) {
    return std::make_unique<PrecisePlan>(
        problem, engine::Precision{options.precision, most_asked_operations}, true);
  }
  return plan_to_precision(problem, {.most_operations = problem.operations_left()});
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

std::unique_ptr<MethodPlan> plan_to_precision(Problem& problem,
                                              const engine::Precision& precision) {
  return std::make_unique<PrecisePlan>(problem, precision, false);
}

MethodDefinition monte_carlo() {
  const auto objection = [](const Problem& problem) -> std::string {
    if (!problem.whole() || !problem.options().precision) return {};
    return "a precision is for tails and critical values; for a whole distribution, give a number "
           "of draws";
  };
  return {.name = "monte-carlo", .preference = 2, .objection = objection, .plan = plan_simulation};
}

}  // namespace exactrank::inference
