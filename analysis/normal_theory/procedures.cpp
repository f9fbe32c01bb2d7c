// The analysis of variance, and comparisons of means with its residual variance.
#include "analysis/procedures.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "analysis/normal_theory/linear_model.hpp"
#include "inference/continuous/continuous.hpp"

namespace exactrank::analysis {
namespace {

/// The variances of independent means whose differences from the first are like those of the
/// effects. They are exactly so if all the differences have one covariance; `exact` says whether.
std::vector<double> mean_variances(const GroupEffects& fit, bool& exact) {
  const std::size_t groups = fit.effects.size();
  std::vector<double> variances{0};
  std::vector<double> shared;
  for (std::size_t b = 1; b < groups; ++b) {
    variances.push_back(fit.covariance(0, b, b));
    for (std::size_t c = 1; c < b; ++c) shared.push_back(fit.covariance(0, b, c));
  }
  const double least = *std::min_element(variances.begin() + 1, variances.end());
  const double mean = shared.empty() ? least / 2
                                     : std::reduce(shared.begin(), shared.end()) /
                                           static_cast<double>(shared.size());
  const double control = std::clamp(mean, 1e-9 * least, (1 - 1e-7) * least);
  exact = std::ranges::all_of(shared,
                              [&](double own) { return std::abs(own - control) <= 1e-6 * least; });
  for (double& variance : variances) variance = std::abs(variance - control);
  return variances;
}

}  // namespace

void analyse_variance(const Trial& trial, TestResult& result) {
  const Sample& sample = trial.sample;
  result.design = connected_design(sample);
  std::vector<AnovaRow>& rows = result.anova = sums_of_squares(sample);
  const double variance = residual_variance(rows, sample);
  for (AnovaRow& row : std::span(rows).first(rows.size() - 1)) {
    const double f = variance == 0 ? 0 : row.sum_of_squares / row.df / variance;
    const inference::ContinuousDistribution null(Method::normal_theory,
                                                 laws::f_law(row.df, rows.back().df));
    const Tail tail = null.tail_at(f);
    row.f = f;
    row.p = tail.p;
    if (&row != &rows.front()) continue;
    static_cast<Tail&>(result) = tail;
    result.value = f;
    result.critical = null.critical(trial.options.alpha);
  }
  const double explained = rows.front().sum_of_squares;
  result.measures = {{sample.two_way() ? "partial_eta_squared" : "eta_squared",
                      variance == 0 ? 0 : explained / (explained + rows.back().sum_of_squares)}};
}

void compare_means(const Trial& trial, TestResult& result) {
  const Sample& sample = trial.sample;
  const kernels::Definition& definition = trial.definition;
  result.design = connected_design(sample);
  result.design.one_sided = result.alternative != Alternative::two_sided;
  const std::vector<AnovaRow> rows = sums_of_squares(sample);
  const double variance = residual_variance(rows, sample);
  const GroupEffects fit = group_effects(sample);
  kernels::CheckedDesign design{.layout = {{{engine::Counts(sample.groups(), 1)}}},
                                .one_sided = result.design.one_sided,
                                .df = rows.back().df};
  bool exact = true;
  if (definition.info.has_control) design.mean_variances = mean_variances(fit, exact);
  if (!exact) {
    result.notes.emplace_back(
        "The cells are unbalanced, so the comparisons' covariances differ. The p-values and "
        "intervals "
        "are approximate: they use the mean of those.");
  }
  const inference::ContinuousDistribution null(Method::normal_theory, definition.law(design));
  result.critical = null.critical(trial.options.alpha);
  const bool lower = result.alternative == Alternative::less;
  for (const auto& [a, b] : pairs_of(definition.info.pairs, sample.groups())) {
    const auto difference = static_cast<double>(fit.effects[b] - fit.effects[a]);
    const double unit =
        std::sqrt(variance * fit.covariance(a, b, b)) / definition.per_standard_error;
    const double value = variance == 0 ? 0 : difference / unit;
    const double margin = result.critical ? result.critical->value * unit : HUGE_VAL;
    const double threshold = !design.one_sided ? std::abs(value) : lower ? -value : value;
    PairResult pair{null.tail_at(variance == 0 ? -HUGE_VAL : threshold), a, b, value};
    pair.estimate = difference;
    pair.low = lower ? -HUGE_VAL : difference - margin;
    pair.high = result.alternative == Alternative::greater ? HUGE_VAL : difference + margin;
    result.pairs.push_back(std::move(pair));
  }
  summarise_pairs(result);
}

}  // namespace exactrank::analysis
