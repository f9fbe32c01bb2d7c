// Which interval goes with which test. None may contradict the p beside it.
//   two groups, or pairs       the shifts that the test itself does not reject
//   each pair by itself        the same, at the level that the adjustment gives each pair
//   Steel's and its kin        the shifts at which the pair stays within the critical value
//   all groups ranked together the difference of the mean ranks, with its critical distance
#include "analysis/effects/effects.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <optional>

#include "analysis/effects/shift.hpp"
#include "engine/arithmetic/numbers.hpp"

namespace exactrank::analysis {
namespace {

/// A pair's shift takes some sixty passes over its values, so this many take a few seconds.
constexpr double most_shifted_values = 2e7;

/// Values of any size can be ranked, but these can be shifted too.
bool can_be_shifted(const Trial& trial, const std::vector<Column>& columns) {
  const auto is_finite = [](const Column::Run& run) { return std::abs(run.value) <= 1e148; };
  return !trial.graded && std::ranges::all_of(columns, [&](const Column& column) {
    return std::ranges::all_of(column.runs, is_finite);
  });
}

int sides_of(Alternative alternative) { return alternative == Alternative::two_sided ? 2 : 1; }

/// Returns the second's superiority. `alternative` says whether it exceeds the first.
Superiority sided_superiority(const Column& first, const Column& second, const Rational& alpha,
                              Alternative alternative) {
  Superiority effect = superiority_of(first, second, to_double(alpha) / sides_of(alternative));
  if (alternative == Alternative::greater) effect.high = 1;
  if (alternative == Alternative::less) effect.low = 0;
  return effect;
}

/// A test of the superiority itself sets its interval. Beside any other test, it is kept only if
/// they agree.
void settle_superiority(Superiority& effect, bool is_tested, const Tail& test, bool reject,
                        bool above, const TestResult& result) {
  if (is_tested)
    agree_with_test({effect.low, effect.high, effect.estimate, 0, 1}, test, reject, result);
  const bool agrees = reject ? (above ? effect.low > 0.5 : effect.high < 0.5)
                             : effect.low <= 0.5 && effect.high >= 0.5;
  if (!agrees) effect.low = effect.high = std::nan("");
}

/// Inverts one test for several pairs of columns. Those of the same sizes share their untied law.
class Inverter {
 public:
  Inverter(kernels::Definition test, const Trial& trial, Rational alpha, Alternative alternative,
           std::size_t pairs)
      : test_(std::move(test)), options_(trial.options), share_(1 / static_cast<double>(pairs)) {
    options_.alpha = std::move(alpha);
    options_.alternative = alternative;
  }

  /// Returns the shift of the first less the second, unless they share no block.
  std::optional<Shift> of(const Column& first, const Column& second) {
    const Differences differences(second, first, test_.ranks_ranges);
    if (differences.size() == 0) return {};
    return inverted_shift({test_, first, second, options_, share_}, differences,
                          depth_of(differences, first, second));
  }

 private:
  Depth depth_of(const Differences& differences, const Column& first, const Column& second) {
    const Rational miss =
        options_.alpha / sides_of(options_.alternative.value_or(Alternative::two_sided));
    if (!differences.untied() || (test_.info.needs(Role::block) && !test_.ranks_ranges))
      return depth_by_law(differences, to_double(miss));
    const auto pairs = static_cast<int>(std::sqrt(2 * differences.size()));
    const std::array sizes = test_.ranks_ranges ? std::array{pairs, 0}
                                                : std::array{static_cast<int>(first.runs.size()),
                                                             static_cast<int>(second.runs.size())};
    const auto [entry, fresh] = known_.try_emplace(sizes);
    if (fresh)
      entry->second = depth_by_count(
          test_, test_.ranks_ranges ? Design::pairs(pairs) : Design::one_way({sizes[0], sizes[1]}),
          miss, differences.size(), options_, share_);
    return entry->second;
  }

