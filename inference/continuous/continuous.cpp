// The methods `asymptotic` and `normal-theory`, which both read a statistic's continuous law.
#include "inference/continuous/continuous.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/methods.hpp"

namespace exactrank::inference {
namespace {

/// Returns the least number, over the groups, of the values that a group can expect to have outside
/// their block's longest run of ties. A rank sum is about as near to normal as a sum of so many
/// terms.
double least_varying_values(const engine::Layout& layout) {
  std::vector<double> values(layout.groups());
  for (const engine::Block& block : layout.blocks) {
    const double longest = block.untied() ? 1 : std::ranges::max(block.ties());
    for (std::size_t j = 0; j < values.size(); ++j)
      values[j] += block.repeat * (1 - longest / block.size()) * block.sizes[j];
  }
  return std::ranges::min(values);
}

/// Says whether the law suits a design for which the user did not choose it.
std::string verdict_on_law(const Query& query) {
  // A count that is expected this often has a 1% tail within about a quarter of the normal one.
  constexpr double enough_values = 100;
  const double values = least_varying_values(query.design.layout);
  return engine::text(
      "The large-sample law gives the ",
      query.question.thresholds.empty() ? "critical value" : "p-value",
      values >= enough_values
          ? ". The groups are large and varied enough for it at the usual levels, but far in the "
            "tail it is only rough."
          : engine::text(
                ", and may be far off: one group has only about ", std::ceil(values),
                " value(s) other than the commonest. The method monte-carlo has no such fault."));
}

NullAttempt plan_continuous(Method method, const Problem& problem, std::size_t item) {
  if (problem.definition.law == nullptr || problem.whole()) return {};
  const Query& query = problem.queries[item];
  if (const std::string refusal = stand_in_refusal(problem.definition, query.design);
      !refusal.empty() && !query.takes_stand_in)
    throw LimitExceeded(refusal);
  const auto run = [=, &problem, &query](const engine::Context& context, const TakeNull& deliver) {
    const auto null =
        std::make_shared<ContinuousDistribution>(method, problem.definition.law(query.design));
    if (method == Method::asymptotic && problem.options().method != method)
      null->notes.push_back(verdict_on_law(query));
    deliver(item, null);
    context.advance(1);
  };
  return {{.algorithm = "quadrature", .cost = {}, .run = run, .stoppable = false}};
}

}  // namespace

std::string stand_in_refusal(const kernels::Definition& definition,
                             const kernels::CheckedDesign& design) {
  const std::string note = definition.stand_in == nullptr ? "" : definition.stand_in(design);
  return note.empty() ? note : note + " Use the method monte-carlo.";
}

Tail ContinuousDistribution::tail_at(double x) const {
  return tail_from_log(law_->log_tail(x), method());
}

std::optional<Boundary> ContinuousDistribution::boundary(const Rational& alpha) const {
  const double log_alpha = engine::log_of(alpha);
  if (log_alpha > -1e-9) throw InvalidInput("alpha is too near 1 for a continuous law's precision");
  const double value = law_->critical(log_alpha);
  if (std::isinf(value)) return {};
  return Boundary{engine::binary_rational(value),
                  {to_double(alpha), log_alpha / std::numbers::ln10, method()}};
}

NullAttempt plan_law(Problem& problem, std::size_t query, const Budget& /*budget*/) {
  return plan_continuous(Method::asymptotic, problem, query);
}

NullAttempt plan_normal_theory(Problem& problem, std::size_t query, const Budget& /*budget*/) {
  if (problem.definition.kernel != nullptr) return {};
  return plan_continuous(Method::normal_theory, problem, query);
}

}  // namespace exactrank::inference
