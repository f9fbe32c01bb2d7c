// Normal scores, censored times and correlations, at sizes that the plain definitions cannot list.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "kernels/formulas/normal_scores.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/plain.hpp"

namespace exactrank::testing {
namespace {

/// Two groups, of which the second is shifted. `grain` rounds the values, and so ties them.
Groups shifted_pair(std::mt19937_64& random, int first, int second, double shift, double grain) {
  Groups groups(2);
  for (int i = 0; i < first + second; ++i) {
    const double value = static_cast<double>(random() % 1'000'000) / 1e6 + (i < first ? 0 : shift);
    groups[i < first ? 0 : 1].push_back(std::round(value * value / grain) * grain);
  }
  return groups;
}

/// Returns how many of the numerical tails settled.
int check_bounds(std::uint64_t seed, int rounds, int most_values) {
  using enum Statistic;
  constexpr std::array statistics{van_der_waerden, savage, klotz, log_rank, fisher_pitman};
  std::mt19937_64 random(seed);
  int settled = 0;
  for (int round = 0; round < rounds; ++round) {
    const Statistic statistic = statistics.at(round % statistics.size());
    const int first = round % 4 == 3 ? 5 : most_values / 2 - static_cast<int>(random() % 5);
    const Groups groups =
        shifted_pair(random, first, round % 4 == 3 ? 2 * most_values - 20 : most_values - first,
                     0.1 * (round % 7), round % 3 == 0 ? 0.03 : 1e-9);
    TestOptions options{{.method = Method::exact}};
    options.variance = Variance::permutation;
    options.alternative = static_cast<Alternative>(random() % 3);
    for (std::size_t i = 0; statistic == log_rank && i < groups[0].size() + groups[1].size(); ++i)
      options.censored.push_back(random() % 4 == 0);
    const TestResult exact = test(statistic, groups, options);
    INFO(describe_design(describe(statistic), exact.design) << " " << name_of(exact.alternative));
    options.method = Method::numerical;
    try {
      const TestResult found = test(statistic, groups, options);
      ++settled;
      CHECK(found.relative_error <= 1e-4);
      CHECK(std::abs(exact.p / found.p - 1) <= found.relative_error.value_or(0) + 1e-15);
      if (!exact.critical || !found.critical) continue;
      CHECK(found.critical->value >= exact.critical->value - 1e-3);
      CHECK(found.critical->p <= 0.05);
      CHECK(found.critical->p > 0.99 * exact.critical->p);
    } catch (const LimitExceeded& refusal) {
      CHECK_THAT(refusal.what(), has("monte-carlo"));
    }
  }
  return settled;
}

}  // namespace

TEST_CASE("normal scores have the digits that they claim", "[definitions]") {
  // These are Φ⁻¹(0.975) and Φ⁻¹(0.75), from mpmath.
  const kernels::FineScores scores = kernels::normal_scores(39);
  const auto error_at = [&](std::size_t place, const char* digits) {
    return to_double(
        abs(Rational(scores.numerators[place], scores.divisor) - parse_rational(digits)));
  };
  CHECK(error_at(38, "1.959963984540054235524594430520551527956") <
        std::ldexp(1, -scores.good_bits));
  CHECK(error_at(9, "-0.6744897501960817432022270145413071853869") <
        std::ldexp(1, -scores.good_bits));
  const kernels::FineScores many = kernels::normal_scores(39'999);
  CHECK(std::abs(to_double(Rational(many.numerators[38'999], many.divisor)) - 1.959963984540054) <
        std::ldexp(1, -many.good_bits));
}

TEST_CASE("a count of rounded scores is refused if the rounding could change it", "[algorithms]") {
  const Design design = Design::one_way({5, 6});
  const Value attained = distribution(Statistic::van_der_waerden, design).value(40);
  const Rational near_by = attained.rational().value() + Rational(1, BigInt(1) << 95);
  for (const std::string algorithm : {"halves", "enumerate"}) {
    CHECK_THROWS_WITH(pvalue(Statistic::van_der_waerden, design, near_by, {.algorithm = algorithm}),
                      has("too close"));
  }
}

TEST_CASE("the numerical bound holds for two groups of any scores", "[numerical]") {
  CHECK(check_bounds(1, 5, 28) >= 3);
}

TEST_CASE("that bound holds on many designs, tied and lopsided", "[numerical][large]") {
  CHECK(check_bounds(2, 60, 36) >= 40);
}

TEST_CASE("the envelope leaves out nothing that a large sample's tail needs", "[numerical]") {
  // These are the midranks times a number with many digits, so the rank test has the same tail.
  std::mt19937_64 random(3);
  const Groups groups = shifted_pair(random, 90, 110, 0.15, 1e-9);
  std::vector<double> all = groups[0];
  all.insert(all.end(), groups[1].begin(), groups[1].end());
  std::ranges::sort(all);
  Groups scaled = groups;
  for (std::vector<double>& group : scaled) {
    for (double& value : group)
      value = 1e20 * static_cast<double>(std::ranges::lower_bound(all, value) - all.begin());
  }
  const TestResult found = test(Statistic::fisher_pitman, scaled, {{.method = Method::numerical}});
  CHECK(plan_test(Statistic::fisher_pitman, scaled, {{.method = Method::numerical}}).algorithm ==
        "score-sums");
  CHECK_THAT(found.p,
             near(test(Statistic::mann_whitney, groups).p, found.relative_error.value_or(0)));
}

TEST_CASE("two groups on a short scale get digits, whatever their scores", "[numerical][large]") {
  const auto rated = [](const std::vector<std::vector<int>>& counts) {
    Groups groups(2);
    for (std::size_t j = 0; j < 2; ++j) {
      for (double rating = 0; const int count : counts[j])
        groups[j].insert(groups[j].end(), count, ++rating);
    }
    return groups;
  };
  // These are the midranks times a number with many digits, so the rank test has the same tail.
  const Groups ranked = rated({{410, 980, 1530, 770, 310}, {490, 1190, 2030, 1110, 473}});
  Groups scaled = ranked;
  constexpr std::array twice_midranks{901, 3971, 9701, 15141, 17804};
  for (std::vector<double>& group : scaled) {
    for (double& value : group) value = 1e20 * twice_midranks.at(static_cast<int>(value) - 1);
  }
  const TestResult found = test(Statistic::fisher_pitman, scaled);
  REQUIRE(found.method == Method::numerical);
  CHECK_THAT(found.p,
             near(test(Statistic::mann_whitney, ranked).p, found.relative_error.value_or(0)));

  // Mood's scores lie on a lattice here, but on too long a one for eight digits.
  const Groups spread = rated({{19, 24, 46, 33, 40, 22, 16}, {13, 26, 45, 52, 59, 37, 28}});
  const TestResult by_bound = test(Statistic::mood, spread);
  REQUIRE(by_bound.method == Method::numerical);
  constexpr double counted = 0.4442698647526235;  // The method exact takes many seconds over it.
  CHECK_THAT(by_bound.p, near(counted, by_bound.relative_error.value_or(0)));
}

TEST_CASE("a simulation settles exactly what a double cannot", "[simulation]") {
  // Rounded to fit a double, the small values are all alike.
  const Groups groups{{1, 2, 4, 7, 5, 1e30}, {3, 6, 8, 9, 10, 11, 12}};
  TestOptions options;
  options.alternative = Alternative::less;
  const double exact = test(Statistic::fisher_pitman, groups, options).p;
  options.method = Method::monte_carlo;
  CHECK_THAT(test(Statistic::fisher_pitman, groups, options).p, near(exact, 0.02));
  options.precision = 0.02;
  CHECK_THAT(test(Statistic::fisher_pitman, groups, options).p, near(exact, 0.03));
}

TEST_CASE("times have Kaplan and Meier's curve and median", "[analysis]") {
  TestOptions options;
  options.censored = {false, true, false, false, true, false, true, true};
  const TestResult result = test(Statistic::log_rank, Groups{{1, 2, 2, 5, 7}, {3, 4, 6}}, options);
  const std::vector<SurvivalStep>& curve = result.groups[0].survival;
  REQUIRE(curve.size() == 4);
  CHECK(std::tuple(curve[1].at_risk, curve[1].events, curve[1].censored) == std::tuple(4U, 1U, 1U));
  CHECK_THAT(curve[2].surviving, near(0.8 * 0.75 * 0.5));
  CHECK(result.groups[0].median == 5);
  CHECK(std::isinf(result.groups[1].median));
  CHECK(result.design.censored == std::vector{false, false, true, false, true, false, true, true});
  CHECK_THROWS_WITH(test(Statistic::savage, Groups{{1, 2, 2, 5, 7}, {3, 4, 6}}, options),
                    has("no censored"));
  CHECK_THROWS_WITH(test(Statistic::gehan, Groups{{1}, {3}}, options), has("2 values but 8"));
}

TEST_CASE("a correlation has the plain value and its design's tail, either way round",
          "[analysis]") {
  RandomDesigns random(8);
  for (int round = 0; round < 24; ++round) {
    const Statistic statistic = round % 2 == 0 ? Statistic::spearman : Statistic::kendall;
    Groups variables(2);
    std::vector<std::vector<Rational>> ranks(2);
    for (std::size_t j = 0; j < 2; ++j) {
      for (int i = 0, levels = random.between(1, 3) * random.between(1, 5); i < 6; ++i)
        variables[j].push_back(random.between(1, levels));
      for (const double x : variables[j]) {
        ranks[j].emplace_back(
            2 * std::ranges::count_if(variables[j], [x](double y) { return y < x; }) +
                std::ranges::count(variables[j], x) + 1,
            2);
      }
    }
    TestOptions options;
    options.alternative = static_cast<Alternative>(round % 3);
    const TestResult result = test(statistic, variables, options);
    INFO(describe_design(describe(statistic), result.design));
    const Value value = plain_correlation(statistic, ranks[0], ranks[1]);
    CHECK(result.value == value.to_double());
    BigInt tail;
    for (const auto& [other, count] : plain_distribution(statistic, result.design)) {
      const bool reaches = round % 3 == 0   ? std::max(other, -other) >= std::max(value, -value)
                           : round % 3 == 1 ? other >= value
                                            : other <= value;
      if (reaches) tail += count;
    }
    CHECK(result.tail_count == tail);
    CHECK(result.total == 720);
    CHECK(test(statistic, Groups{variables[1], variables[0]}, options).tail_count == tail);
  }
}

TEST_CASE("permanents give Spearman's known variance beyond one prime", "[algorithms][large]") {
  const Moments moments =
      distribution(Statistic::spearman, Design::two_way(2, 18), {.algorithm = "permanents"})
          .moments();
  CHECK(moments.exact_mean == Rational(0));
  CHECK(moments.exact_variance == Rational(1, 17));
}

TEST_CASE("a simulated correlation of many units has its true error", "[simulation][large]") {
  std::mt19937_64 random(5);
  for (const double noise : {6.0, 0.8}) {
    Groups variables(2);
    for (int i = 0; i < 60; ++i) {
      variables[0].push_back(i > 20 ? i : i - i % 3);
      variables[1].push_back(i + noise * static_cast<double>(random() % 60'000) / 1000);
    }
    const TestResult exact = test(Statistic::kendall, variables);
    REQUIRE(exact.method == Method::exact);
    const TestResult found =
        test(Statistic::kendall, variables, {{.method = Method::monte_carlo, .precision = 0.1}});
    CHECK_THAT(found.p, near(exact.p, 1.3 * found.relative_error.value_or(0)));
  }
}

TEST_CASE("a scan against a variable is the test of each outcome", "[scan]") {
  const std::vector<std::size_t> age{30, 41, 41, 25, 60, 52, 38};
  const Groups rows{{1, 5, 4, 2, 9, 7, 3}, {3, 3, 1, std::nan(""), 0, 1, 2}, {1, 1, 1, 1, 1, 1, 1}};
  for (const Statistic statistic : {Statistic::spearman, Statistic::kendall}) {
    const Scan result = scan(statistic, Outcomes::from_rows(rows, age));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const TestResult alone = test(statistic, Groups{{age.begin(), age.end()}, rows[i]});
      CHECK(result.effect[i] == alone.value);
      CHECK(result.tail_count[i] == alone.tail_count);
      CHECK(result.sizes.at(0)[i] == alone.design.blocks);
    }
  }
  CHECK_THROWS_WITH(scan(Statistic::log_rank, Outcomes::from_rows(rows, {0, 0, 0, 1, 1, 1, 1})),
                    has("censored"));
}

}  // namespace exactrank::testing
