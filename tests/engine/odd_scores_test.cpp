// The engine on scores that are nothing like ranks: uneven, skewed, out of order and fractional.
#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "inference/calculation.hpp"
#include "inference/designs/checked_design.hpp"
#include "kernels/formulas/score_sums.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

template <int Kind>
kernels::Definition test_of_odd_scores() {
  return kernels::score_test(
      {.info = {.name = "odd"}, .hypotheses = {}, .scores = [](const kernels::ValueRuns& runs) {
         kernels::FineScores scores = kernels::average_scores(runs, [](int position, int size) {
           const BigInt score = Kind == 1 ? (position == size ? 40 : position / 2)
                                          : position * position * position % 11;
           return Kind == 2 ? (score << 200) + position % 2 : score;
         });
         scores.divisor *= 3;
         return scores;
       }});
}

inference::Calculation plan_for(const kernels::Definition& definition, const Design& design,
                                const engine::Question& question, const Options& options) {
  return {definition,
          {{inference::check_design(definition, design), question}},
          options,
          Method::exact};
}

void check_all_ways(const kernels::Definition& definition, const Design& design,
                    RandomDesigns& random, std::set<std::string_view>& used) {
  INFO(describe_design(definition.info, design));
  const auto whole =
      plan_for(definition, design, {.whole = true}, {.algorithm = "enumerate"}).run();
  const auto& points = dynamic_cast<const inference::CountedDistribution&>(*whole).answer().points;
  const Value& x = points[random.between(0, static_cast<int>(points.size()) - 1)].value;
  const Tail exact = whole->tail_at(x);
  const auto tail_by = [&](const Options& options) -> std::optional<Tail> {
    try {
      inference::Calculation plan = plan_for(definition, design, {.thresholds = {x}}, options);
      return plan.outline().operations > 1e8 ? std::nullopt : std::optional(plan.run()->tail_at(x));
    } catch (const LimitExceeded&) {
      return {};
    } catch (const InvalidInput&) {
      return {};
    }
  };
  for (const std::string_view algorithm : algorithms()) {
    INFO(algorithm);
    const std::optional<Tail> tail = tail_by({.algorithm = std::string(algorithm)});
    if (!tail) continue;
    used.insert(algorithm);
    CHECK(tail->tail_count == exact.tail_count);
  }
  // Tiny groups need every frequency, and more than three have too many.
  const bool is_quick = design.groups() <= 3;
  if (const std::optional<Tail> tail =
          is_quick ? tail_by({.method = Method::numerical}) : std::nullopt) {
    used.insert("numerical");
    CHECK_THAT(tail->p, near(exact.p, std::max(tail->relative_error.value_or(0), 1e-12)));
  }
  const Tail simulated =
      tail_by({.method = Method::monte_carlo, .precision = 0.2}).value_or(Tail());
  CHECK(std::abs(simulated.p / exact.p - 1) < 0.4);
}

}  // namespace

TEST_CASE("every method agrees with the enumerator on any scores", "[algorithms]") {
  RandomDesigns random(41);
  std::set<std::string_view> used;
  for (int round = 0; round < 24; ++round) {
    const int groups = 2 + round / 2 % 2;
    const bool one_sided = groups == 2 && round % 3 == 0;
    const Design design = round % 4 == round / 4 % 4 ? Design::two_way(groups, 3, 4 - groups)
                          : round < 12
                              ? random.strata(groups, 2, 5 - groups, round % 3 > 0, one_sided)
                              : random.next(describe(groups == 2 ? Statistic::mann_whitney
                                                                 : Statistic::kruskal_wallis),
                                            round % 3 > 0, 5000);
    check_all_ways(round % 2 == 0 ? test_of_odd_scores<0>() : test_of_odd_scores<1>(), design,
                   random, used);
    if (round % 5 == 0) check_all_ways(test_of_odd_scores<2>(), design, random, used);
  }
  for (const char* way : {"rank-sum-sweep", "block-sweep", "interpolation", "count-sweep",
                          "split-up", "sparse-sweep", "network", "halves", "numerical"})
    CHECK(used.contains(way));
}

}  // namespace exactrank::testing
