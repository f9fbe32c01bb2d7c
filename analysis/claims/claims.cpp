#include "analysis/claims/claims.hpp"

#include <algorithm>
#include <cmath>

#include "exactrank/errors.hpp"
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

std::optional<Doubt> doubt_of_location(const Trial& trial, const TestResult& result) {
  if (std::ranges::min(trial.sample.margins(0).sizes) < 2)
    return Doubt{"a single value may stand apart by its spread alone"};
  if (trial.definition.scores_values()) {
    const Tail tail =
        welch_tail(trial.sample.sorted_groups(), result.alternative, to_double(result.alpha));
    return doubt_from({{tail}, result.direction}, result,
                      "Welch's t, which allows for unequal spreads");
  }
  const kernels::Definition check = kernels::definition_of(Statistic::brunner_munzel);
  if (result.statistic == check.info.statistic) return {};
  const std::string name = "Brunner and Munzel's test, which allows for unequal spreads";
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

void claim_pairs(const Trial& trial, const std::string& about, TestResult& result) {
  if (const std::optional<Statistic>& statistic = trial.definition.confirmed_by) {
    const kernels::Definition check = kernels::definition_of(*statistic);
    const SecondOpinion opinion =
        second_opinion(check, trial.sample, result.alternative, trial.options);
    for (std::size_t i = 0; PairResult & pair : result.pairs) {
      if (const Tail& tail = opinion.tails[++i]; pair.reject && !agrees(tail, result.alpha)) {
        pair.doubt = tail;
        result.doubt = {"the test " + std::string(check.info.name) +
                        ", which allows for effects among the other groups"};
      }
    }
  }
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
  }
  if (!result.doubt) claim_direction(trial.definition, about, result);
}

}  // namespace exactrank::analysis
