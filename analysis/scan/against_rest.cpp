#include "analysis/scan/against_rest.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "analysis/scan/cohort.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {

AgainstRest::AgainstRest(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options)
    : outcomes_(&outcomes),
      options_(&options),
      labels_(samples_of(outcomes, describe(statistic), options.labels).group.names) {
  if (!describe(statistic).takes(Role::group))
    throw InvalidInput("a correlation has no groups to test against the rest");
  if (labels_.size() < 2)
    throw InvalidInput("each group against the rest needs two groups or more");
}

Outcomes AgainstRest::outcomes_for(std::size_t group) const {
  Outcomes two = *outcomes_;
  for (std::uint32_t& own : two.samples.group.of_row) own = own == group ? 0 : 1;
  return two;
}

ScanOptions AgainstRest::options_for(std::size_t group) const {
  ScanOptions two = *options_;
  two.each_against_rest = false;
  two.labels = {labels_[group], "rest"};
  if (two.progress) {
    two.progress = [this, group](double done) {
      options_->progress((static_cast<double>(group) + done) / static_cast<double>(labels_.size()));
    };
  }
  return two;
}

Plan AgainstRest::plan(Statistic statistic) const {
  Plan whole = plan_scan(statistic, outcomes_for(0), options_for(0));
  for (std::size_t group = 1; group < labels_.size(); ++group) {
    const Plan own = plan_scan(statistic, outcomes_for(group), options_for(group));
    whole.operations += own.operations;
    whole.seconds += own.seconds;
    whole.bytes = std::max(whole.bytes, own.bytes);
  }
  return whole;
}

Scan AgainstRest::scan(Statistic statistic) const {
  const std::size_t groups = labels_.size();
  Scan whole;
  for (std::size_t group = 0; group < groups; ++group) {
    Scan own = exactrank::scan(statistic, outcomes_for(group), options_for(group));
    if (group == 0) {
      whole = {own.statistic, own.alternative, own.hypothesis, {"group", "rest"}, own.effect_name};
      whole.sizes.resize(2);
      whole.singled_out = labels_;
    }
    const auto weave = [&](auto& into, auto& from) {
      into.resize(from.size() * groups);
      for (std::size_t i = 0; i < from.size(); ++i) into[i * groups + group] = std::move(from[i]);
    };
    for (const auto numbers : scan_numbers) weave(whole.*numbers, own.*numbers);
    weave(whole.method, own.method);
    weave(whole.error_estimated, own.error_estimated);
    weave(whole.tail_count, own.tail_count);
    weave(whole.total, own.total);
    weave(whole.highest, own.highest);
    for (std::size_t side = 0; side < 2; ++side) weave(whole.sizes[side], own.sizes[side]);
    for (auto& [outcome, error] : own.errors)
      whole.errors[outcome * groups + group] = std::move(error);
    engine::append_new(whole.notes, own.notes);
  }
  return whole;
}

}  // namespace exactrank::analysis
