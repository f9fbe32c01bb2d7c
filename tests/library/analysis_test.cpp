#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <string>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/plain.hpp"

namespace exactrank::testing {
namespace {

const double missing = std::nan("");

Groups random_groups(RandomDesigns& random, const std::vector<int>& sizes, int levels) {
  Groups groups;
  for (const int size : sizes) {
    std::generate_n(std::back_inserter(groups.emplace_back()), size,
                    [&] { return random.between(1, levels); });
  }
  return groups;
}

Ranks midranks_of(const Blocks& blocks) {
  Ranks ranks;
  for (const Groups& block : blocks.cells) {
    std::vector<double> all;
    for (const auto& cell : block) all.insert(all.end(), cell.begin(), cell.end());
    std::ranges::sort(all);
    ranks.emplace_back(block.size());
    for (std::size_t j = 0; j < block.size(); ++j) {
      for (const double x : block[j]) {
        const auto [first, last] = std::equal_range(all.begin(), all.end(), x);
        ranks.back()[j].emplace_back((first - all.begin()) + (last - all.begin()) + 1, 2);
      }
    }
  }
  return ranks;
}

TestOptions towards(Alternative alternative) {
  TestOptions options;
  options.alternative = alternative;
  return options;
}

TestOptions by(Method method) { return {{.method = method, .draws = 2000}}; }

}  // namespace

TEST_CASE("a test has the plain value, and the exact tail of its design", "[analysis]") {
  RandomDesigns random(6);
  for (const StatisticInfo& info : counted_statistics()) {
    if (info.shape == Shape::correlation || !is_of_ranks_or_scores(info))
      continue;  // These have a test of their own.
    INFO(info.name);
    Blocks data;
    const int cell = info.shape == Shape::replicated_blocks || info.shape == Shape::strata ? 2 : 1;
    for (int b = 0; in_rows(info) && b < 4; ++b)
      data.cells.push_back(random_groups(random,
                                         std::vector(info.shape == Shape::paired ? 2 : 3, cell),
                                         info.statistic == Statistic::cochran_q ? 2 : 5));
    const auto range = [](const Groups& block) {
      return std::ranges::max(block)[0] - std::ranges::min(block)[0];
    };
    std::ranges::stable_sort(data.cells, {}, range);
    if (!in_rows(info))
      data.cells = {random_groups(
          random, info.shape == Shape::two_groups ? std::vector{4, 6} : std::vector{3, 4, 2}, 6)};
    if (info.shape == Shape::incomplete_blocks || info.shape == Shape::strata)
      data.cells[1][2].clear();
    TestOptions options = towards(info.statistic == Statistic::brunner_munzel ? Alternative::less
                                  : info.shape == Shape::two_groups || info.shape == Shape::paired
                                      ? Alternative::greater
                                      : info.alternatives.front());
    options.peak = info.needs_peak ? 2 : 0;
    const TestResult result = in_rows(info) ? test(info.statistic, data, options)
                                            : test(info.statistic, data.cells[0], options);
    const Value value = plain_value(info.statistic, midranks_of(data), result.design);
    CHECK(result.value == value.to_double());
    CHECK(result.exact() == distribution(info.statistic, result.design).upper_tail(value));
  }
}

TEST_CASE("keys that would overflow still give exact values", "[analysis]") {
  RandomDesigns random(7);
  const Blocks data{
      {random_groups(random, {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43}, 500)}};
  for (const Statistic statistic :
       {Statistic::kruskal_wallis, Statistic::damico_wolfe, Statistic::conover}) {
    const TestResult result = test(statistic, data.cells[0], by(Method::monte_carlo));
    CHECK(std::abs(result.p - *result.asymptotic_p) <
          (statistic == Statistic::conover ? 0.12 : 0.06));
    if (statistic != Statistic::damico_wolfe)
      CHECK(result.value == plain_value(statistic, midranks_of(data), {}).to_double());
  }
  Blocks strata;
  for (int b = 0; b < 14; ++b) strata.cells.push_back(random_groups(random, {b, b + 3, 7}, 30));
  const TestResult result = test(Statistic::van_elteren, strata, by(Method::monte_carlo));
  CHECK(result.value == plain_value(Statistic::van_elteren, midranks_of(strata), {}).to_double());
  CHECK(std::abs(result.p - *result.asymptotic_p) < 0.06);
}

TEST_CASE("each direction takes its own tail of a skewed distribution", "[analysis]") {
  const Groups groups{{1, 1, 1, 2, 5}, {1, 1, 3}, {1, 4, 4, 6}};
  const TestResult up = test(Statistic::jonckheere, groups);
  const TestResult down = test(Statistic::jonckheere, groups, towards(Alternative::less));
  const TestResult both = test(Statistic::jonckheere, groups, towards(Alternative::two_sided));
  const Distribution null = distribution(Statistic::jonckheere, up.design);
  const Rational value = decimal_rational(up.value);
  CHECK(down.value == up.value);
  CHECK(down.exact() == null.lower_tail(value));
  CHECK(both.exact() == null.upper_tail(value) + null.lower_tail(Rational(47) - value));
  CHECK(down.lower_critical->exact() ==
        null.lower_tail(parse_rational(down.lower_critical->printed)));
  CHECK(both.lower_critical->value + both.critical->value == 47);
  CHECK_THROWS_WITH(test(Statistic::kruskal_wallis, groups, towards(Alternative::less)),
                    has("only two-sided"));

  Groups negated = groups;
  for (auto& group : negated) std::ranges::transform(group, group.begin(), std::negate());
  for (const Statistic statistic :
       {Statistic::hayter_stone, Statistic::damico_wolfe, Statistic::mack_wolfe_unknown}) {
    const TestResult less = test(statistic, groups, towards(Alternative::less));
    const TestResult mirror = test(statistic, negated);
    CHECK(less.tail_count == mirror.tail_count);
    if (!less.pairs.empty()) CHECK(less.pairs[1].value == -mirror.pairs[1].value);
  }
}

TEST_CASE("a two-sided rank-sum p is Kruskal-Wallis's, and never above 1", "[analysis]") {
  RandomDesigns random(8);
  for (int round = 0; round < 10; ++round) {
    const Groups groups = random_groups(random, {random.between(1, 6), random.between(1, 9)}, 4);
    CHECK(test(Statistic::mann_whitney, groups).tail_count ==
          test(Statistic::kruskal_wallis, groups).tail_count);
  }
  CHECK(test(Statistic::mann_whitney, Groups{{1, 4}, {2, 3}}).p == 1);
}

TEST_CASE("all-equal data give p = 1 and a note by every method", "[analysis]") {
  const Groups equal{{7, 7}, {7, 7}};
  for (const StatisticInfo& info : statistics()) {
    for (const Method method : {Method::automatic, Method::asymptotic}) {
      if (info.statistic == Statistic::mack_wolfe_unknown && method == Method::asymptotic) continue;
      INFO(info.name << " " << name_of(method));
      TestOptions options = by(method);
      options.peak = info.needs_peak ? 2 : 0;
      const TestResult result = in_rows(info)
                                    ? test(info.statistic, Blocks::from_rows(equal), options)
                                    : test(info.statistic, equal, options);
      CHECK(result.p == 1);
      CHECK(result.asymptotic_p.value_or(1) == 1);
      CHECK_THAT(result.notes.back(), has("equal") && has("no evidence"));
    }
  }
}

TEST_CASE("missing values are dropped and counted, and holes are named", "[analysis]") {
  const TestResult result = test(Statistic::kruskal_wallis, Groups{{1, missing, 2}, {3, 4}});
  CHECK(result.groups[0].dropped == 1);
  CHECK(result.total == 6);
  CHECK_THAT(result.notes.at(0), has("1 missing value"));
  CHECK_THROWS_WITH(test(Statistic::kruskal_wallis, Groups{{1}, {missing}}),
                    has("group '2' has no observations"));

  const Blocks holes =
      Blocks::from_rows({{1, 2, 3}, {2, missing, 1}, {missing, 5, missing}, {3, 1, 2}});
  CHECK_THROWS_WITH(test(Statistic::friedman, holes),
                    has("block '2'") && has("treatment '2'") && has("skillings-mack"));
  const TestResult incomplete = test(Statistic::skillings_mack, holes);
  CHECK(incomplete.total == 72);
  CHECK_THAT(incomplete.notes.at(1), has("only one observation") && has("block 3"));
}

TEST_CASE("values that differ in their last bits get a note, and can be rounded", "[analysis]") {
  const Groups groups{{0.1 + 0.2, 1}, {0.3, 2}};
  CHECK_THAT(test(Statistic::mann_whitney, groups).notes.at(0), has("last bits"));
  TestOptions options;
  options.digits = 12;
  const TestResult rounded = test(Statistic::mann_whitney, groups, options);
  CHECK(rounded.notes.empty());
  CHECK(rounded.tied_values == 2);
}

TEST_CASE("the order of the groups does not change a simulated two-sided p", "[analysis]") {
  RandomDesigns random(9);
  Groups groups = random_groups(random, {5, 9, 7}, 12);
  for (const Statistic statistic :
       {Statistic::kruskal_wallis, Statistic::steel_dwass, Statistic::mann_whitney_pairs}) {
    const double p = test(statistic, groups, by(Method::monte_carlo)).p;
    std::ranges::reverse(groups);
    CHECK(test(statistic, groups, by(Method::monte_carlo)).p == p);
  }
}

TEST_CASE("effect sizes, adjustments and letters", "[analysis]") {
  const Groups groups{{1, 2, 3, 4, 6}, {5, 7, 8, 9, 10}, {11, 12, 13, 14, 15}};
  CHECK_THAT(test(Statistic::mann_whitney, Groups{groups[0], groups[1]}).measures.at(0).value,
             near(-23.0 / 25));
  CHECK_THAT(test(Statistic::kruskal_wallis, groups).measures.at(0).value, near(12.02 / 14));
  const TestResult blocks =
      test(Statistic::friedman, Blocks::from_rows({{1, 2, 3}, {1, 3, 2}, {1, 2, 3}}));
  CHECK_THAT(blocks.measures.at(0).value, near(7.0 / 9));
  CHECK_THAT(blocks.measures.at(1).value, near(7));

  TestOptions options;
  options.alpha = Rational(1, 30);
  const TestResult bonferroni = test(Statistic::mann_whitney_pairs, groups, options);
  CHECK(bonferroni.pairs[0].exact() == Rational(12, 252));
  CHECK((bonferroni.groups[0].letters == "b" && bonferroni.groups[1].letters == "b" &&
         bonferroni.groups[2].letters == "a"));
  options.adjust = Adjustment::holm;
  for (const PairResult& pair : test(Statistic::mann_whitney_pairs, groups, options).pairs)
    CHECK(pair.exact() == Rational(6, 252));
}

TEST_CASE("two groups share a letter exactly when they do not differ", "[analysis]") {
  RandomDesigns random(10);
  for (int round = 0; round < 5; ++round) {
    Groups groups = random_groups(random, {2, 30, 3, 25, 8, 2, 14}, 10);
    for (auto& group : groups)
      std::ranges::transform(group, group.begin(),
                             [shift = random.between(0, 9)](double x) { return x + shift; });
    const TestResult result = test(Statistic::bonferroni, groups);
    for (const PairResult& pair : result.pairs) {
      CHECK((result.groups[pair.a].letters.find_first_of(result.groups[pair.b].letters) ==
             std::string::npos) == pair.differs());
    }
  }
}

TEST_CASE("an unbalanced two-way analysis has type II sums of squares", "[analysis]") {
  // From R: drop1(lm(y ~ treatment + block)) and anova(lm(y ~ treatment * block)).
  const Blocks data{{{{1, 2}, {4}, {6, 7, 9}}, {{3}, {4, 8}, {5, 12}}}};
  const std::vector<AnovaRow> rows = test(Statistic::anova, data).anova;
  REQUIRE(rows.size() == 4);
  const std::array sums{62.068421052632, 5.501754385965, 0.298245614035, 37.666666666667};
  const std::array dfs{2, 1, 2, 5};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    CHECK_THAT(rows[i].sum_of_squares, near(sums[i], 1e-9));
    CHECK(rows[i].df == dfs[i]);
  }
  CHECK_THROWS_WITH(test(Statistic::anova, Groups{{1, 1}, {2, 2}}), has("variance is 0"));
  for (const double unit : {1e-160, 1e-200}) {
    CHECK_THROWS_WITH(test(Statistic::anova, Groups{{unit, 2 * unit}, {3 * unit, 5 * unit}}),
                      has("rescale them"));
  }
}

