#include "analysis/scan/cohort.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>

#include "analysis/families/family.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::analysis {

using engine::text;

Study samples_of(const Outcomes& outcomes, const StatisticInfo& info,
                 const std::vector<std::string>& labels) {
  Study samples = outcomes.samples;
  if (samples.rows() == 0) throw InvalidInput("there are no samples");
  if (!info.needs(Role::covariate)) {
    if (!labels.empty()) samples.group.names = labels;
    samples.check();
    return samples;
  }
  if (samples.has(Role::block) || labels.size() > 1)
    throw InvalidInput(
        text(info.name, " needs one variable, with one label at most, and no blocks"));
  if (!samples.has(Role::covariate)) {
    samples.covariate.assign(samples.group.of_row.begin(), samples.group.of_row.end());
    samples.covariate_name = "variable";
    samples.group = {};
  }
  if (!labels.empty()) samples.covariate_name = labels.front();
  return samples;
}

Cohort::Cohort(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options)
    : definition_(kernels::definition_of(statistic)),
      outcomes_(&outcomes),
      options_{options,
               Rational(1, 20),
               options.alternative.value_or(definition_.info.alternatives.front()),
               options.peak,
               Adjustment::automatic,
               options.digits,
               {},
               {},
               options.two_sided,
               options.zeros},
      samples_(samples_of(outcomes, definition_.info, options.labels)) {
  const StatisticInfo& info = definition_.info;
  if (info.pairs != Pairs::none) {
    throw InvalidInput(text(
        "a scan needs one p for each outcome, and ", info.name, " gives one for each pair; use ",
        info.needs(Role::block) ? "friedman" : "kruskal-wallis", ", or select two groups"));
  }
  if (!options.checkpoint.empty()) throw InvalidInput("a scan takes no checkpoint");
  if (options.verify) throw InvalidInput("a scan does not verify; test an outcome by itself");
  if (info.takes(Role::event)) {
    throw InvalidInput(
        text("a scan has no censored times, which ", info.name,
             " is for; use savage or kruskal-wallis, or test each outcome by itself"));
  }
  if (!outcomes.read) throw InvalidInput("the outcomes have no function to read them");
  if (info.needs(Role::block) && !samples_.has(Role::block))
    throw InvalidInput(text(info.name, " needs the block of each sample"));
  samples_ = checked_study(definition_, std::move(samples_), {});
  if (samples_.has(Role::group))
    inference::check_group_count(definition_, std::ssize(samples_.group.names));
  inference::check_observations(static_cast<double>(
      std::max(samples(), samples_.group.names.size() * samples_.block.names.size())));

  options_.progress = nullptr;
  options_.cluster = nullptr;

  try {
    plan_test(statistic, study_of(made_up_values()), options_);
  } catch (const LimitExceeded&) {  // NOLINT(bugprone-empty-catch)
    // Ties can bring outcomes within reach.
  }
}

Scan Cohort::heading() const {
  const kernels::Hypotheses& words = definition_.hypotheses;
  Scan scan{.statistic = definition_.info.statistic,
            .alternative = *options_.alternative,
            .hypothesis = words.of(*options_.alternative, options_.two_sided),
            .labels = samples_.has(Role::group) ? samples_.group.names
                                                : std::vector{samples_.covariate_name}};
  if (!definition_.remark.empty()) scan.notes.emplace_back(definition_.remark);
  if (definition_.kernel == nullptr) {
    scan.effect_name = samples_.has(Role::block) ? "partial_eta_squared" : "eta_squared";
  } else {
    const Outcome made_up = observe(made_up_values());
    scan.effect_name =
        family_of(definition_).effect_of(definition_, made_up.sample, made_up.observed).size.name;
  }
  return scan;
}

std::vector<double> Cohort::values_of(std::size_t outcome) const {
  std::vector<double> values(samples());
  outcomes_->read(outcome, values);
  return values;
}

std::vector<double> Cohort::made_up_values() const {
  std::vector<double> values(samples());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = definition_.binary || definition_.info.of_categories()
                    ? static_cast<double>(samples_.group.of_row[i] % 2)
                    : std::sin(i);
  return values;
}

std::optional<inference::Query> Cohort::half_tied() const {
  if (definition_.kernel == nullptr || definition_.scores != nullptr || samples_.has(Role::block) ||
      !samples_.has(Role::group))
    return {};
  std::vector<double> values = made_up_values();
  for (double& value : values) value = std::max(value, 0.0);
  return observe(std::move(values)).observed.sides.front();
}

Study Cohort::study_of(std::vector<double> values) const {
  Study study = samples_;
  study.outcome = std::move(values);
  return study;
}

Cohort::Outcome Cohort::observe(std::size_t outcome) const { return observe(values_of(outcome)); }

Cohort::Outcome Cohort::observe(std::vector<double> values) const {
  std::vector<char> lost;
  if (definition_.info.needs(Role::block) && describe(definition_.info.shape).fewest > 0) {
    const std::vector<std::uint32_t>& block_of = samples_.block.of_row;
    lost.resize(samples_.block.names.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      lost[block_of[i]] |= std::isnan(values[i]) ? 1 : 0;
    if (std::ranges::count(lost, 0) == 0) throw InvalidInput("every block has a missing value");
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (lost[block_of[i]] != 0) values[i] = std::nan("");
    }
  }
  Sample sample(samples_, values, options_.digits);
  family_of(definition_).prepare(sample, definition_);
  Observed observed = observe_statistic(definition_, sample, *options_.alternative, options_);
  return {std::move(sample), std::move(observed), std::ranges::count(lost, 1) > 0};
}

TestResult Cohort::test_alone(std::size_t outcome) const {
  return test(definition_.info.statistic, study_of(values_of(outcome)), options_);
}

}  // namespace exactrank::analysis
