// Z(u,v) is the median of the differences u minus v, and group u's effect is Σ_v n_v Z(u,v)/N.
// An interval's ends are order statistics of a pair's differences, at a depth that the untied
// Steel-Dwass critical value sets.
#include "exactrank/estimate.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "analysis/effects/shift.hpp"
#include "analysis/families/family.hpp"
#include "analysis/procedures.hpp"
#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank {
namespace analysis {
namespace {

kernels::Definition estimate_definition() {
  kernels::Definition definition = kernels::definition_of(Statistic::steel_dwass);
  definition.info.name = "estimate";
  return definition;
}

Sample sample_of(const Study& given, const EstimateOptions& options) {
  TestOptions reading;
  reading.labels = options.labels;
  const Study study = by_subject(checked_study(estimate_definition(), given, reading), false).study;
  return {study, study.outcome, options.digits};
}

inference::Calculation plan_intervals(const Sample& sample, const EstimateOptions& options) {
  const kernels::Definition definition = estimate_definition();
  inference::check_group_count(definition, static_cast<std::int64_t>(sample.groups()));
  sample.require_finite("estimate");
  const std::vector<Rational>& contrast = options.contrast;
  if (!contrast.empty() && contrast.size() != sample.groups()) {
    throw InvalidInput(engine::text("the contrast has ", contrast.size(),
                                    " coefficients, but there are ", sample.groups(), " groups"));
  }
  Rational sum;
  Rational size;
  for (const Rational& coefficient : contrast) {
    sum += coefficient;
    size += abs(coefficient);
  }
  if (abs(sum) * 1'000'000'000'000 > size) {  // thirds that were doubles do not cancel exactly
    throw InvalidInput(engine::text(
        "the coefficients of a contrast must sum to 0, but these sum to ", to_double(sum)));
  }
  Design untied = Design::one_way(sample.margins(0).sizes);
  put_in_fixed_order(untied);
  kernels::CheckedDesign checked = inference::check_design(definition, untied);
  return {
      definition, {{std::move(checked), {.alphas = {options.alpha}}}}, options, Method::automatic};
}

}  // namespace
}  // namespace analysis

Estimates estimate(const Study& study, const EstimateOptions& options) {
  const analysis::Sample sample = analysis::sample_of(study, options);
  const inference::SharedNull null = analysis::plan_intervals(sample, options).run();
  const std::optional<inference::Boundary> w = null->boundary(options.alpha);
  Estimates result{.groups = sample.summaries(),
                   .effects = std::vector<double>(sample.groups()),
                   .method = null->method(),
                   .critical = null->critical(options.alpha),
                   .notes = sample.notes()};
  result.notes.insert(result.notes.end(), null->notes.begin(), null->notes.end());
  if (result.critical) result.confidence = 1 - result.critical->p;

  const std::vector<analysis::Column> columns = analysis::columns_of(sample);
  const analysis::Margins margins = sample.margins(0);
  bool unbounded = false;
  for (const auto& [a, b] : analysis::pairs_of(Pairs::all, sample.groups())) {
    if (options.cancel != nullptr && *options.cancel) throw Cancelled();
    const analysis::Depth depth =
        w ? analysis::depth_by_deviate(margins.sizes[a], margins.sizes[b], w->value)
          : analysis::Depth();
    const Shift shift = analysis::shift_at({columns[a], columns[b]}, depth, Alternative::two_sided);
    result.effects[a] -= shift.estimate * margins.sizes[b];
    result.effects[b] += shift.estimate * margins.sizes[a];
    unbounded |= depth.place < 1;
    result.pairs.push_back({a, b, 0, shift.low, shift.high});
  }
  for (double& effect : result.effects)
    effect /= std::reduce(margins.sizes.begin(), margins.sizes.end());
  for (PairEstimate& pair : result.pairs)
    pair.estimate = result.effects[pair.b] - result.effects[pair.a];
  for (std::size_t j = 0; j < options.contrast.size(); ++j) {
    result.contrast =
        result.contrast.value_or(0) + to_double(options.contrast[j]) * result.effects[j];
  }
  const auto holds_zero = [](const PairEstimate& pair) { return pair.low <= 0 && pair.high >= 0; };
  if (!margins.ties.empty() && !unbounded && std::ranges::any_of(result.pairs, holds_zero)) {
    result.notes.emplace_back(
        "The intervals take no account of ties, which makes them safe but wide. So one may hold 0 "
        "where steel-dwass, which does, finds a difference.");
  }
  if (unbounded)
    result.notes.emplace_back("Some groups are too small to bound their intervals at this level.");
  return result;
}

Plan plan_estimate(const Study& study, const EstimateOptions& options) {
  return analysis::plan_intervals(analysis::sample_of(study, options), options).outline();
}

Estimates estimate(const Groups& groups, const EstimateOptions& options) {
  return estimate(Study::of(groups), options);
}

Plan plan_estimate(const Groups& groups, const EstimateOptions& options) {
  return plan_estimate(Study::of(groups), options);
}

}  // namespace exactrank
