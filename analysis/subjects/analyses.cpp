// The named test runs on the subjects' scores, and the groups are described in the values' units.
#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "analysis/families/family.hpp"
#include "analysis/subjects/subjects.hpp"
#include "engine/arithmetic/text.hpp"

namespace exactrank::analysis {
namespace {

struct SubjectTest {
  SubjectTest(Statistic named, const Study& study, TestOptions asked)
      : subjects(study), statistic(subjects.fitting(named)), options(std::move(asked)) {
    const StatisticInfo info = describe(statistic);
    options.counts.clear();
    options.censored.clear();
    if (subjects.units().rows() == study.rows() && !study.has(Role::count)) {
      units = subjects.units(study.outcome);
      units.censored = study.censored;
      return;
    }
    if (options.null_shift != 0 && !info.needs_values)
      throw InvalidInput("subjects' ranks have no shift; for a null shift use fisher-pitman");
    auto [scores, scale] = subjects.scores(info, study.outcome, std::exchange(options.digits, {}));
    units = subjects.units(std::move(scores));
    units.graded = units.graded || !info.needs_values;
    options.null_shift *= scale;
  }

  Subjects subjects;
  Statistic statistic;
  TestOptions options;
  Study units;
};

/// The curves of times are those of all the values.
std::vector<GroupSummary> described(const SubjectTest& own, const Study& study) {
  const StatisticInfo info = describe(own.statistic);
  if (info.takes(Role::event)) {
    Study pooled = study;
    pooled.cluster = {};
    return test(own.statistic, pooled, {{.method = Method::asymptotic}}).groups;
  }
  const Study centres = own.subjects.units(own.subjects.centres(study.outcome, info.needs_values));
  return Sample(centres, centres.outcome, {}).summaries();
}

}  // namespace

Plan plan_subjects(Statistic statistic, const Study& study, const TestOptions& options) {
  const SubjectTest own(statistic, study, options);
  return plan_test(own.statistic, own.units, own.options);
}

TestResult test_subjects(Statistic statistic, const Study& study, const TestOptions& options) {
  const SubjectTest own(statistic, study, options);
  TestResult result = test(own.statistic, own.units, own.options);
  result.null_shift = options.null_shift;
  std::vector<GroupSummary> groups = described(own, study);
  for (std::size_t j = 0; j < groups.size(); ++j) {
    groups[j].size = result.groups[j].size;
    groups[j].mean_rank = result.groups[j].mean_rank;
    groups[j].letters = result.groups[j].letters;
    groups[j].dropped = 0;
  }
  std::size_t missing = 0;
  for (std::size_t row = 0; row < study.rows(); ++row) {
    GroupSummary& group = groups[study.group.of_row[row]];
    const std::size_t count = study.count.empty() ? 1 : study.count[row];
    (std::isnan(study.outcome[row]) ? group.dropped : group.values) += count;
    missing += std::isnan(study.outcome[row]) ? count : 0;
  }
  result.groups = std::move(groups);
  if (missing > 0 && own.units.rows() < study.rows())
    result.notes.push_back(engine::text("The subjects were summarised without ", missing,
                                        missing == 1 ? " missing value." : " missing values."));
  if (own.units.has(Role::block) && !study.has(Role::block))
    result.notes.emplace_back(
        "Some subjects lie in several groups, so the groups were compared within each of them. If "
        "the groups only reuse the labels, give every subject its own.");
  return result;
}

SubjectScan::SubjectScan(Statistic named, const Outcomes& given, ScanOptions asked)
    : statistic(named), options(std::move(asked)) {
  const std::size_t samples = given.samples.rows();
  const auto subjects = std::make_shared<const Subjects>(
      checked_study(kernels::definition_of(named), given.samples, {}));
  statistic = subjects->fitting(named);
  outcomes = {given.count, subjects->units()};
  if (!given.read) return;
  outcomes.read = [subjects, samples, read = given.read, info = describe(statistic),
                   digits = std::exchange(options.digits, {})](std::size_t outcome,
                                                               std::span<double> scores) {
    std::vector<double> values(samples);
    read(outcome, values);
    std::ranges::copy(subjects->scores(info, std::move(values), digits).of_unit, scores.begin());
  };
}

}  // namespace exactrank::analysis
