#include <atomic>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "engine/simulation/tempering/tempering.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

Options to_precision(double precision, std::uint64_t seed = 1) {
  return {.method = Method::monte_carlo, .seed = seed, .precision = precision};
}

/// How many half-widths of its interval the tail is from the exact one.
double miss_of(const Tail& tail, const Tail& exact) {
  return std::abs(std::expm1((exact.log10_p - tail.log10_p) * std::numbers::ln10)) /
         tail.relative_error.value_or(0);
}

/// At a middling tail and at the last, for every statistic.
void check_precision(std::uint64_t seed, int rounds, double most_allocations, double precision) {
  RandomDesigns random(seed);
  int tried = 0;
  int outside = 0;
  for (const StatisticInfo& info : counted_statistics()) {
    for (int round = 0; round < rounds; ++round) {
      const Design design = random.next(info, round % 2 == 0, most_allocations);
      INFO(describe_design(info, design));
      const Distribution exact = distribution(info.statistic, design);
      for (const std::size_t index : {exact.size() * 2 / 3, exact.size() - 1}) {
        const Rational x = just_reaching(exact.value(index));
        const PValue p = pvalue(info.statistic, design, x, to_precision(precision, ++tried));
        CHECK(p.relative_error.value_or(1) <= precision);
        CHECK(miss_of(p, exact.tail(index)) < 2);
        outside += miss_of(p, exact.tail(index)) > 1 ? 1 : 0;
      }
    }
  }
  CHECK(outside <= 1 + tried / 25);
}

}  // namespace

TEST_CASE("simulated tails keep their precision", "[simulation]") {
  check_precision(7, 1, 1e5, 0.25);
}

TEST_CASE("simulated tails of larger designs keep their precision", "[simulation][large]") {
  check_precision(8, 4, 1e10, 0.05);
}

TEST_CASE("a tail far below a double's least has its logarithm", "[simulation][large]") {
  const Design design = Design::two_way(2, 1200);
  const PValue p = pvalue(Statistic::friedman, design, 1160, to_precision(0.5));
  const PValue exact = pvalue(Statistic::friedman, design, 1160);
  CHECK(exact.log10_p < -330);
  CHECK(miss_of(p, exact) < 1.5);
}

TEST_CASE("every pair of a comparison has its precision", "[simulation]") {
  const Groups groups{
      {1, 2, 2, 3, 4, 5, 5, 7}, {3, 5, 6, 6, 8, 9, 11}, {8, 10, 12, 12, 13, 14, 15, 16}};
  const TestResult exact = test(Statistic::steel_dwass, groups, {{.method = Method::exact}});
  const TestResult simulated = test(Statistic::steel_dwass, groups, {to_precision(0.2)});
  REQUIRE(simulated.pairs.size() == 3);
  for (std::size_t i = 0; i < 3; ++i) {
    CHECK(simulated.pairs[i].relative_error.value_or(1) <= 0.2);
    CHECK(miss_of(simulated.pairs[i], exact.pairs[i]) < 1.5);
  }
}

TEST_CASE("simulated critical values have the levels that they state", "[simulation]") {
  const Design design = Design::one_way({5, 6, 5});
  const Distribution exact = distribution(Statistic::kruskal_wallis, design);
  for (const TableRow& row :
       table(Statistic::kruskal_wallis, {{design}, {{1, 20}, {1, 2000}}}, to_precision(0.1))) {
    REQUIRE(row.critical);
    const Critical critical = row.critical.value_or(Critical());
    const double level = exact.upper_p(decimal_rational(critical.value - 1e-9));
    CHECK(critical.p <= to_double(row.alpha));
    CHECK(critical.p > 0.6 * to_double(row.alpha));
    CHECK_THAT(critical.p, near(level, 1.5 * critical.relative_error.value_or(0)));
  }
}

TEST_CASE("the schedule asks less of smaller tails", "[simulation]") {
  const engine::Precision schedule;
  CHECK(schedule.at(-3) == 0.02);
  CHECK(schedule.at(-20) == 0.05);
  CHECK(schedule.at(-100) == 0.2);
  CHECK(schedule.at(-101) == 0.5);
}

TEST_CASE("a simulation out of work states the error that it reached", "[simulation]") {
  const engine::Job job{kernel_for(Statistic::kruskal_wallis, Design::one_way({5, 5, 5})),
                        {.thresholds = {Rational(11)}}};
  const Options options;
  engine::Resources resources(options);
  const double error = engine::temper(job, {1e-4, 1e8}, 1, {&resources}).tails[0].relative_error;
  CHECK(error > 1e-3);
  CHECK(error < 0.5);
}

TEST_CASE("a value that is never reached gets a bound, and all ties get 1", "[simulation]") {
  const PValue beyond =
      pvalue(Statistic::kruskal_wallis, Design::one_way({4, 4, 4}), 10, to_precision(0.2));
  REQUIRE(beyond.notes.size() == 1);
  CHECK_THAT(beyond.notes[0], has("only a bound"));
  CHECK(beyond.simulation.value_or(Simulation()).high < 1e-3);
  CHECK(pvalue(Statistic::jonckheere, Design::one_way({2, 2, 2}, {6}), 6, to_precision(0.2)).p ==
        1);
}

TEST_CASE("a simulation shows progress, and can be cancelled", "[simulation]") {
  Options options = to_precision(0.001);
  std::atomic<bool> under_way = false;
  options.progress = [&under_way](double done) { under_way = done > 0 && done < 1; };
  options.cancel = &under_way;
  CHECK_THROWS_AS(pvalue(Statistic::kruskal_wallis, Design::one_way({9, 9, 9}), 20, options),
                  Cancelled);
}

TEST_CASE("a fixed number of shuffles follows the exact distribution", "[simulation]") {
  constexpr int draws = 3001;
  RandomDesigns random(5);
  for (const StatisticInfo& info : counted_statistics()) {
    const Design design = random.next(info, true, 2e4);
    INFO(describe_design(info, design));
    const Distribution exact = distribution(info.statistic, design);
    const Distribution drawn = distribution(
        info.statistic, design, {.method = Method::monte_carlo, .seed = 5, .draws = draws});
    CHECK(drawn.total() == draws);
    // By Dvoretzky, Kiefer and Wolfowitz's bound, chance exceeds this gap once in 30,000 times.
    for (std::size_t i = 0; i < drawn.size(); ++i) {
      REQUIRE(exact.upper_tail(drawn.value(i)) + exact.lower_tail(drawn.value(i)) > 1);
      REQUIRE(std::abs(drawn.upper_p(drawn.value(i)) - exact.upper_p(drawn.value(i))) < 0.043);
    }
  }
}

TEST_CASE("a precision is checked", "[simulation]") {
  const auto ask = [](const Options& options) {
    return pvalue(Statistic::kruskal_wallis, Design::one_way({3, 3, 3}), 4, options);
  };
  CHECK_THROWS_WITH(ask(to_precision(0)), has("between 0 and 1"));
  CHECK_THROWS_WITH(ask(to_precision(NAN)), has("between 0 and 1"));
  CHECK_THROWS_WITH(ask({.draws = 10, .precision = 0.1}), has("not both"));
  CHECK_THROWS_WITH(ask({.method = Method::exact, .precision = 0.1}), has("for a simulation"));
  CHECK_THROWS_AS(ask(to_precision(1e-9)), LimitExceeded);
}

}  // namespace exactrank::testing
