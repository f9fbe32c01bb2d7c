// A test, or comparisons by their maximum, from one null distribution.
#include <cmath>
#include <memory>
#include <vector>

#include "analysis/observed.hpp"
#include "analysis/procedures.hpp"
#include "engine/arithmetic/text.hpp"
#include "inference/calculation.hpp"
#include "inference/continuous/continuous.hpp"
#include "inference/null_distribution.hpp"

namespace exactrank::analysis {
namespace {

using Nulls = std::vector<inference::SharedNull>;

Nulls from_law(laws::LawPointer (*law)(const kernels::CheckedDesign&), const Observed& observed) {
  Nulls nulls;
  for (const Side& side : observed.sides)
    nulls.push_back(
        std::make_shared<inference::ContinuousDistribution>(Method::asymptotic, law(side.design)));
  return nulls;
}

/// Of the test, and then of each pair. No law applies where all values are tied.
std::vector<Tail> tails_of(const Nulls& nulls, const Observed& observed, bool all_tied) {
  std::vector tails(1 + observed.pair_values.size(), Tail{.method = Method::asymptotic});
  if (all_tied && nulls.front()->method() == Method::asymptotic) return tails;
  for (std::size_t i = 0; i < tails.size(); ++i) {
    std::vector<Tail> sides;
    for (std::size_t s = 0; s < nulls.size(); ++s)
      sides.push_back(nulls[s]->tail_at(observed.sides[s].question.thresholds[i]));
    tails[i] = of_sides(sides);
  }
  return tails;
}

void add_critical_values(TestResult& result, const Nulls& nulls, const Observed& observed,
                         const Rational& alpha) {
  const Side& last = observed.sides.back();
  if (!(observed.sides.front().negated && observed.centre))
    result.critical = nulls.front()->critical(alpha);
  if (observed.centre && (last.negated || last.design.folded))
    result.lower_critical = nulls.back()->critical(alpha, observed.centre);
  if (nulls.size() == 1 || !result.critical || !result.lower_critical) return;
  const Tail joint = inference::plus(*result.critical, *result.lower_critical);
  static_cast<Tail&>(*result.critical) = static_cast<Tail&>(*result.lower_critical) = joint;
}

/// What other programs print.
void add_adjusted_pairs(TestResult& result, std::vector<Tail> alone) {
  alone.erase(alone.begin());
  const std::vector<Tail> bonferroni = adjusted(alone, Adjustment::bonferroni);
  const std::vector<Tail> holm = adjusted(alone, Adjustment::holm);
  for (std::size_t i = 0; i < alone.size(); ++i) {
    result.pairs[i].unadjusted_p = alone[i].p;
    result.pairs[i].bonferroni_p = bonferroni[i].p;
    result.pairs[i].holm_p = holm[i].p;
  }
}

}  // namespace

Plan rank_test(const Trial& trial, TestResult& result) {
  const kernels::Definition& definition = trial.definition;
  const Observed observed =
      observe_statistic(definition, trial.sample, result.alternative, trial.options);
  const kernels::CheckedDesign& checked = observed.sides.front().design;
  const Rational alpha = trial.options.alpha / observed.sides.size();
  std::vector<inference::Query> queries(observed.sides.begin(), observed.sides.end());
  for (inference::Query& query : queries) query.question.alphas = {alpha};
  inference::Calculation plan(definition, std::move(queries), trial.options, Method::automatic);
  if (trial.plan_only) return plan.outline();

  Nulls nulls;
  plan.run([&](std::size_t /*side*/, const inference::SharedNull& null) {
    nulls.push_back(null);
    engine::append_new(result.notes, null->notes);
  });
  if (definition.stand_in != nullptr && !definition.stand_in(checked).empty())
    result.notes.push_back(definition.stand_in(checked));
  const bool all_tied = trial.sample.all_tied();
  const std::vector<Tail> tails = tails_of(nulls, observed, all_tied);
  const std::vector<Tail> large_sample =
      plan.method() == Method::asymptotic ? tails
      : definition.law == nullptr
          ? std::vector<Tail>()
          : tails_of(from_law(definition.law, observed), observed, all_tied);
  const auto fill = [&](auto& target, std::size_t i) {
    static_cast<Tail&>(target) = tails[i];
    if (!large_sample.empty()) target.asymptotic_p = large_sample[i].p;
  };
  fill(result, 0);
  result.design = observed.design;
  result.value = observed.value.to_double();
  result.peaks = observed.peaks;
  for (const auto& [a, b] : pairs_of(definition.info.pairs, trial.sample.groups())) {
    const std::size_t i = result.pairs.size();
    PairResult& pair =
        result.pairs.emplace_back(PairResult{{}, a, b, observed.pair_values[i].to_double()});
    fill(pair, i + 1);
    if (definition.bonferroni_p != nullptr)
      pair.bonferroni_p = definition.bonferroni_p(
          checked, b, observed.sides.front().question.thresholds[i + 1].to_double());
  }
  if (definition.pair_law != nullptr)
    add_adjusted_pairs(result,
                       tails_of(from_law(definition.pair_law, observed), observed, all_tied));
  add_critical_values(result, nulls, observed, alpha);
  if (definition.measures != nullptr) result.measures = definition.measures(checked, result.value);
  if (definition.reports_effect)
    result.measures = {effect_of(definition, trial.sample, observed).size};
  if (definition.scores != nullptr && trial.sample.groups() == 2)
    result.measures.push_back(
        {"z", std::sqrt(std::abs(result.value)) * (observed.first_is_lower ? -1 : 1)});
  if (definition.estimates_shift) result.shift = shift_of(trial, result.alternative);
  return plan.outline();
}

}  // namespace exactrank::analysis
