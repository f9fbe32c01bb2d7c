// Effects and their intervals, against their definitions and their promises.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

/// Logistic values about `step` times the group's number, rounded to multiples of `grain` if that
/// is not 0.
Groups shifted_groups(std::mt19937_64& random, const std::vector<int>& sizes, double step,
                      double grain = 0) {
  Groups groups;
  for (const int size : sizes) {
    std::vector<double>& group = groups.emplace_back();
    for (int i = 0; i < size; ++i) {
      const double uniform = (static_cast<double>(random() >> 12) + 0.5) * 0x1p-52;
      const double noise = std::log(uniform / (1 - uniform));
      group.push_back((grain == 0 ? noise : grain * std::round(noise / grain)) +
                      step * static_cast<double>(groups.size()));
    }
  }
  return groups;
}

Blocks shifted_blocks(std::mt19937_64& random, int blocks, const std::vector<int>& sizes,
                      double step, double grain = 0) {
  Blocks data;
  for (int b = 0; b < blocks; ++b) data.cells.push_back(shifted_groups(random, sizes, step, grain));
  return data;
}

void check_effects(const TestResult& result, const std::vector<Groups>& blocks) {
  for (const PairResult& pair : result.pairs) {
    std::vector<double> differences;
    double wins = 0;
    for (const Groups& block : blocks) {
      for (const double a : block[pair.a]) {
        for (const double b : block[pair.b])
          wins += differences.emplace_back(b - a) > 0 ? 1 : a == b ? 0.5 : 0;
      }
    }
    std::ranges::sort(differences);
    const std::size_t size = differences.size();
    CHECK(pair.estimate == (differences[(size - 1) / 2] + differences[size / 2]) / 2);
    CHECK_THAT(pair.superiority.value().estimate, near(wins / static_cast<double>(size)));
    CHECK((pair.low <= pair.estimate && pair.estimate <= pair.high));
  }
}