TEST_CASE("intervals are order statistics of the differences", "[analysis]") {
  // For two groups of 5, U ≤ 2 has a two-sided level of 8/252, so the depth is 3.
  const Estimates result =
      estimate({{0, 1, 2, 3, 4}, {10, 20, 30, 40, 50}}, {{}, {1, 20}, {-1, 1}});
  CHECK((result.pairs[0].low == 8 && result.pairs[0].estimate == 28 && result.pairs[0].high == 48));
  CHECK(result.contrast == 28);
  CHECK_THAT(result.confidence, near(1 - 8.0 / 252));
  CHECK(estimate({{1, 2}, {3, 4}}).pairs[0].high == HUGE_VAL);
  CHECK_THROWS_WITH(estimate({{1, 2}, {3, 4}}, {{}, {1, 20}, {1, 1}}), has("sum to 0"));
}

TEST_CASE("differences that are apart only by rounding get a note", "[analysis]") {
  const auto notes = [](const Groups& groups) {
    return engine::joined(test(Statistic::signed_rank, groups).notes);
  };
  CHECK_THAT(notes({{12.4 - 12.1, 7.7 - 7.4, 1}, {0, 0, 0}}), has("--digits 10"));
  CHECK_THAT(notes({{12.4F, 7.7F, 3}, {12.1F, 7.4F, 2}}), has("--digits 6"));
  CHECK_THAT(notes({{12.4, 7.7, 3}, {12.1, 7.4, 2}}), !has("--digits"));
}

}  // namespace exactrank::testing
