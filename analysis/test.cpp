#include "exactrank/test.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "analysis/effects/effects.hpp"
#include "analysis/procedures.hpp"
#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/checked_design.hpp"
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
  if (trial.sample.two_way() != info.two_way() && !info.takes_blocks) {
    throw InvalidInput(text(info.name, info.two_way() ? " needs data in blocks"
                                                      : " takes independent groups, not blocks"));
  }
  inference::check_group_count(definition, static_cast<std::int64_t>(trial.sample.groups()));
  if (options.peak != 0 && !info.needs_peak) throw InvalidInput(text(info.name, " takes no peak"));
  if (!options.counts.empty() && (info.shape == Shape::paired || info.shape == Shape::correlation))
    throw InvalidInput(text(info.name, " takes no counts; list each pair"));
  if (!info.takes_censored && std::ranges::count(options.censored, true) > 0)
    throw InvalidInput(text(info.name, " takes no censored times; use log-rank or gehan"));
  if (options.null_shift != 0 && (trial.sample.groups() != 2 || info.pairs != Pairs::none ||
                                  info.alternatives.size() < 3 || info.shape == Shape::correlation))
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

/// For pairs, the ties are those among the sizes of their differences.
void describe_ties(const Sample& sample, Shape shape, TestResult& result) {
  const auto count = [&result](const std::vector<int>& runs) {
    for (const int length : runs) {
      result.tied_runs += length > 1 ? 1 : 0;
      result.tied_values += length > 1 ? length : 0;
    }
  };
  if (shape == Shape::paired) return count(result.design.ties);
  for (std::size_t b = 0; b < sample.blocks(); ++b) count(sample.margins(b).ties);
}

void note_zeros(const Trial& trial, TestResult& result) {
  std::size_t zeros = 0;
  for (std::size_t b = 0; b < trial.sample.blocks(); ++b)
    zeros += trial.sample.block(b).front().value == trial.sample.block(b).back().value ? 1 : 0;
  if (zeros == 0 || zeros == trial.sample.blocks()) return;
  const bool ranked = trial.definition.ranks_ranges && trial.options.zeros == Zeros::pratt;
  result.notes.push_back(text(
      zeros, " of the ", trial.sample.blocks(), " differences ", zeros == 1 ? "is" : "are", " 0. ",
      ranked ? "Zeros are ranked with the rest, and then left out (Pratt's rule)."
             : "Zeros are left out of the test."));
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

std::pair<TestResult, Plan> conduct(Statistic statistic, Sample sample, const TestOptions& options,
                                    bool plan_only) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  Trial trial{definition, sample, options, plan_only};
  const Shape shape = definition.info.shape;
  const bool differences = shape == Shape::paired && sample.two_way() && sample.groups() == 1;
  if (differences) sample.pair_with_zero();
  TestResult result;
  result.statistic = statistic;
  result.alternative = options.alternative.value_or(definition.info.alternatives.front());
  inference::check_alternative(definition.info, result.alternative);
  check_trial(trial, result.alternative);
  admit(sample, definition);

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
  if (shape == Shape::paired) note_zeros(trial, result);
  if (sample.all_tied()) {
    result.notes.emplace_back(
        shape == Shape::correlation
            ? "All values of one variable are equal, so the data hold no evidence and p is 1."
        : sample.two_way()
            ? "All values within each block are equal, so the data hold no evidence and p is 1."
            : "All values are equal, so the data hold no evidence and p is 1.");
  }
  const Plan plan = run_procedure(trial, result);
  if (plan_only) return {result, plan};

  const Sample& observed = unshifted ? *unshifted : sample;
  result.groups = observed.summaries();
  result.directed_hypothesis =
      definition.hypotheses.of(result.direction.value_or(result.alternative), TwoSided::distance);
  describe_ties(sample, shape, result);
  result.reject = inference::is_at_most(result, options.alpha);
  for (PairResult& pair : result.pairs) pair.reject = inference::is_at_most(pair, options.alpha);
  note_open_decisions(result);
  if (result.method != Method::normal_theory) add_effects(trial, observed, result);
  if (definition.info.pairs == Pairs::all) {
    std::vector<double> levels(result.groups.size());
    std::ranges::transform(
        result.groups, levels.begin(),
        result.method == Method::normal_theory ? &GroupSummary::mean : &GroupSummary::mean_rank);
    for (double& level : levels) level *= options.better == Better::lower ? -1 : 1;
    assign_letters(result, levels);
  }
  result.better = options.better;
  if (options.better == Better::higher) {
    const std::vector<double> ranks = observed.mean_ranks_from_top();
    for (std::size_t j = 0; j < ranks.size(); ++j) result.groups[j].mean_rank = ranks[j];
  }
  if (differences) result.groups.pop_back();
  return {std::move(result), plan};
}

/// A paired test takes groups of one length as its treatments, and a correlation as its variables.
Sample sample_of(Statistic statistic, const Groups& groups, const TestOptions& options) {
  const StatisticInfo info = describe(statistic);
  const bool of_variables = info.shape == Shape::correlation;
  if (of_variables && groups.size() != 2)
    throw InvalidInput(text(info.name, " needs exactly two variables, but got ", groups.size()));
  if ((info.shape != Shape::paired && !of_variables) || groups.empty()) return {groups, options};
  for (const std::vector<double>& group : groups) {
    if (group.size() == groups.front().size()) continue;
    throw InvalidInput(text(info.name, " needs pairs, but the ",
                            of_variables ? "variables" : "groups", " have ", groups.front().size(),
                            " and ", group.size(), " values",
                            of_variables ? "" : "; for independent groups use mann-whitney"));
  }
  if (of_variables) return Sample::of_variables(groups, options);
  Blocks pairs{std::vector(groups.front().size(), Groups())};
  for (const std::vector<double>& group : groups) {
    for (std::size_t i = 0; i < group.size(); ++i) pairs.cells[i].push_back({group[i]});
  }
  return {pairs, options};
}

Sample sample_of(Statistic statistic, const Blocks& blocks, const TestOptions& options) {
  if (describe(statistic).shape != Shape::correlation) return {blocks, options};
  Groups variables(blocks.cells.empty() ? 2 : blocks.cells.front().size());
  for (const Groups& unit : blocks.cells) {
    for (std::size_t j = 0; j < variables.size(); ++j) {
      if (unit.size() != variables.size() || unit[j].size() > 1)
        throw InvalidInput("a correlation needs one value of each variable for each unit");
      variables[j].push_back(unit[j].empty() ? std::nan("") : unit[j].front());
    }
  }
  return sample_of(statistic, variables, options);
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

TestResult test(Statistic statistic, const Groups& groups, const TestOptions& options) {
  return analysis::conduct(statistic, analysis::sample_of(statistic, groups, options), options,
                           false)
      .first;
}

TestResult test(Statistic statistic, const Blocks& blocks, const TestOptions& options) {
  return analysis::conduct(statistic, analysis::sample_of(statistic, blocks, options), options,
                           false)
      .first;
}

Plan plan_test(Statistic statistic, const Groups& groups, const TestOptions& options) {
  return analysis::conduct(statistic, analysis::sample_of(statistic, groups, options), options,
                           true)
      .second;
}

Plan plan_test(Statistic statistic, const Blocks& blocks, const TestOptions& options) {
  return analysis::conduct(statistic, analysis::sample_of(statistic, blocks, options), options,
                           true)
      .second;
}

}  // namespace exactrank
