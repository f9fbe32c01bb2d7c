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
  PrecisePlan(Problem& problem, const engine::Precision& precision)
      : problem_(&problem), precision_(precision) {
    algorithm = "shuffle, tempering";
    for (std::size_t i = 0; i < problem.queries.size(); ++i) {
      cost.then(precise_cost(problem.job(i), precision_,
                             guess_log_tails(problem.definition, problem.queries[i])));
    }
    const std::string obstacle = engine::obstacle_to(cost, problem.resources);
    quick =
        obstacle.empty() && (precision_.relative_error || cost.operations() <= patient_operations);
    if (!obstacle.empty())
      refusal = problem.refusal("simulating to this precision", obstacle, "a coarser precision");
  }

  /// The cost rests on the large-sample p, which can be far too small for tied or lopsided data. So
  /// where it is too high, plain shuffles go as far as they can, and state the error that they
  /// reach.
  void settle_for_shuffles() {
    const double share = quick_operations / static_cast<double>(problem_->queries.size());
    engine::Cost all;
    for (std::size_t i = 0; i < problem_->queries.size(); ++i) {
      const std::optional<engine::Cost> own = shuffles_only_cost(problem_->job(i), share);
      if (!own) return;
      all.then(*own);
    }
    if (!engine::obstacle_to(all, problem_->resources).empty()) return;
    precision_ = {.most_operations = share, .may_temper = false};
    algorithm = "shuffle";
    cost = all;
    quick = true;
    refusal.clear();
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
  auto plan = std::make_unique<PrecisePlan>(
      problem, engine::Precision{options.precision,
                                 options.precision ? most_asked_operations : patient_operations});
  if (!plan->quick && !options.precision) plan->settle_for_shuffles();
  return plan;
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
  return std::make_unique<PrecisePlan>(problem, precision);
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
