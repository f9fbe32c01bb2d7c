// The methods `asymptotic` and `normal-theory`, which both read a statistic's continuous law.
#include "inference/continuous/continuous.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>
#include <string_view>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/method.hpp"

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

template <Method Own>
class LawPlan final : public MethodPlan {
 public:
  explicit LawPlan(const Problem& problem) : problem_(&problem) {
    algorithm = "quadrature";
    for (const Query& query : problem.queries) {
      if (!query.takes_stand_in && refusal.empty())
        refusal = stand_in_refusal(problem.definition, query.design);
    }
  }

  void run(const engine::Context& context, const TakeNull& deliver) override {
    for (std::size_t i = 0; i < problem_->queries.size(); ++i) {
      const Query& query = problem_->queries[i];
      const auto null =
          std::make_shared<ContinuousDistribution>(Own, problem_->definition.law(query.design));
      if (Own == Method::asymptotic && problem_->options().method != Own)
        null->notes.push_back(verdict_on_law(query));
      deliver(i, null);
      context.advance(1.0 / static_cast<double>(problem_->queries.size()));
    }
  }

 private:
  const Problem* problem_;
};

std::string objection_to_law(const Problem& problem) {
  const std::string_view name = problem.definition.info.name;
  if (problem.definition.law == nullptr) {
    return engine::text(name, " has no large-sample law; use the method exact or monte-carlo");
  }
  if (!problem.whole()) return {};
  return engine::text("a continuous law of ", name,
                      " has no list of values; ask for a table or a p-value");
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

MethodDefinition asymptotic() {
  return {.name = "asymptotic",
          .preference = 3,
          .objection = objection_to_law,
          .plan = make_plan<LawPlan<Method::asymptotic>>};
}

MethodDefinition normal_theory() {
  const auto objection = [](const Problem& problem) {
    if (problem.definition.kernel == nullptr) return objection_to_law(problem);
    return engine::text(
        problem.definition.info.name,
        " is a rank test; for normal theory use anova, tukey, bonferroni or dunnett");
  };
  return {.name = "normal-theory",
          .preference = 4,
          .objection = objection,
          .plan = make_plan<LawPlan<Method::normal_theory>>};
}

}  // namespace exactrank::inference
