// Which interval goes with which test. The shifts of a comparison hold together:
//   independent groups     by inverting Steel and Dwass's test, Hayter and Stone's, or Steel's
//   each pair by itself    by inverting that pair's test, at Bonferroni's share of alpha
//   ranks within blocks    likewise, by the count of positive differences within the blocks
#include "analysis/effects/effects.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/continuous/continuous.hpp"

namespace exactrank::analysis {
namespace {

/// A pair's shift takes some sixty passes over its values, so this many take a few seconds.
constexpr double most_shifted_values = 2e7;

bool has_finite_differences(const std::vector<Column>& columns) {
  return std::ranges::all_of(columns, [](const Column& column) {
    return std::ranges::all_of(column.runs,
                               [](const Column::Run& run) { return std::abs(run.value) <= 1e300; });
  });
}

/// `alternative` says whether b exceeds a.
Superiority sided(Superiority effect, Alternative alternative) {
  if (alternative == Alternative::greater) effect.high = 1;
  if (alternative == Alternative::less) effect.low = 0;
  return effect;
}

/// Finds the depths at which a pair's own test bounds its shift.
class PairDepths {
 public:
  PairDepths(Statistic statistic, Rational miss, const Options& options, std::size_t pairs)
      : test_(kernels::definition_of(statistic)),
        miss_(std::move(miss)),
        options_(&options),
        share_(1 / static_cast<double>(pairs)) {}

  /// Whether the test counts Walsh's averages, and not the differences themselves.
  [[nodiscard]] bool by_walsh() const { return test_.ranks_ranges; }

  Depth of(const Column& a, const Column& b) {
    std::array<int, 3> extent{};
    auto& [blocks, m, n] = extent;
    for (std::size_t block = 0; block < a.ends.size(); ++block) {
      if (a.block(block).empty() || b.block(block).empty()) continue;
      extent = {blocks + 1, static_cast<int>(size_of(a.block(block))),
                static_cast<int>(size_of(b.block(block)))};
    }
    if (blocks == 0) return {};
    const auto [entry, fresh] = known_.try_emplace(extent);
    if (fresh) entry->second = find(blocks, m, n);
    return entry->second;
  }

 private:
  [[nodiscard]] Depth find(int blocks, int m, int n) const {
    const std::int64_t differences =
        by_walsh() ? blocks * (blocks + std::int64_t{1}) / 2 : std::int64_t{blocks} * m * n;
    const bool in_blocks = test_.info.needs(Role::block);
    if (in_blocks && (m > 1 || n > 1)) {
      // With replicates, the count is a sum of Mann-Whitney counts. Its normal law has a half added
      // to the mean, for continuity.
      const auto size = static_cast<double>(differences);
      const inference::ContinuousDistribution law(
          Method::asymptotic, laws::normal_law((size + 1) / 2, size * (m + n + 1) / 12, false));
      return depth_by_count(law, miss_, differences);
    }
    const Design design = in_blocks ? Design::pairs(blocks) : Design::one_way({m, n});
    return depth_by_count(*untied_law(test_.info.statistic, design, miss_, *options_, share_),
                          miss_, differences);
  }

