// The method `numerical`: the permutation probability in floating point, with its error.
#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>
#include <optional>
#include <string>

#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/methods.hpp"
#include "platform/processor.hpp"

namespace exactrank::inference {
namespace {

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

NullAttempt tried_at_once(const engine::Route& route, const Problem& problem,
                          std::size_t query) try {
  const platform::StandardFloatingPoint standard;
  const engine::Job job = problem.job(query);
  const SharedNull null = std::make_shared<NumericalDistribution>(
      job.question, route.solve(job, engine::Context{problem.resources.get()}.alone(0)));
  return {{std::string(route.name), route.cost(job),
           [query, null](const engine::Context& context, const TakeNull& deliver) {
             context.advance(1);
             deliver(query, null);
           }}};
} catch (const LimitExceeded&) {
  return {};
}

}  // namespace

NullAttempt plan_route(const engine::Route& route, const Problem& problem, std::size_t query) {
  if (problem.whole() || !route.serves(*problem.job(query).kernel)) return {};
  if (route.is_instant && method_asked(problem.options(), Method::exact) != Method::numerical)
    return tried_at_once(route, problem, query);
  return {{std::string(route.name), route.cost(problem.job(query)),
           [route, &problem, query](const engine::Context& context, const TakeNull& deliver) {
             const engine::Job job = problem.job(query);
             deliver(query, std::make_shared<NumericalDistribution>(
                                job.question, route.solve(job, context.alone(1))));
           }}};
}

}  // namespace exactrank::inference
