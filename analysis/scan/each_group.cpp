#include "analysis/scan/each_group.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "analysis/scan/cohort.hpp"
#include "analysis/scan/markers.hpp"
#include "analysis/scan/rows.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"

namespace exactrank::analysis {

EachGroup::EachGroup(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options)
    : statistic_(statistic),
      outcomes_(&outcomes),
      options_(&options),
      labels_(samples_of(outcomes, describe(statistic), options.labels).group.names),
      first_(options.each_against_control ? 1 : 0) {
  if (!describe(statistic).takes(Role::group))
    throw InvalidInput("a correlation has no groups to test one at a time");
  if (options.each_against_rest && options.each_against_control)
    throw InvalidInput(
        "each group is tested against the rest or against the control, but not both");
  if (labels_.size() < 2) throw InvalidInput("testing each group needs two groups or more");
  if (!outcomes.read) throw InvalidInput("the outcomes have no function to read them");
  inference::check_options(options);
}

// In a smaller study, a count is as quick.
bool EachGroup::ranks_once() const {
  constexpr std::size_t least_samples = 200;
  const ScanOptions& options = *options_;
  const Study& samples = outcomes_->samples;
  const Method method = inference::method_asked(options, Method::automatic);
  return statistic_ == Statistic::mann_whitney && samples.rows() >= least_samples &&
         (method == Method::automatic || method == Method::asymptotic) && !options.draws &&
         !options.precision && !options.digits && options.peak == 0 &&
         options.zeros == Zeros::pratt && options.checkpoint.empty() && !samples.has(Role::block) &&
         !samples.has(Role::cluster) && !samples.has(Role::count) &&
         (options.two_sided == TwoSided::distance ||
          options.alternative.value_or(Alternative::two_sided) == Alternative::two_sided);
}

Outcomes EachGroup::outcomes_for(std::size_t group) const {
  const std::vector<std::uint32_t>& groups = outcomes_->samples.group.of_row;
  std::vector<std::size_t> kept;
  for (std::size_t row = 0; row < groups.size(); ++row) {
    if (first_ == 0 || groups[row] == 0 || groups[row] == group) kept.push_back(row);
  }
  Outcomes two =
      kept.size() == groups.size() ? *outcomes_ : outcomes_->of_samples(kept, groups.size());
  for (std::uint32_t& own : two.samples.group.of_row) own = own == group ? 0 : 1;
  return two;
}

ScanOptions EachGroup::options_for(std::size_t group) const {
  ScanOptions two = *options_;
  two.each_against_rest = two.each_against_control = false;
  two.labels = {labels_[group], first_ == 0 ? "rest" : labels_.front()};
  if (two.progress) {
    two.progress = [this, group](double done) {
      options_->progress((static_cast<double>(group - first_) + done) /
                         static_cast<double>(labels_.size() - first_));
    };
  }
  return two;
}

Plan EachGroup::plan() const {
  constexpr double row_bytes = 200;
  engine::Resources resources(*options_);
  const auto rows = static_cast<double>(outcomes_->count * (labels_.size() - first_));
  Plan whole;
  if (ranks_once()) {
    const bool smooth = options_->method == Method::asymptotic;
    whole = {smooth ? Method::asymptotic : Method::numerical, smooth ? "quadrature" : "mixture",
             rows * (smooth ? 300 : 3e4) +
                 100 * static_cast<double>(outcomes_->count) * stored_in_each(*outcomes_)};
  }
  for (std::size_t group = first_; group < labels_.size() && !ranks_once(); ++group) {
    const Plan own = plan_scan(statistic_, outcomes_for(group), options_for(group));
    whole = {own.method, own.algorithm, whole.operations + own.operations, 0,
             std::max(whole.bytes, own.bytes - engine::base_bytes)};
  }
  const engine::Cost cost{.parallel = whole.operations, .bytes = whole.bytes + row_bytes * rows};
  if (const std::string obstacle = engine::obstacle_to(cost, resources); !obstacle.empty()) {
    throw LimitExceeded(engine::text("testing ", labels_.size() - first_, " groups on ",
                                     outcomes_->count, " outcomes ", obstacle,
                                     "; use fewer outcomes at a time"));
  }
  whole.seconds = engine::seconds_for(cost, resources);
  whole.bytes = cost.bytes + engine::base_bytes;
  return whole;
}

void EachGroup::scan_in_turn(Scan& whole) const {
  const std::size_t groups = labels_.size() - first_;
  for (std::size_t place = 0; place < groups; ++place) {
    Scan own =
        exactrank::scan(statistic_, outcomes_for(first_ + place), options_for(first_ + place));
    whole.statistic = own.statistic;
    whole.hypothesis = own.hypothesis;
    whole.effect_name = own.effect_name;
    const auto weave = [&](auto& into, auto& from) {
      for (std::size_t i = 0; i < from.size(); ++i) into[i * groups + place] = std::move(from[i]);
    };
    for (const auto numbers : scan_numbers) weave(whole.*numbers, own.*numbers);
    weave(whole.method, own.method);
    weave(whole.error_estimated, own.error_estimated);
    weave(whole.tail_count, own.tail_count);
    weave(whole.total, own.total);
    weave(whole.highest, own.highest);
    for (std::size_t side = 0; side < 2; ++side) weave(whole.sizes[side], own.sizes[side]);
    for (auto& [outcome, error] : own.errors)
      whole.errors[outcome * groups + place] = std::move(error);
    engine::append_new(whole.notes, own.notes);
  }
}

Scan EachGroup::scan() const {
  const kernels::Definition definition = kernels::definition_of(statistic_);
  const Alternative alternative =
      options_->alternative.value_or(definition.info.alternatives.front());
  Scan whole{statistic_,
             alternative,
             definition.hypotheses.of(alternative, options_->two_sided),
             {"group", first_ == 0 ? "rest" : labels_.front()},
             "rank_biserial"};
  whole.singled_out.assign(labels_.begin() + static_cast<std::ptrdiff_t>(first_), labels_.end());
  static_cast<void>(plan());
  make_rows(whole, outcomes_->count * whole.singled_out.size());
  if (!ranks_once()) scan_in_turn(whole);
  add_markers(whole, *outcomes_, *options_, ranks_once());
  adjust_outcomes(whole, options_->adjust);
  return whole;
}

}  // namespace exactrank::analysis