  kernels::Definition test_;
  Rational miss_;
  const Options* options_;
  double share_;
  std::map<std::array<int, 3>, Depth> known_;
};

void set_shift(PairResult& pair, const Shift& shift) {
  pair.estimate = shift.estimate;
  pair.low = shift.low;
  pair.high = shift.high;
}

/// Returns why the intervals may disagree with the decisions.
std::string add_shifts_by_pair(const Trial& trial, const std::vector<Column>& columns,
                               const Rational& miss, TestResult& result) {
  const bool ranked_apart = trial.definition.procedure == kernels::Procedure::pairwise_rank_tests;
  const Statistic statistic = ranked_apart ? trial.definition.pair_test : Statistic::sign;
  PairDepths depths(statistic, miss, trial.options, result.pairs.size());
  Coverage& coverage = result.coverage.emplace();
  for (PairResult& pair : result.pairs) {
    const Differences differences(columns[pair.a], columns[pair.b]);
    if (differences.size() == 0) continue;
    const Depth depth = depths.of(columns[pair.a], columns[pair.b]);
    const bool by_walsh = depths.by_walsh();
    Shift shift = shift_of(differences, by_walsh ? Depth() : depth, result.alternative);
    if (by_walsh) {
      const Shift walsh =
          walsh_shift_of(columns[pair.a], columns[pair.b], depth, result.alternative);
      shift = {shift.estimate, std::min(walsh.low, shift.estimate),
               std::max(walsh.high, shift.estimate), walsh.confidence};
    }
    set_shift(pair, shift);
    coverage.confidence -= 1 - shift.confidence;
    if (coverage.method != Method::asymptotic && depth.method != Method::exact)
      coverage.method = depth.method;
  }
  return !ranked_apart ? "use each pair's own differences, with Bonferroni's adjustment, while the "
                         "test ranks all the treatments together"
         : result.adjustment == Adjustment::holm
             ? "have Bonferroni's adjustment, which is stricter than the test's, and take no "
               "account of ties"
             : "take no account of ties, which makes them safe but wide";
}

std::string add_joint_shifts(const Trial& trial, const std::vector<Column>& columns,
                             TestResult& result) {
  const bool control = trial.definition.info.has_control;
  const bool two_sided = result.alternative == Alternative::two_sided;
  const Statistic inverted = control     ? Statistic::steel
                             : two_sided ? Statistic::steel_dwass
                                         : Statistic::hayter_stone;
  const std::vector<int> sizes = result.design.sizes();
  std::optional<inference::Boundary> w = trial.boundary;
  Coverage& coverage = result.coverage.emplace(Coverage{1, w ? w->level.method : result.method});
  if (inverted != result.statistic || result.design.tied()) {
    Design untied = Design::one_way(sizes);
    untied.one_sided = control && !two_sided;
    if (two_sided) put_in_fixed_order(untied, control);
    const inference::SharedNull law = untied_law(inverted, untied, result.alpha, trial.options);
    w = law->boundary(result.alpha);
    coverage.method = law->method();
  }
  Value deviate;  // Steel's z is W*/√2.
  if (w) {
    coverage.confidence = 1 - w->level.p;
    for (const auto& [coefficient, radicand] : w->value.terms())
      deviate += Value::root(coefficient, radicand * (control ? 2 : 1));
  }
  for (PairResult& pair : result.pairs) {
    if (trial.options.cancel != nullptr && *trial.options.cancel) throw Cancelled();
    const Depth depth{w ? depth_by_deviate(sizes[pair.a], sizes[pair.b], deviate) : 0};
    set_shift(pair, shift_of({columns[pair.a], columns[pair.b]}, depth, result.alternative));
  }
  return inverted != result.statistic
             ? "rank each pair by itself, while the test ranks all the groups together"
         : !result.design.tied() ? "and the p-values each have an error of their own"
                                 : "take no account of ties, which makes them safe but wide";
}

}  // namespace

void agree_with_test(double& low, double& high, double null, bool reject, bool above) {
  constexpr double hair = 1e-15;
  if (!reject || above) low = reject ? std::max(low, null + hair) : std::min(low, null);
  if (!reject || !above) high = reject ? std::min(high, null - hair) : std::max(high, null);
}

void add_pair_effects(const Trial& trial, const std::vector<Column>& columns, TestResult& result) {
  const Rational miss =
      result.alpha / (result.pairs.size() * (result.alternative == Alternative::two_sided ? 2 : 1));
  double values = 0;
  for (PairResult& pair : result.pairs) {
    if (trial.options.cancel != nullptr && *trial.options.cancel) throw Cancelled();
    values += static_cast<double>(columns[pair.a].runs.size() + columns[pair.b].runs.size());
    pair.superiority = sided(superiority_of(columns[pair.a], columns[pair.b], to_double(miss)),
                             result.alternative);
  }
  if (!has_finite_differences(columns)) return;
  if (values > most_shifted_values) {
    result.notes.emplace_back(
        "The pairs have too many values for their shifts to be estimated; select fewer groups.");
    return;
  }
  const bool by_pair = trial.sample.two_way() || result.adjustment;
  const std::string reason = by_pair ? add_shifts_by_pair(trial, columns, miss, result)
                                     : add_joint_shifts(trial, columns, result);
  std::vector<std::string> at_odds;
  for (const PairResult& pair : result.pairs) {
    if (pair.estimate && pair.reject != (pair.low > 0 || pair.high < 0))
      at_odds.push_back(
          engine::text(result.groups[pair.b].label, " against ", result.groups[pair.a].label));
  }
  if (at_odds.empty()) return;
  result.notes.push_back(engine::text("The test and the shift's interval disagree for ",
                                      some_of(at_odds), ". The intervals ", reason,
                                      ". The p decides."));
}

void add_two_group_effects(const Trial& trial, const std::vector<Column>& columns,
                           TestResult& result) {
  using enum Alternative;
  const Alternative alternative = result.alternative;
  const Rational miss = result.alpha / (alternative == two_sided ? 2 : 1);
  Superiority& effect = result.superiority.emplace(sided(
      superiority_of(columns[0], columns[1], to_double(miss)), alternative == greater ? less
                                                               : alternative == less  ? greater
                                                                                      : two_sided));
  // A test of other scores, or of signed ranks, is no test of this chance.
  const bool tests_it = trial.definition.scores == nullptr && !trial.definition.ranks_ranges;
  if (tests_it && result.null_shift == 0 &&
      (!result.reject || (effect.estimate > 0.5) == (result.direction == less)))
    agree_with_test(effect.low, effect.high, 0.5, result.reject, result.direction == less);
  if (trial.definition.estimates_shift && has_finite_differences(columns)) {
    const Depth depth =
        PairDepths(result.statistic, miss, trial.options, 1).of(columns[0], columns[1]);
    const Shift& shift = result.shift.emplace(
        trial.sample.two_way() ? walsh_shift_of(columns[1], columns[0], depth, alternative)
                               : shift_of({columns[1], columns[0]}, depth, alternative));
    const double null = to_double(result.null_shift);
    if (result.reject == (shift.low > null || shift.high < null)) return;
    result.notes.push_back(engine::text("The test and the shift's interval disagree, because ",
                                        result.tied() || shift.low == null || shift.high == null
                                            ? "the interval takes no account of ties"
                                            : "they were found by different methods",
                                        ". The p decides."));
  } else if (result.null_shift == 0 && result.reject != (effect.low > 0.5 || effect.high < 0.5)) {
    result.notes.emplace_back(
        "The test and the interval for the probability of superiority disagree, because the test "
        "is not one of that chance. The p decides.");
  }
}

}  // namespace exactrank::analysis
