// The method `numerical`: the permutation probability in floating point, with its error.
#include "engine/numerical/numerical.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "inference/method.hpp"
#include "platform/processor.hpp"

namespace exactrank::inference {
namespace {

/// Beyond a second or so, a simulation's two digits are worth more than the wait for six. This also
/// leaves the simulation its work, if the frequencies do not settle.
constexpr double quick_spectrum_operations = 1e9;

/// The error takes in the rounding of p and of its logarithm to doubles.
Tail numerical_tail(const engine::BoundedTail& tail, bool estimated) {
  const platform::StandardFloatingPoint standard;
  const bool certain = tail.relative_error == 0 && (tail.log_p == 0 || std::isinf(tail.log_p));
  return {.p = static_cast<double>(std::exp(tail.log_p)),
          .log10_p = static_cast<double>(tail.log_p / std::numbers::ln10_v<engine::Real>),
          .method = Method::numerical,
          .relative_error =
              certain ? 0 : tail.relative_error + 0x1p-52 * (1 - static_cast<double>(tail.log_p)),
          .error_estimated = estimated};
}

class NumericalDistribution final : public NullDistribution {
 public:
  NumericalDistribution(engine::Question question, engine::NumericalAnswer answer)
      : NullDistribution(Method::numerical),
        question_(std::move(question)),
        answer_(std::move(answer)) {}

  [[nodiscard]] Tail tail_at(const Value& x) const override { return tail_of(point_at(x).tail); }

  [[nodiscard]] PValue pvalue(const Rational& x, const Rational& /*margin*/) const override {
    const engine::NumericalAnswer::Point& point = point_at(x);
    PValue result{tail_of(point.tail)};
    if (point.value) result.value = point.value->to_double();
    if (point.below) result.just_below = {tail_of(point.below_tail), point.below->to_double()};
    return result;
  }

  [[nodiscard]] std::optional<Boundary> boundary(const Rational& alpha) const override {
    const engine::NumericalAnswer::Point& point =
        answer_.criticals.at(place_in(question_.alphas, alpha));
    if (!point.value) return {};
    return Boundary{*point.value, tail_of(point.tail), point.below, point.cautious};
  }

 private:
  [[nodiscard]] Tail tail_of(const engine::BoundedTail& tail) const {
    return numerical_tail(tail, answer_.estimated);
  }
  [[nodiscard]] const engine::NumericalAnswer::Point& point_at(const Value& x) const {
    return answer_.thresholds.at(place_in(question_.thresholds, x));
  }

  engine::Question question_;
  engine::NumericalAnswer answer_;
};

class NumericalPlan final : public MethodPlan {
 public:
  explicit NumericalPlan(Problem& problem) : problem_(&problem) {
    may_overrun = true;
    std::set<std::string_view> routes;
    for (std::size_t i = 0; i < problem.queries.size(); ++i) {
      const engine::Job job = problem.job(i);
      cost.then(engine::numerical_cost(job));
      routes.insert(engine::numerical_route(*job.kernel).value());
    }
    algorithm = engine::joined(routes);
    const std::string obstacle = engine::obstacle_to(cost, problem.resources);
    quick = obstacle.empty() && cost.operations() <= 0.8 * problem.operations_left();
    // Seeded shuffles keep their digits, so a way that came later does not take their place.
    if (!problem.has_product_form())
      quick = quick &&
              (cost.operations() <= quick_spectrum_operations ||
               problem.job(0).kernel->traits().squared_sum) &&
              !has_fixed_draws(problem.options());
    if (!obstacle.empty())
      refusal = problem.refusal("the numerical method", obstacle, "the method monte-carlo");
  }

  void run(const engine::Context& context, const TakeNull& deliver) override {
    const std::size_t count = problem_->queries.size();
    for (std::size_t i = 0; i < count; ++i) {
      const engine::Job job = problem_->job(i);
      deliver(i, std::make_shared<NumericalDistribution>(
                     job.question, engine::solve_numerically(
                                       job, context.alone(1.0 / static_cast<double>(count)))));
    }
  }

 private:
  const Problem* problem_;
};

std::string objection_to_numerical(const Problem& problem) {
  if (problem.whole())
    return "the method numerical gives tails and critical values, not a list of counts; ask for a "
           "table or a p-value";
  for (std::size_t i = 0; i < problem.queries.size(); ++i) {
    if (engine::numerical_route(*problem.job(i).kernel)) continue;
    return engine::text("the method numerical has no way to find ", problem.definition.info.name,
                        " on this design; use the method exact, or monte-carlo with a precision");
  }
  return {};
}

}  // namespace

MethodDefinition numerical() {
  return {.name = "numerical",
          .preference = 1,
          .objection = objection_to_numerical,
          .plan = make_plan<NumericalPlan>};
}

}  // namespace exactrank::inference
