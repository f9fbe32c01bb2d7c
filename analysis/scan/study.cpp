#include "analysis/scan/study.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string_view>

#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/checked_design.hpp"

namespace exactrank {

Outcomes Outcomes::from_rows(std::vector<std::vector<double>> rows, std::vector<std::size_t> groups,
                             std::vector<std::size_t> blocks) {
  const auto held = std::make_shared<const decltype(rows)>(std::move(rows));
  const auto read = [held](std::size_t outcome, std::span<double> values) {
    const std::vector<double>& row = (*held)[outcome];
    if (row.size() != values.size())
      throw InvalidInput(
          engine::text("it has ", row.size(), " values for ", values.size(), " samples"));
    std::ranges::copy(row, values.begin());
  };
  return {held->size(), std::move(groups), std::move(blocks), read};
}

namespace analysis {
namespace {

using engine::text;

/// How many there are of what the samples are numbered by.
std::size_t count_numbered(const std::vector<std::size_t>& numbers, std::size_t labels,
                           std::string_view thing) {
  const std::size_t last = std::ranges::max(numbers);
  if (last >= (labels > 0 ? labels : numbers.size())) {
    throw InvalidInput(
        text("a sample is in ", thing, " ", last, ", counted from 0, but there are only ",
             labels > 0 ? labels : numbers.size(), labels > 0 ? " labels" : " samples"));
  }
  return std::max(last + 1, labels);
}

bool has_hole(const Groups& block) {
  return std::ranges::any_of(block, [](const std::vector<double>& cell) {
    return std::ranges::any_of(cell, [](double value) { return std::isnan(value); });
  });
}

}  // namespace

std::vector<std::string> group_labels(const Outcomes& outcomes, std::vector<std::string> labels) {
  if (outcomes.groups.empty()) throw InvalidInput("there are no samples");
  const std::size_t groups = count_numbered(outcomes.groups, labels.size(), "group");
  while (labels.size() < groups) labels.push_back(text(labels.size() + 1));
  return labels;
}

Study::Study(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options)
    : definition_(kernels::definition_of(statistic)),
      outcomes_(&outcomes),
      options_{options,
               Rational(1, 20),
               options.alternative.value_or(definition_.info.alternatives.front()),
               options.peak,
               Adjustment::automatic,
               options.digits,
               options.labels,
               {},
               options.two_sided,
               options.zeros} {
  const StatisticInfo& info = definition_.info;
  if (info.pairs != Pairs::none) {
    throw InvalidInput(text(
        "a scan needs one p for each outcome, and ", info.name, " gives one for each pair; use ",
        info.two_way() ? "friedman" : "kruskal-wallis", ", or select two groups"));
  }
  if (!options.checkpoint.empty()) throw InvalidInput("a scan takes no checkpoint");
  if (options.verify) throw InvalidInput("a scan does not verify; test an outcome by itself");
  if (info.takes_censored) {
    throw InvalidInput(
        text("a scan has no censored times, which ", info.name,
             " is for; use savage or kruskal-wallis, or test each outcome by itself"));
  }
  if (of_variable()) {
    if (outcomes.groups.empty() || !outcomes.blocks.empty() || options.labels.size() > 1)
      throw InvalidInput(
          text(info.name, " needs one variable, with one label at most, and no blocks"));
    options_.labels = {options.labels.empty() ? "variable" : options.labels.front(), "outcome"};
  } else {
    options_.labels = group_labels(outcomes, options.labels);
  }
  if (!outcomes.read) throw InvalidInput("the outcomes have no function to read them");
  const std::size_t groups = options_.labels.size();
  inference::check_group_count(definition_, static_cast<std::int64_t>(groups));
  if (!outcomes.blocks.empty()) {
    if (outcomes.blocks.size() != samples()) {
      throw InvalidInput(
          text(samples(), " samples have a group, but ", outcomes.blocks.size(), " a block"));
    }
    blocks_ = count_numbered(outcomes.blocks, outcomes.block_labels.size(), "block");
  } else if (info.two_way() && !of_variable()) {
    throw InvalidInput(text(info.name, " needs the block of each sample"));
  }
  inference::check_observations(static_cast<double>(std::max(samples(), groups * blocks_)));
  options_.progress = nullptr;
  options_.cluster = nullptr;

  try {
    const Blocks cells = cells_of(made_up_values());
    blocks_ > 0 ? plan_test(statistic, cells, options_)
                : plan_test(statistic, cells.cells[0], options_);
  } catch (
      const LimitExceeded&) {  // NOLINT(bugprone-empty-catch): ties can bring outcomes within reach
  }
}

Scan Study::heading() const {
  const kernels::Hypotheses& words = definition_.hypotheses;
  Scan scan{.statistic = definition_.info.statistic,
            .alternative = *options_.alternative,
            .hypothesis = words.of(*options_.alternative, options_.two_sided),
            .labels = options_.labels};
  if (of_variable()) scan.labels.pop_back();
  if (!definition_.remark.empty()) scan.notes.emplace_back(definition_.remark);
  if (definition_.kernel == nullptr) {
    scan.effect_name = blocks_ > 0 ? "partial_eta_squared" : "eta_squared";
  } else {
    const Outcome made_up = observe(made_up_values());
    scan.effect_name = effect_of(definition_, made_up.sample, made_up.observed).size.name;
  }
  return scan;
}

std::vector<double> Study::values_of(std::size_t outcome) const {
  std::vector<double> values(samples());
  outcomes_->read(outcome, values);
  return values;
}

std::vector<double> Study::made_up_values() const {
  std::vector<double> values(samples());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = definition_.binary ? static_cast<double>(outcomes_->groups[i] % 2) : std::sin(i);
  return values;
}

Blocks Study::cells_of(std::span<const double> values) const {
  if (of_variable()) {
    const Groups variables{std::vector<double>(outcomes_->groups.begin(), outcomes_->groups.end()),
                           std::vector(values.begin(), values.end())};
    return {.cells = {variables}};
  }
  Blocks blocks{std::vector(std::max<std::size_t>(blocks_, 1), Groups(options_.labels.size())),
                outcomes_->block_labels};
  for (std::size_t i = 0; i < values.size(); ++i)
    blocks.cells[blocks_ > 0 ? outcomes_->blocks[i] : 0][outcomes_->groups[i]].push_back(values[i]);
  return blocks;
}

Study::Outcome Study::observe(std::size_t outcome) const { return observe(values_of(outcome)); }

Study::Outcome Study::observe(std::span<const double> values) const {
  Blocks blocks = cells_of(values);
  const Shape shape = definition_.info.shape;
  std::size_t lost = 0;
  for (Groups& block : blocks.cells) {
    if ((shape != Shape::blocks && shape != Shape::replicated_blocks) || !has_hole(block)) continue;
    block.assign(block.size(), {});
    if (++lost == blocks_) throw InvalidInput("every block has a missing value");
  }
  Sample sample = shape == Shape::correlation ? Sample::of_variables(blocks.cells[0], options_)
                  : blocks_ > 0               ? Sample(blocks, options_)
                                              : Sample(blocks.cells[0], options_);
  admit(sample, definition_);
  Observed observed = observe_statistic(definition_, sample, *options_.alternative, options_);
  return {std::move(sample), std::move(observed), lost > 0};
}

TestResult Study::test_alone(std::size_t outcome) const {
  const Blocks blocks = cells_of(values_of(outcome));
  const Statistic statistic = definition_.info.statistic;
  return blocks_ > 0 ? test(statistic, blocks, options_)
                     : test(statistic, blocks.cells[0], options_);
}

}  // namespace analysis
}  // namespace exactrank
