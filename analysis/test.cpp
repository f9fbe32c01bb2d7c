#include "exactrank/test.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "analysis/claims/claims.hpp"
#include "analysis/families/family.hpp"
#include "analysis/procedures.hpp"
#include "analysis/subjects/subjects.hpp"
#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/null_distribution.hpp"
#include "inference/oriented.hpp"

namespace exactrank {
namespace analysis {
namespace {

using engine::text;
using kernels::Procedure;

void check_trial(const Trial& trial, Alternative alternative) {
  const kernels::Definition& definition = trial.definition;
  const StatisticInfo& info = definition.info;
  const TestOptions& options = trial.options;
  inference::check_options(options);
  check_alpha(options.alpha);
  if (options.peak != 0 && !info.needs_peak) throw InvalidInput(text(info.name, " takes no peak"));
  if (options.null_shift != 0 &&
      (trial.sample.groups() != 2 || info.pairs != Pairs::none || info.alternatives.size() < 3))
    throw InvalidInput(
        text("a null shift is for a test of two groups or of pairs, such as mann-whitney or "
             "signed-rank"));
  const bool pairwise = definition.procedure == Procedure::pairwise_rank_tests;
  if (options.adjust == Adjustment::holm && !pairwise) {
    throw InvalidInput(text(info.name, " takes no adjustment; ",
                            definition.pair_law != nullptr
                                ? "its pairs have both Bonferroni's and Holm's p"
                                : "that is for mann-whitney-pairs and signed-rank-pairs"));
  }
  if (options.zeros == Zeros::drop &&
      describe(pairwise ? definition.pair_test : info.statistic).shape != Shape::paired)
    throw InvalidInput(
        text(info.name, " has no zero differences to drop; that is for signed-rank"));
  const bool has_two_tails =
      pairwise || (info.pairs == Pairs::none && info.alternatives.size() == 3);
  if (options.two_sided == TwoSided::doubled &&
      !(has_two_tails && alternative == Alternative::two_sided)) {
    throw InvalidInput(
        text("doubling the smaller tail is for a two-sided test of one difference, and ", info.name,
             has_two_tails ? text(" has the alternative ", name_of(alternative)) : " is not one"));
  }
}

Plan run_procedure(Trial& trial, TestResult& result) {
  const Procedure procedure = trial.definition.procedure;
  if (procedure == Procedure::rank_test) return rank_test(trial, result);
  if (procedure == Procedure::pairwise_rank_tests) return pairwise_rank_tests(trial, result);
  inference::check_normal_theory(trial.definition, trial.options);
  (procedure == Procedure::anova ? analyse_variance : compare_means)(trial, result);
  return {.method = Method::normal_theory, .algorithm = "quadrature", .bytes = engine::base_bytes};
}

/// Says so where a simulation's interval has alpha inside it.
void note_open_decisions(TestResult& result) {
  const auto straddles = [alpha = to_double(result.alpha)](const Tail& tail) {
    return tail.simulation && tail.simulation->low <= alpha && alpha < tail.simulation->high;
  };
  std::vector<std::string> pairs;
  for (const PairResult& pair : result.pairs) {
    if (straddles(pair))
      pairs.push_back(text(result.groups[pair.a].label, " against ", result.groups[pair.b].label));
  }
  if (result.pairs.empty() ? !straddles(result) : pairs.empty()) return;
  result.notes.push_back(
      text("The simulation's interval for p straddles alpha",
           pairs.empty() ? "" : " for " + some_of(pairs),
           ", so another seed could decide otherwise; a finer precision may settle it."));
}

/// Finds the groups at the ends, and gives the letters of a comparison.
void order_groups(const kernels::Definition& definition, const Sample& sample, TestResult& result) {
  if (definition.info.compares_spread || !family_of(definition).orders_groups() ||
      result.groups.size() < 2)
    return;
  const bool by_means = definition.info.compares_means();
  std::vector<double> levels;
  for (const GroupSummary& own : result.groups)
    levels.push_back(by_means                          ? own.mean
                     : result.better == Better::higher ? -own.mean_rank
                                                       : own.mean_rank);
  const std::vector<double> within = is_balanced(sample) ? levels : levels_of(sample, by_means);
  if (!within.empty()) levels = within;
  std::vector<double> depths(levels.size());
  std::ranges::transform(levels, depths.begin(), std::negate());
  if (!within.empty()) {
    if (const int place = place_of_highest(levels); place >= 0) result.highest = place;
    if (const int place = place_of_highest(depths); place >= 0) result.lowest = place;
  }
  if (definition.info.pairs == Pairs::all)
    assign_letters(result, result.better == Better::lower ? depths : levels);
}

std::pair<TestResult, Plan> conduct(Statistic statistic, Study given, const TestOptions& options,
                                    Extent extent) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  const FamilyAnalysis& family = family_of(definition);
  const Study study = checked_study(definition, std::move(given), options);
  if (study.outcome.size() != study.rows()) throw InvalidInput("the study has no outcome");
  if (study.has(Role::cluster) && extent == Extent::plan)
    return {{}, plan_subjects(statistic, study, options)};
  if (study.has(Role::cluster)) return {test_subjects(statistic, study, options), {}};
  Sample sample(study, study.outcome, options.digits);
  const std::size_t given_groups = sample.groups();
  family.prepare(sample, definition);
  Trial trial{definition, sample, options, extent, study.graded};
  TestResult result;
  result.statistic = statistic;
  result.alternative = options.alternative.value_or(definition.info.alternatives.front());
  inference::check_alternative(definition.info, result.alternative);
  check_trial(trial, result.alternative);