bool has_note(const TestResult& result, const std::string& words) {
  return std::ranges::any_of(
      result.notes, [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

}  // namespace

TEST_CASE("every rank comparison gives each pair its shift and its superiority", "[effects]") {
  std::mt19937_64 random(1);
  for (const StatisticInfo& info : statistics()) {
    if (info.pairs == Pairs::none || (info.needs_values && !info.needs(Role::block))) continue;
    INFO(info.name);
    const int replicates = info.shape == Shape::replicated_blocks ? 2 : 1;
    const Blocks data = info.needs(Role::block)
                            ? shifted_blocks(random, 5, std::vector(3, replicates), 1, 0.5)
                            : shifted_blocks(random, 1, {3, 5, 4}, 1, 0.5);
    check_effects(
        info.needs(Role::block) ? test(info.statistic, data) : test(info.statistic, data.cells[0]),
        data.cells);
  }
}

TEST_CASE("quartiles and effects are the same from counts as from the values", "[effects]") {
  TestOptions options;
  options.counts = {3, 1, 2, 1, 0, 4};
  const TestResult counted = test(Statistic::dunn, Groups{{1, 2, 7}, {1, 2, 7}}, options);
  check_effects(counted, {{{1, 1, 1, 2, 7, 7}, {1, 7, 7, 7, 7}}});
  CHECK(counted.groups[0].lower_quartile == 1);
  CHECK(counted.groups[0].upper_quartile == 5.75);
}

TEST_CASE("strata weigh their superiorities as van Elteren's test does", "[effects]") {
  const Blocks strata{{{{1}, {2}}, {{1, 4}, {2, 3, 0}}}};
  CHECK_THAT(test(Statistic::van_elteren, strata).superiority.value().estimate,
             near((1.0 / 3 + 1.0 / 3) / (1.0 / 3 + 1)));
}

TEST_CASE("without ties, a test and the intervals that invert it agree", "[effects]") {
  std::mt19937_64 random(2);
  int rejected = 0;
  for (int round = 0; round < 12; ++round) {
    for (const Statistic statistic : {Statistic::steel_dwass, Statistic::hayter_stone,
                                      Statistic::steel, Statistic::mann_whitney_pairs}) {
      const std::vector<Alternative> alternatives = describe(statistic).alternatives;
      TestOptions options;
      options.alpha = {1, 5};
      options.alternative = alternatives[round % alternatives.size()];
      const TestResult result =
          test(statistic, shifted_groups(random, {4, 3, 4}, round < 6 ? 2 : -2), options);
      for (const PairResult& pair : result.pairs)
        CHECK(pair.reject == (pair.low > 0 || pair.high < 0));
      rejected += result.reject ? 1 : 0;
    }
  }
  CHECK(rejected > 10);
}

TEST_CASE("where a test and its interval disagree, a note says why", "[effects]") {
  const TestResult tied =
      test(Statistic::steel_dwass, Groups{{1, 1, 1, 1, 1}, {1, 2, 2, 2, 2}, {1, 1, 1, 1, 1}});
  REQUIRE((tied.pairs[0].reject && tied.pairs[0].low <= 0));
  CHECK(has_note(tied, "no account of ties"));
}

TEST_CASE("the intervals cover as often as they say", "[effects][large]") {
  constexpr int rounds = 1000;
  constexpr double step = 1;
  // This is the chance that a logistic value exceeds another that lies `step` lower.
  constexpr double theta =
      std::numbers::e * (std::numbers::e - 2) / ((std::numbers::e - 1) * (std::numbers::e - 1));
  const auto coverage = [](const std::string& name, const auto& covers) {
    std::mt19937_64 random(3);
    int held = 0;
    for (int round = 0; round < rounds; ++round) held += covers(random) ? 1 : 0;
    UNSCOPED_INFO(name);
    return 1.0 * held / rounds;
  };
  const auto all_hold = [](const TestResult& result) {
    return std::ranges::all_of(result.pairs, [](const PairResult& pair) {
      const double shift = step * static_cast<double>(pair.b - pair.a);
      return pair.low <= shift && shift <= pair.high;
    });
  };
  const auto holds = [](const TestResult& result) {
    return result.superiority->low <= theta && theta <= result.superiority->high;
  };
  TestOptions quick;
  quick.threads = 1;
  quick.method = Method::monte_carlo;
  quick.draws = 50;
  // Three standard errors of these simulations are 0.02.
  for (const double grain : {0, 1}) {
    CHECK(coverage("control", [&](auto& random) {
            return all_hold(test(Statistic::dunn_control,
                                 shifted_groups(random, {6, 4, 5}, step, grain), quick));
          }) > 0.93);
    CHECK(coverage("blocks", [&](auto& random) {
            return all_hold(test(Statistic::nemenyi,
                                 shifted_blocks(random, 14, {1, 1, 1}, step, grain), quick));
          }) > 0.93);
  }
  CHECK(coverage("replicates", [&](auto& random) {
          return all_hold(test(Statistic::mack_skillings_pairs,
                               shifted_blocks(random, 4, {2, 2, 2}, step), quick));
        }) > 0.93);
  CHECK(coverage("pairs", [&](auto& random) {
          return all_hold(test(Statistic::signed_rank_pairs,
                               shifted_blocks(random, 12, {1, 1, 1}, step), quick));
        }) > 0.93);
  for (const std::vector<int>& sizes : {std::vector{5, 5}, {4, 30}, {15, 12}}) {
    const double share = coverage("superiority", [&](auto& random) {
      return holds(test(Statistic::brunner_munzel, shifted_groups(random, sizes, step), quick));
    });
    CHECK(share > 0.92);
    CHECK(share <
          (sizes[1] > 10 ? 0.99 : 1.01));  // In tiny groups it is far wider than it need be.
  }
  CHECK(
      coverage("strata", [&](auto& random) {
        return holds(test(Statistic::van_elteren, shifted_blocks(random, 3, {4, 3}, step), quick));
      }) > 0.92);
  CHECK(coverage("signs", [&](auto& random) {
          return holds(test(Statistic::sign, shifted_blocks(random, 15, {1, 1}, step), quick));
        }) > 0.92);
}

TEST_CASE("a null shift is taken from the decimals, and leaves the summaries alone", "[effects]") {
  TestOptions options;
  options.null_shift = {1, 10};
  const TestResult shifted =
      test(Statistic::mann_whitney, Groups{{0.3, 0.8, 1.2}, {0.2, 0.7, 0.5, 0.1}}, options);
  CHECK(shifted.exact() ==
        test(Statistic::mann_whitney, Groups{{0.2, 0.7, 1.1}, {0.2, 0.7, 0.5, 0.1}}).exact());
  CHECK((shifted.tied_values == 4 && shifted.groups[0].median == 0.8));
  CHECK(test(Statistic::signed_rank, Groups{{0.1, 0.3, -0.1, 0.9}}, options).exact() ==
        test(Statistic::signed_rank, Groups{{0, 0.2, -0.2, 0.8}}).exact());
  CHECK_THROWS_AS(test(Statistic::dunn, Groups{{1}, {2}, {3}}, options), InvalidInput);
}

TEST_CASE("a test that could not reject gives the smallest p, and the size that could",
          "[effects]") {
  std::mt19937_64 random(4);
  for (const Statistic statistic :
       {Statistic::kruskal_wallis, Statistic::steel_dwass, Statistic::hayter_stone,
        Statistic::jonckheere, Statistic::dunn, Statistic::mack_wolfe_unknown}) {
    for (const std::string_view algorithm : algorithms()) {
      TestOptions options;
      options.alpha = {1, 2000};
      options.algorithm = algorithm;
      const Groups groups = shifted_groups(random, {3, 2, 3}, 0, static_cast<double>(random() % 2));
      try {
        plan_test(statistic, groups, options);
      } catch (const InvalidInput&) {
        continue;  // That algorithm does not count this statistic.
      }
      const TestResult result = test(statistic, groups, options);
      const Distribution null = distribution(statistic, result.design);
      CHECK(result.smallest_p == null.tail(null.size() - 1).p);
    }
  }
  CHECK(test(Statistic::mann_whitney, Groups{{1, 2, 3}, {4, 5, 6}}).sufficient_size == 4);
  CHECK(test(Statistic::signed_rank, Groups{{1, 2, 3}}).sufficient_size == 6);
  const TestResult pairs =
      test(Statistic::mann_whitney_pairs, Groups{{1, 2, 3}, {4, 5, 6}, {0, 7, 8}});
  CHECK((pairs.smallest_p == 0.3 && pairs.sufficient_size == 5));
  CHECK_FALSE(test(Statistic::mann_whitney, Groups{{1, 4, 5, 8}, {2, 3, 6, 7}}).smallest_p);
}

}  // namespace exactrank::testing
