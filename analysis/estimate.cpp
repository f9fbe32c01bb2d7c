// Z(u,v) is the median of the differences u minus v, and group u's effect is Σ_v n_v Z(u,v)/N.
// An interval's ends are order statistics of a pair's differences, at a depth that the untied
// Steel-Dwass critical value sets.
#include "exactrank/estimate.hpp"

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "analysis/differences.hpp"
#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/checked_design.hpp"

namespace exactrank {
namespace analysis {
namespace {

/// ⌊n_a n_b/2 − w √(n_a n_b (n_a + n_b + 1)/24)⌋ + 1, exactly.
std::int64_t depth_in(const Differences& differences, const Value& w) {
  const std::int64_t pairs = differences.size();
  const std::size_t values = differences.a.size() + differences.b.size();
  Value bound = Rational(pairs, 2);
  for (const auto& [coefficient, radicand] : w.terms())
    bound += Value::root(-coefficient, Rational(radicand * pairs * (values + 1), 24));
  return static_cast<std::int64_t>(bound.floor()) + 1;
}

inference::Calculation plan_intervals(const Sample& sample, const EstimateOptions& options) {
  kernels::Definition definition = kernels::definition_of(Statistic::steel_dwass);
  definition.info.name = "estimate";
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
  return {std::move(definition),
          {{std::move(checked), {.alphas = {options.alpha}}}},
          options,
          Method::automatic};
}

}  // namespace
}  // namespace analysis

Estimates estimate(const Groups& groups, const EstimateOptions& options) {
  const analysis::Sample sample(groups, options.labels, options.digits);
  const inference::SharedNull null = analysis::plan_intervals(sample, options).run();
  const std::optional<inference::Boundary> w = null->boundary(options.alpha);
  Estimates result{.groups = sample.summaries(),
                   .effects = std::vector<double>(sample.groups()),
                   .method = null->method(),
                   .critical = null->critical(options.alpha),
                   .notes = sample.notes()};
  result.notes.insert(result.notes.end(), null->notes.begin(), null->notes.end());
  if (result.critical) result.confidence = 1 - result.critical->p;

  const Groups sorted = sample.sorted_groups();
  bool unbounded = false;
  for (std::size_t a = 0; a < sorted.size(); ++a) {
    for (std::size_t b = a + 1; b < sorted.size(); ++b) {
      if (options.cancel != nullptr && *options.cancel) throw Cancelled();
      const analysis::Differences differences{sorted[a], sorted[b]};
      const double shift = differences.median();
      result.effects[a] -= shift * static_cast<double>(sorted[b].size());
      result.effects[b] += shift * static_cast<double>(sorted[a].size());
      const std::int64_t depth = w ? analysis::depth_in(differences, w->value) : 0;
      unbounded |= depth < 1;
      result.pairs.push_back(
          {a, b, 0, depth < 1 ? -HUGE_VAL : differences.at(depth),
           depth < 1 ? HUGE_VAL : differences.at(differences.size() + 1 - depth)});
    }
  }
  for (double& effect : result.effects) effect /= static_cast<double>(sample.block(0).size());
  for (PairEstimate& pair : result.pairs)
    pair.estimate = result.effects[pair.b] - result.effects[pair.a];
  for (std::size_t j = 0; j < options.contrast.size(); ++j) {
    result.contrast =
        result.contrast.value_or(0) + to_double(options.contrast[j]) * result.effects[j];
  }
  if (unbounded)
    result.notes.emplace_back("Some groups are too small to bound their intervals at this level.");
  return result;
}

Plan plan_estimate(const Groups& groups, const EstimateOptions& options) {
  return analysis::plan_intervals({groups, options.labels, options.digits}, options).outline();
}

}  // namespace exactrank
