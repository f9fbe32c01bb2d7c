#include "analysis/claims/claims.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/effects/effects.hpp"
#include "analysis/effects/placements.hpp"
#include "engine/model/single_form.hpp"
#include "exactrank/errors.hpp"
#include "inference/designs/checked_design.hpp"
#include "inference/null_distribution.hpp"

namespace exactrank::analysis {
namespace {

/// A simulation disagrees only if its p is surely above alpha.
bool agrees(const Tail& tail, const Rational& alpha) {
  return tail.simulation ? tail.simulation->low <= to_double(alpha)
                         : inference::is_at_most(tail, alpha);
}

/// A second test that leans the other way gives the claim no support, whatever its own p.
std::optional<Doubt> doubt_from(const SecondOpinion& opinion, const TestResult& result,
                                std::string test) {
  if (result.alternative == Alternative::two_sided && opinion.direction != result.direction)
    return Doubt{std::move(test) + ", does not lean the same way"};
  if (agrees(opinion.tails.front(), result.alpha)) return {};
  return Doubt{std::move(test), opinion.tails.front()};
}

Sample about_medians(const Sample& sample) {
  std::vector<std::vector<GroupSummary>> cells;
  for (std::size_t b = 0; b < sample.blocks(); ++b)
    cells.push_back(sample.of_blocks({&b, 1}).summaries());
  return sample.with_values([&cells](std::size_t b, const Observation& own) {
    const double median = cells[b][own.group].median;
    if (!std::isfinite(own.value) || !std::isfinite(median)) return own.value;
    return to_double(decimal_rational(own.value) - decimal_rational(median));
  });
}

std::optional<Doubt> doubt_of_spread(const Trial& trial, const TestResult& result) {
  return doubt_from(second_opinion(trial.definition, about_medians(trial.sample),
                                   result.alternative, trial.options),
                    result,
                    "the same test about each group's median, which allows for unequal centres");
}

constexpr const char* welch_words = "Welch's t, which allows for unequal spreads";
constexpr const char* brunner_munzel_words =
    "Brunner and Munzel's test, which allows for unequal spreads";

/// Returns the large-sample tail on the side of this sign, which is doubled for a two-sided test.
/// It returns nothing if a cell has no variance to estimate.
std::optional<Tail> studentized_tail(const OrderSum& order, double sign, Alternative alternative) {
  if (!order.has_variances) return {};
  const double lead = sign > 0 ? order.sum : -order.sum;
  const double log_p =
      order.variance > 0
          ? laws::student_law(order.df, false)->log_tail(lead / std::sqrt(order.variance))
      : lead > 0 ? -HUGE_VAL
                 : 0;
  return inference::times(inference::tail_from_log(log_p, Method::asymptotic),
                          alternative == Alternative::two_sided ? 2 : 1);
}

/// This is for a trend among independent groups, and for two groups within strata.
std::optional<Doubt> doubt_of_order(const Trial& trial, const TestResult& result) {
  const std::vector<Column> columns = columns_of(trial.sample);
  std::vector<const Column*> all;
  all.reserve(columns.size());
  for (const Column& column : columns) all.push_back(&column);
  const bool in_strata = trial.sample.two_way();
  // The untied design has the same form.
  Design design = Design::one_way(result.design.sizes());
  design.peak = result.design.peak;
  // A peak that the data chose is tested as a given one, with Bonferroni's adjustment for the
  // choice.
  const bool chosen = !result.peaks.empty();
  if (chosen) design.peak = static_cast<int>(result.peaks.front()) + 1;
  const kernels::Definition definition =
      chosen ? kernels::definition_of(Statistic::mack_wolfe) : trial.definition;
  const std::optional<engine::Form> form =
      in_strata
          ? engine::Form::of_order(2)
          : engine::single_form(*definition.kernel(inference::check_design(definition, design)));
  if (!form) return {};
  const bool rises = (result.direction == Alternative::greater) != in_strata;
  std::optional<Tail> tail = studentized_tail(
      order_sum(all, *form, trial.definition.scores_values()), rises ? 1 : -1, result.alternative);
  if (tail && chosen) tail = inference::times(*tail, columns.size());
  if (!tail || agrees(*tail, result.alpha)) return {};
  return Doubt{
      "the same comparison with each group's own variance, which allows for unequal spreads", tail};
}

std::optional<Doubt> doubt_of_location(const Trial& trial, const TestResult& result) {
  if (std::ranges::min(trial.sample.margins(0).sizes) < 2)
    return Doubt{"a single value may stand apart by its spread alone"};
  if (trial.definition.scores_values()) {
    const Tail tail =
        welch_tail(trial.sample.sorted_groups(), result.alternative, to_double(result.alpha));
    return doubt_from({{tail}, result.direction}, result, welch_words);
  }
  const kernels::Definition check = kernels::definition_of(Statistic::brunner_munzel);
  if (result.statistic == check.info.statistic) return {};
  const std::string name = brunner_munzel_words;
  try {
    return doubt_from(second_opinion(check, trial.sample, result.alternative, trial.options),
                      result, name);
  } catch (const LimitExceeded&) {
    // In such large groups it is Welch's t on the values' places in order.
    const Tail tail = welch_tail(trial.sample.in_ranks().sorted_groups(), result.alternative,
                                 to_double(result.alpha));
    return doubt_from({{tail}, result.direction}, result, name);
  }
}

/// Ranks must meet each pair's share of alpha again. Welch's t has so few degrees of freedom in
/// small groups that it is held only to alpha itself, which is enough in simulations.
void doubt_pairs_by_spread(const Trial& trial, TestResult& result) {
  const std::vector<Column> columns = columns_of(trial.sample);
  const auto tests =
      static_cast<std::size_t>(std::lround(to_double(result.alpha / level_of_each_pair(result))));
  const bool by_means = trial.definition.info.compares_means();
  bool doubted = false;
  for (PairResult& pair : result.pairs) {
    if (!pair.differs()) continue;
    const std::optional<Tail> own = studentized_tail(
        order_sum(columns[pair.a], columns[pair.b], by_means), pair.value, result.alternative);
    if (!own) continue;
    const Tail tail = inference::times(*own, by_means ? 1 : tests);
    if (agrees(tail, result.alpha)) continue;
    pair.doubt = tail;
    doubted = true;
  }
  if (doubted)
    result.doubt = {(result.doubt ? result.doubt->reason + ", or by " : "") +
                    (by_means ? welch_words : brunner_munzel_words)};
}

void claim_pairs(const Trial& trial, const std::string& about, TestResult& result) {
  if (const std::optional<Statistic>& statistic = trial.definition.confirmed_by) {
    const kernels::Definition check = kernels::definition_of(*statistic);
    const SecondOpinion opinion =
        second_opinion(check, trial.sample, result.alternative, trial.options);
    for (std::size_t i = 0; PairResult & pair : result.pairs) {
      if (const Tail& tail = opinion.tails[++i]; pair.reject && !agrees(tail, result.alpha)) {
        pair.doubt = tail;
        result.doubt = {"the " + std::string(check.info.title) +
                        " test, which allows for effects among the other groups"};
      }
    }
  }
  if (!trial.sample.two_way()) doubt_pairs_by_spread(trial, result);
  for (const PairResult& pair : result.pairs) {
    if (pair.differs())
      result.claims.push_back(
          {about, pair.value > 0 ? pair.b : pair.a, pair.value > 0 ? pair.a : pair.b});
  }
}

}  // namespace

void claim_direction(const kernels::Definition& definition, const std::string& about,
                     TestResult& result) {
  if (!result.direction) return;
  Claim& claim = result.claims.emplace_back(Claim{about});
  if (result.groups.size() != 2 || definition.info.alternatives.front() != Alternative::two_sided ||
      !definition.info.takes(Role::group)) {
    claim.direction = result.direction;
    return;
  }
  const bool first = (result.direction == Alternative::greater) != definition.scores_narrowness;
  claim.higher = first ? 0 : 1;
  claim.lower = first ? 1 : 0;
}

void claim_of_groups(const Trial& trial, TestResult& result) {
  const StatisticInfo& info = trial.definition.info;
  const std::string about = info.compares_spread    ? "spread"
                            : info.compares_means() ? "mean"
                                                    : "location";
  if (!result.pairs.empty()) return claim_pairs(trial, about, result);
  if (info.compares_spread) {
    result.doubt = doubt_of_spread(trial, result);
  } else if (result.direction && info.alternatives.front() == Alternative::two_sided &&
             !trial.sample.two_way()) {
    result.doubt = doubt_of_location(trial, result);
  } else if (result.direction && (!trial.sample.two_way() || result.groups.size() == 2)) {
    result.doubt = doubt_of_order(trial, result);
  }
  if (!result.doubt) claim_direction(trial.definition, about, result);
}

}  // namespace exactrank::analysis
