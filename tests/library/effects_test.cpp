// Effects and their intervals, against their definitions and their promises.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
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
    CHECK(pair.low.has_value() != pair.critical_distance.has_value());
    const double middle = pair.pseudomedian.value_or(pair.estimate.value());
    CHECK((pair.low.value_or(middle) <= middle && middle <= pair.high.value_or(middle)));
  }
}

bool holds(double low, bool low_included, double high, bool high_included, double x) {
  return (low < x || (low == x && low_included)) && (x < high || (x == high && high_included));
}

bool holds(const PairResult& pair, double x) {
  return pair.low && holds(*pair.low, pair.low_included, pair.high.value(), pair.high_included, x);
}

bool holds(const std::optional<Shift>& shift, double x) {
  return shift && holds(shift->low, shift->low_included, shift->high, shift->high_included, x);
}

/// An interval that is left out contradicts nothing.
bool agrees(const Superiority& effect, bool reject) {
  return std::isnan(effect.low) || reject == (effect.low > 0.5 || effect.high < 0.5);
}

Study shifted_study(std::mt19937_64& random, const StatisticInfo& info, int groups, double step,
                    double grain) {
  const auto size = [&random] { return 2 + static_cast<int>(random() % 5); };
  if (!info.needs(Role::block)) {
    std::vector<int> sizes(groups);
    std::ranges::generate(sizes, size);
    return Study::of(shifted_groups(random, sizes, step, grain));
  }
  if (info.shape != Shape::strata)
    return Study::of(shifted_blocks(random, 3 + size(), std::vector(groups, 1), step, grain));
  Blocks strata;
  for (int b = 0; b < 3; ++b)
    strata.cells.push_back(shifted_groups(random, {size() - 1, size() / 2}, step, grain));
  return Study::of(strata);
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

// Differences are multiples of 0.2, and Walsh's averages of 0.1, so these shifts meet every gap.
TEST_CASE("a shift's interval holds just the shifts that its test does not reject", "[effects]") {
  using enum Statistic;
  std::mt19937_64 random(5);
  int open_ends = 0;
  for (int round = 0; round < 36; ++round) {
    const StatisticInfo info =
        describe(std::array{mann_whitney, signed_rank, van_elteren}.at(round % 3));
    Study study = shifted_study(random, info, 2, 1, round % 2 + 1);
    for (double& value : study.outcome) value = std::clamp(value, -3.0, 5.0) / 5;
    TestOptions options{
        {.threads = 1}, {1, 5 + 15 * (round / 18)}, static_cast<Alternative>(round / 3 % 3)};
    if (round >= 27 && options.alternative == Alternative::two_sided)
      options.two_sided = TwoSided::doubled;
    const std::optional<Shift> shift = test(info.statistic, study, options).shift;
    open_ends += shift && std::isfinite(shift->low) && !shift->low_included ? 1 : 0;
    study.graded = true;
    for (int step = -33; step <= 33; ++step) {
      INFO(info.name << " round " << round << " step " << step);
      options.null_shift = {step, 20};
      REQUIRE(test(info.statistic, study, options).reject != holds(shift, step / 20.0));
    }
  }
  CHECK(open_ends > 3);
}

TEST_CASE("many values have the ends that the large-sample test gives", "[effects]") {
  std::mt19937_64 random(6);
  const Groups groups = shifted_groups(random, {9000, 14000}, 0.25, 1.0 / 8192);
  TestOptions options{{.method = Method::asymptotic}};
  const Shift shift = test(Statistic::mann_whitney, groups, options).shift.value();
  for (const double end : {shift.low, shift.high}) {
    options.null_shift = parse_rational(std::to_string(end));
    CHECK_THAT(test(Statistic::mann_whitney, groups, options).p, near(0.05, 0.02));
  }
}

TEST_CASE("no interval of a pair contradicts its p", "[effects]") {
  std::mt19937_64 random(2);
  int rejected = 0;
  for (const StatisticInfo& info : statistics()) {
    for (int round = 0; info.pairs != Pairs::none && round < 8; ++round) {
      INFO(info.name << " round " << round);
      TestOptions options{
          {.threads = 1}, {1, 5}, info.alternatives[round % info.alternatives.size()]};
      if (info.statistic == Statistic::mann_whitney_pairs && round > 3)
        options.adjust = Adjustment::holm;
      const TestResult result = test(
          info.statistic, shifted_study(random, info, 3, round < 5 ? 2 : -2, round % 3), options);
      for (const PairResult& pair : result.pairs) {
        rejected += pair.reject ? 1 : 0;
        CHECK(agrees(pair.superiority.value_or(Superiority{0.5, std::nan("")}), pair.reject));
        if (!pair.critical_distance) {
          CHECK(pair.reject != holds(pair, 0));
        } else if (pair.value != 0 && result.critical) {
          CHECK_THAT(*pair.critical_distance * pair.value,
                     near(result.critical->value * pair.rank_difference.value(), 1e-9));
        }
      }
    }
  }
  CHECK(rejected > 100);
}

TEST_CASE("no interval of a share contradicts its p", "[effects]") {
  using enum Statistic;
  std::mt19937_64 random(7);
  for (int round = 0; round < 240; ++round) {
    const StatisticInfo info = describe(
        std::array{mann_whitney, brunner_munzel, van_elteren, sign, signed_rank, spearman, kendall}
            .at(round % 7));
    INFO(info.name << " round " << round);
    Study study =
        shifted_study(random, info.needs(Role::covariate) ? describe(sign) : info, 2, 2, round % 4);
    for (std::size_t i = 0; info.needs(Role::covariate) && i < study.outcome.size(); i += 2)
      study.outcome[i + 1] += study.outcome[i];
    const TestResult result =
        test(info.statistic, study, {{.threads = 1}, {1, 10}, static_cast<Alternative>(round % 3)});
    if (const std::optional<Correlation>& own = result.correlation) {
      CHECK(result.reject == (own->low > 0 || own->high < 0));
    } else {
      CHECK(agrees(result.superiority.value(), result.reject));
      CHECK((info.statistic == signed_rank || !std::isnan(result.superiority.value().low)));
    }
  }
}

TEST_CASE("grades have no shift, and nor have data that reject every one", "[effects]") {
  Study study = Study::of(Groups{{1, 2, 2, 3, 1}, {2, 3, 3, 4, 4}});
  CHECK(test(Statistic::mann_whitney, study).shift);
  study.graded = true;
  CHECK_FALSE(test(Statistic::mann_whitney, study).shift);
  TestOptions options;
  options.counts = {80, 20, 50, 50};
  CHECK_FALSE(test(Statistic::mann_whitney, Groups{{0, 1}, {0, 1}}, options).shift);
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
      return holds(pair, step * static_cast<double>(pair.b - pair.a));
    });
  };
  const auto holds_theta = [](const TestResult& result) {
    return result.superiority->low <= theta && theta <= result.superiority->high;
  };
  const TestOptions quick{{.threads = 1}};
  // Three standard errors of these simulations are 0.02.
  for (const double grain : {0, 2}) {
    for (const Statistic statistic :
         {Statistic::steel, Statistic::steel_dwass, Statistic::mann_whitney_pairs}) {
      CHECK(
          coverage("groups", [&](auto& random) {
            return all_hold(test(statistic, shifted_groups(random, {5, 4, 5}, step, grain), quick));
          }) > 0.93);
    }
    CHECK(coverage("shift in strata", [&](auto& random) {
            return holds(
                test(Statistic::van_elteren, shifted_blocks(random, 3, {4, 3}, step, grain), quick)
                    .shift,
                -step);
          }) > 0.93);
  }
  for (const std::vector<int>& sizes : {std::vector{5, 5}, {4, 30}, {15, 12}}) {
    const double share = coverage("superiority", [&](auto& random) {
      return holds_theta(test(Statistic::mann_whitney, shifted_groups(random, sizes, step), quick));
    });
    CHECK(share > 0.92);
    CHECK(share <
          (sizes[1] > 10 ? 0.99 : 1.01));  // In tiny groups it is far wider than it need be.
  }
  CHECK(coverage("strata", [&](auto& random) {
          return holds_theta(
              test(Statistic::van_elteren, shifted_blocks(random, 3, {4, 3}, step), quick));
        }) > 0.92);
  CHECK(
      coverage("signs", [&](auto& random) {
        return holds_theta(test(Statistic::sign, shifted_blocks(random, 15, {1, 1}, step), quick));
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