  kernels::Definition test_;
  TestOptions options_;
  double share_;
  std::map<std::array<int, 2>, Depth> known_;
};

void set_shift(PairResult& pair, const Shift& found) {
  const std::optional<Shift> shift = beside_decision(found, 0, pair.reject, pair.value > 0);
  if (!shift) return pair.estimate.reset();
  pair.estimate = pair.estimate.value_or(shift->estimate);
  pair.low = shift->low;
  pair.high = shift->high;
  pair.low_included = shift->low_included;
  pair.high_included = shift->high_included;
}

void add_shifts_by_pair(const Trial& trial, const std::vector<Column>& columns,
                        TestResult& result) {
  const kernels::Definition each = kernels::definition_of(trial.definition.pair_test);
  const Rational level = level_of_each_pair(result);
  Inverter inverter(each, trial, level, Alternative::two_sided, result.pairs.size());
  Coverage& coverage = result.coverage.emplace();
  coverage.simultaneous = level * result.pairs.size() == result.alpha;
  for (PairResult& pair : result.pairs) {
    const std::optional<Shift> shift = inverter.of(columns[pair.b], columns[pair.a]);
    if (!shift) continue;
    if (each.ranks_ranges) {
      pair.estimate = to_double(Differences(columns[pair.a], columns[pair.b]).median());
      pair.pseudomedian = shift->estimate;
    }
    set_shift(pair, *shift);
    coverage.confidence -= 1 - shift->confidence;
    if (coverage.method != Method::asymptotic && shift->method != Method::exact)
      coverage.method = shift->method;
  }
  // Whatever step they share, each is wider than the interval of its pair alone.
  if (!coverage.simultaneous) coverage.confidence = 1 - to_double(result.alpha);
}

// With ties, a pair reaches the critical value just where its own large-sample p reaches that
// value's.
void add_shifts_by_maximum(const Trial& trial, const std::vector<Column>& columns,
                           TestResult& result) {
  const std::optional<inference::Boundary>& boundary = trial.boundary;
  result.coverage = {boundary ? 1 - boundary->level.p : 1,
                     boundary ? boundary->level.method : result.method};
  Value w;  // Steel's z is W*/√2.
  const Value critical = boundary ? boundary->value : Value();
  for (const auto& [coefficient, radicand] : critical.terms())
    w += Value::root(coefficient, radicand * (trial.definition.info.has_control ? 2 : 1));
  const double miss = laws::normal_law(0, 1, false)->tail(w.to_double() / std::numbers::sqrt2);
  const kernels::Definition each = kernels::definition_of(Statistic::mann_whitney);
  TestOptions by_law{{.method = Method::asymptotic, .cancel = trial.options.cancel},
                     decimal_rational(miss * sides_of(result.alternative) * (1 + 1e-9)),
                     result.alternative};
  for (PairResult& pair : result.pairs) {
    if (trial.options.cancel != nullptr && *trial.options.cancel) throw Cancelled();
    const Column& a = columns[pair.a];
    const Column& b = columns[pair.b];
    const Differences differences(a, b);
    set_shift(
        pair,
        !boundary ? shift_at(differences, {}, result.alternative)
        : differences.untied()
            ? shift_at(differences, depth_by_deviate(size_of(a.runs), size_of(b.runs), w),
                       result.alternative)
            : inverted_shift({each, b, a, by_law, 1 / static_cast<double>(result.pairs.size())},
                             differences, depth_by_law(differences, miss)));
  }
}

// The critical value may have come from another method than the p, so the decision has the last
// word.
void add_rank_differences(TestResult& result) {
  for (PairResult& pair : result.pairs) {
    const double size = std::abs(pair.rank_difference.emplace(result.groups[pair.b].mean_rank -
                                                              result.groups[pair.a].mean_rank));
    const bool on_tested_side = result.alternative == Alternative::two_sided ||
                                (pair.value > 0) == (result.alternative == Alternative::greater);
    const double distance = pair.critical_distance.value_or(HUGE_VAL);
    if (pair.reject) pair.critical_distance = std::min(distance, size);
    if (!pair.reject && on_tested_side)
      pair.critical_distance = std::max(distance, std::nextafter(size, HUGE_VAL));
  }
}

}  // namespace

// The end is then Miettinen's (1976), which takes the standard error that the p implies.
void agree_with_test(const Bounded& effect, const Tail& test, bool reject,
                     const TestResult& result) {
  const double middle = (effect.least + effect.most) / 2;
  if (reject == (effect.low > middle || effect.high < middle)) return;
  const double gap = effect.estimate - middle;
  const laws::LawPointer normal =
      laws::normal_law(0, 1, result.alternative == Alternative::two_sided);
  const double needed = normal->critical(engine::log_of(result.alpha));
  const double reached =
      normal->critical(std::clamp(test.log10_p * std::numbers::ln10, -700.0, -1e-3));
  const double share =
      std::clamp(1 - needed / std::max(reached, 1e-3), reject ? 1e-6 : -1, reject ? 1 : 0.0);
  (gap > 0 ? effect.low : effect.high) = middle + share * gap;
}

Rational level_of_each_pair(const TestResult& result) {
  const std::size_t pairs = result.pairs.size();
  const auto by_steps = [&](const PairResult& pair) {
    return pair.reject && pair.unadjusted_p > to_double(result.alpha / pairs);
  };
  if (result.adjustment != Adjustment::holm || std::ranges::none_of(result.pairs, by_steps))
    return result.alpha / pairs;
  return result.alpha / (pairs + 1 - std::ranges::count(result.pairs, true, &PairResult::reject));
}

void add_pair_effects(const Trial& trial, const std::vector<Column>& columns, TestResult& result) {
  const bool together = result.pairs.front().critical_distance.has_value();
  const bool of_superiority = !together && !trial.sample.two_way();
  const Rational level = level_of_each_pair(result);
  double values = 0;
  for (PairResult& pair : result.pairs) {
    if (trial.options.cancel != nullptr && *trial.options.cancel) throw Cancelled();
    values += static_cast<double>(columns[pair.a].runs.size() + columns[pair.b].runs.size());
    settle_superiority(pair.superiority.emplace(sided_superiority(columns[pair.a], columns[pair.b],
                                                                  level, result.alternative)),
                       of_superiority, pair, pair.reject, pair.value > 0, result);
  }
  if (together) add_rank_differences(result);
  if (!can_be_shifted(trial, columns)) return;
  if (values > most_shifted_values) {
    result.notes.emplace_back(
        "The pairs have too many values for their shifts to be estimated; select fewer groups.");
  } else if (together) {
    for (PairResult& pair : result.pairs)
      pair.estimate = to_double(Differences(columns[pair.a], columns[pair.b]).median());
  } else {
    (result.adjustment ? add_shifts_by_pair : add_shifts_by_maximum)(trial, columns, result);
  }
}

void add_two_group_effects(const Trial& trial, const std::vector<Column>& columns,
                           TestResult& result) {
  using enum Alternative;
  const kernels::Definition& definition = trial.definition;
  const Alternative alternative = result.alternative;
  Superiority& effect =
      result.superiority.emplace(sided_superiority(columns[0], columns[1], result.alpha,
                                                   alternative == greater ? less
                                                   : alternative == less  ? greater
                                                                          : two_sided));
  if (result.null_shift == 0)
    settle_superiority(effect, !definition.ranks_ranges, result, result.reject,
                       result.direction == less, result);
  if (!definition.estimates_shift || !can_be_shifted(trial, columns)) return;
  if (const auto shift =
          Inverter(definition, trial, result.alpha, alternative, 1).of(columns[0], columns[1]))
    result.shift = beside_decision(*shift, to_double(result.null_shift), result.reject,
                                   result.direction == greater);
}

}  // namespace exactrank::analysis