  // The test is of the shifted values, but what describes the groups is not.
  std::optional<Sample> unshifted;
  if (options.null_shift != 0) {
    sample.require_finite("a null shift");
    unshifted = sample;
    sample.subtract_from_first(options.null_shift);
  }

  result.alpha = options.alpha;
  result.null_shift = options.null_shift;
  result.hypothesis = definition.hypotheses.of(result.alternative, options.two_sided);
  if (result.alternative != Alternative::two_sided) result.direction = result.alternative;
  result.notes = sample.notes();
  if (const auto note = definition.ranks_ranges ? note_on_near_ranges(sample) : std::nullopt)
    result.notes.push_back(*note);
  if (!definition.remark.empty()) result.notes.emplace_back(definition.remark);
  family.note_data(trial, result);

  const Plan plan = run_procedure(trial, result);

  if (extent == Extent::plan) return {std::move(result), plan};
  result.reject = inference::is_at_most(result, options.alpha);
  if (extent == Extent::brief) return {std::move(result), plan};

  const Sample& observed = unshifted ? *unshifted : sample;
  result.groups = observed.summaries();
  result.directed_hypothesis =
      definition.hypotheses.of(result.direction.value_or(result.alternative), TwoSided::distance);
  for (const Design::Runs& runs : family.ties_of(sample, result.design)) {
    for (const int length : runs) {
      result.tied_runs += length > 1 ? 1 : 0;
      result.tied_values += length > 1 ? length : 0;
    }
  }
  for (PairResult& pair : result.pairs) pair.reject = inference::is_at_most(pair, options.alpha);
  note_open_decisions(result);

  result.better = options.better;
  if (options.better == Better::higher) {
    const std::vector<double> ranks = observed.mean_ranks_from_top();
    for (std::size_t j = 0; j < ranks.size(); ++j) result.groups[j].mean_rank = ranks[j];
  }
  // A family may have added a group of its own, as differences are paired with 0.
  result.groups.resize(given_groups);
  if (result.reject) family.add_claims(trial, result);
  order_groups(definition, observed, result);
  if (result.method != Method::normal_theory) family.add_effects(trial, observed, result);
  return {std::move(result), plan};
}

}  // namespace

std::vector<std::pair<std::size_t, std::size_t>> pairs_of(Pairs pairs, std::size_t groups) {
  const std::size_t firsts = pairs == Pairs::all ? groups : pairs == Pairs::against_control ? 1 : 0;
  std::vector<std::pair<std::size_t, std::size_t>> list;
  for (std::size_t a = 0; a < firsts; ++a) {
    for (std::size_t b = a + 1; b < groups; ++b) list.emplace_back(a, b);
  }
  return list;
}

void summarise_pairs(TestResult& result) {
  const auto size_of = [alternative = result.alternative](const PairResult& pair) {
    return alternative == Alternative::two_sided ? std::abs(pair.value)
           : alternative == Alternative::less    ? -pair.value
                                                 : pair.value;
  };
  const PairResult& extreme = *std::ranges::min_element(
      result.pairs, {},
      [&](const PairResult& pair) { return std::pair(pair.log10_p, -size_of(pair)); });
  static_cast<Tail&>(result) = static_cast<const Tail&>(extreme);
  result.value = size_of(extreme);
  result.asymptotic_p = std::ranges::min(result.pairs, {}, &PairResult::asymptotic_p).asymptotic_p;
}

}  // namespace analysis

TestResult test(Statistic statistic, const Study& study, const TestOptions& options) {
  return analysis::conduct(statistic, study, options, analysis::Extent::whole).first;
}

std::optional<TestResult> test_briefly(Statistic statistic, const Study& study,
                                       const TestOptions& options) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  if (definition.procedure != kernels::Procedure::rank_test ||
      definition.info.pairs != Pairs::none || study.has(Role::cluster))
    return {};
  try {
    return analysis::conduct(statistic, study, options, analysis::Extent::brief).first;
  } catch (const engine::NotBrief&) {
    return {};
  }
}

TestResult test(Statistic statistic, const Groups& groups, const TestOptions& options) {
  return test(statistic, Study::of(groups), options);
}

TestResult test(Statistic statistic, const Blocks& blocks, const TestOptions& options) {
  return test(statistic, Study::of(blocks), options);
}

Plan plan_test(Statistic statistic, const Study& study, const TestOptions& options) {
  return analysis::conduct(statistic, study, options, analysis::Extent::plan).second;
}

Plan plan_test(Statistic statistic, const Groups& groups, const TestOptions& options) {
  return plan_test(statistic, Study::of(groups), options);
}

Plan plan_test(Statistic statistic, const Blocks& blocks, const TestOptions& options) {
  return plan_test(statistic, Study::of(blocks), options);
}

}  // namespace exactrank
