#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/contour/factors.hpp"
#include "engine/numerical/contour/local_tails.hpp"
#include "engine/numerical/contour/shortfall.hpp"
#include "engine/numerical/score_sums/tilted_sum.hpp"
#include "engine/numerical/strata/strata.hpp"
#include "kernels/formulas/scores.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

/// The stated error is a promise. The exact logarithm has a rounding of its own.
void check_bounded(const Tail& tail, const Tail& exact) {
  REQUIRE(tail.method == Method::numerical);
  REQUIRE(tail.relative_error.value_or(1) <= 1e-8);
  CHECK(std::abs(tail.log10_p - exact.log10_p) * std::numbers::ln10 <=
        tail.relative_error.value_or(0) + 2e-15 * (1 - exact.log10_p));
}

void check_numerical(Statistic statistic, const Design& design, std::size_t probes) {
  INFO(describe_design(describe(statistic), design));
  const Options options{.method = Method::numerical};
  const Distribution exact = distribution(statistic, design);
  for (std::size_t probe = 0; probe <= probes; ++probe) {
    const std::size_t index = (exact.size() - 1) * probe / probes;
    check_bounded(pvalue(statistic, design, just_reaching(exact.value(index)), options),
                  exact.tail(index));
  }
  for (const TableRow& row : table(statistic, {{design}, {{1, 20}, {1, 100'000}}}, options)) {
    const auto expected = exact.critical(row.alpha);
    REQUIRE(row.critical.has_value() == expected.has_value());
    if (!expected || !row.critical) continue;
    CHECK(row.critical->value == expected->value);
    check_bounded(*row.critical, *expected);
  }
}

}  // namespace

TEST_CASE("numerical tails of random designs keep their bounds", "[numerical]") {
  using enum Statistic;
  RandomDesigns random(11);
  for (int round = 0; round < 6; ++round) {
    for (const Statistic statistic : {mann_whitney, fligner_wolfe, page, jonckheere, mack_wolfe}) {
      const bool tied = round % 2 == 1 && statistic != jonckheere && statistic != mack_wolfe;
      const StatisticInfo info = describe(statistic);
      check_numerical(statistic, random.next(info, tied, 1e12), 5);
      if (!in_rows(info)) check_numerical(statistic, random.lopsided(info, tied, 150), 5);
    }
  }
}

TEST_CASE("numerical tails of large designs keep their bounds", "[numerical][large]") {
  using enum Statistic;
  check_numerical(mann_whitney, Design::one_way({300, 450}), 12);
  check_numerical(mann_whitney, Design::one_way({150, 170}, {61, 40, 103, 77, 39}), 12);
  check_numerical(mann_whitney, Design::one_way({200, 90}, {280, 1, 2, 1, 6}), 12);
  std::vector<int> pairs(4000, 2);
  pairs[0] = 3;
  pairs[1] = 1;
  check_numerical(mann_whitney, Design::one_way({6, 7994}, pairs), 12);
  check_numerical(jonckheere, Design::one_way({60, 80, 5, 100}), 12);
  check_numerical(page, Design::two_way(6, 150), 12);
}

TEST_CASE("very many small groups keep their bounds, and are not simulated", "[numerical][large]") {
  std::vector<int> sizes(60);
  for (std::size_t j = 0; j < sizes.size(); ++j) sizes[j] = 1 + static_cast<int>(j % 7);
  check_numerical(Statistic::jonckheere, Design::one_way(sizes), 12);
  check_numerical(Statistic::jonckheere, Design::one_way(std::vector(200, 1)), 12);

  Groups variables(2);
  for (int unit = 0; unit < 20'000; ++unit) {
    variables[0].push_back(unit);
    variables[1].push_back(unit * 7919 % 20'011 + unit / 20'000.0);
  }
  CHECK(test(Statistic::kendall, variables).method == Method::numerical);
}

TEST_CASE("numerical tails of signed ranks and strata keep their bounds", "[numerical]") {
  using enum Statistic;
  RandomDesigns random(12);
  for (int round = 0; round < 6; ++round) {
    check_numerical(signed_rank, random.next(describe(signed_rank), round % 2 == 1, 1e20), 5);
    check_numerical(van_elteren, random.strata(2, 1 + round / 2, 5, round % 2 == 1, round % 3 == 0),
                    5);
  }
  check_numerical(signed_rank, Design::pairs(3, {}, 3), 1);
  check_numerical(quade, {Design::Complete{.treatments = 2, .range_ties = {2, 1, 3, 4}}, 10}, 3);
}

TEST_CASE("numerical tails of many pairs and large strata keep their bounds",
          "[numerical][large]") {
  using enum Statistic;
  check_numerical(signed_rank, Design::pairs(400), 12);
  check_numerical(signed_rank, Design::pairs(500, {150, 1, 100, 49}, 200), 12);
  check_numerical(signed_rank, Design::pairs(330, {}, 80), 12);
  check_numerical(van_elteren, Design::strata({{50, 49}, {3, 6}, {30, 19}, {3, 6}}), 12);
  check_numerical(van_elteren,
                  {.kind = Design::Strata{{{20, 9}, {4, 15}, {3, 6}}, {{20, 9}, {5, 5, 9}, {8, 1}}},
                   .blocks = 3,
                   .one_sided = true},
                  12);
}

// No count reaches these, so the same strata are summed on a rounded grid and on their whole one.
TEST_CASE("strata on a rounded grid have the tails of the whole one", "[numerical][large]") {
  const auto kernel = kernel_for(Statistic::van_elteren,
                                 {.kind = Design::Strata{{{600, 612}, {700, 522}, {400, 828}}},
                                  .blocks = 3,
                                  .one_sided = true});
  const Options options;
  engine::Resources resources(options);
  const engine::Context context{&resources};
  const engine::StrataForm rounded(*kernel);
  REQUIRE_FALSE(rounded.whole);
  engine::StrataForm whole = rounded;
  whole.whole = true;
  whole.unit = engine::Coordinate{1213} * 1223 * 1229;
  engine::FormTails reference(whole.shortfalls(context), context);
  engine::FormTails tails(rounded.shortfalls(context), context);
  for (const int x : {-9, 30}) {
    const engine::BoundedTail expected =
        reference.at_least(1, whole.order().least_reaching(Rational(x)));
    const engine::BoundedTail found =
        tails.at_least(1, rounded.order().least_reaching(Rational(x)));
    CHECK(found.relative_error <= 1e-8);
    CHECK(std::abs(found.log_p - expected.log_p) <= found.relative_error + expected.relative_error);
  }
}

// The last are sparse counts on 10,000 samples, which no sweep reaches.
TEST_CASE("a sum over few runs agrees with the sweep and with the contour", "[numerical][large]") {
  const Options options;
  engine::Resources resources(options);
  const engine::Context context{&resources};
  for (const Design& design :
       {Design::one_way({60, 140}, {120, 45, 20, 8, 3, 2, 1, 1}),
        Design::one_way({90, 110}, {1, 2, 6, 41, 150}),
        Design::one_way({70, 80}, {20, 40, 35, 30, 25}), Design::one_way({5, 295}, {290, 10}),
        Design::one_way({2000, 8000}, {5900, 2400, 1000, 410, 170, 70, 30, 12, 5, 2, 1})}) {
    INFO(describe_design(describe(Statistic::mann_whitney), design));
    const engine::TwoSamples samples =
        engine::two_sample_form(*kernel_for(Statistic::mann_whitney, design)).value().samples;
    engine::Factors factors;
    factors.push_back(engine::rank_sum_factor(samples));
    for (const double deviations : {0.0, 2.0, 6.0}) {
      const auto x = std::max<std::int64_t>(0, std::llround(engine::cumulants_of(factors, 0).mean -
                                                            deviations * samples.deviation()));
      const double tilt = engine::saddle_point(factors, x);
      const engine::BoundedTail found = engine::few_runs(samples, tilt, context)->at_most(x);
      const engine::BoundedTail other =
          (samples.size() < 1000 ? engine::tilted_sweep(samples, x, tilt, context)
                                 : engine::contour_tails(factors, x, tilt, 1e-14, 1e10, context))
              ->at_most(x);
      CHECK(found.relative_error <= 5e-9);
      CHECK(std::abs(found.log_p - other.log_p) <= found.relative_error + other.relative_error);
    }
  }
}

TEST_CASE("the contour, the sweep and the power sums each agree with the counts", "[numerical]") {
  std::vector<int> many_runs(300, 1);
  many_runs[7] = many_runs[100] = 51;
  std::vector<int> mostly_zeros(120, 1);
  mostly_zeros[0] = 1881;
  for (const Design& design :
       {Design::one_way({9, 51}, {7, 1, 12, 9, 2, 2, 14, 13}), Design::one_way({5, 395}, many_runs),
        Design::one_way({40, 1960}, mostly_zeros)}) {
    const Distribution exact = distribution(Statistic::mann_whitney, design);
    const engine::TwoSamples samples({design.sizes(), kernels::midranks(ties_of(design))});
    engine::Factors factors;
    factors.push_back(engine::rank_sum_factor(samples));
    const Options options;
    engine::Resources resources(options);
    const Rational least = exact.value(0).rational().value_or(0);
    const Rational unit =
        (exact.value(exact.size() - 1).rational().value_or(0) - least) / samples.range();
    for (const double share : {0.6, 1.0}) {
      const auto x = static_cast<std::int64_t>(share * engine::cumulants_of(factors, 0).mean);
      const double tilt = engine::saddle_point(factors, x);
      const auto check = [&](const engine::LocalTails& tails) {
        const engine::BoundedTail tail = tails.at_most(x);
        CHECK(tail.relative_error < 1e-9);
        CHECK(std::abs(static_cast<double>(tail.log_p) -
                       engine::log_of(exact.lower_tail(least + unit * x))) <=
              tail.relative_error + 1e-13);
      };
      check(*engine::tilted_sweep(samples, x, tilt, {&resources}));
      if (design.sizes()[0] == 9) {
        check(*engine::contour_tails(factors, x, tilt, 1e-14, 1e10, {&resources}));
        continue;
      }
      const auto power_sums =
          engine::PowerSumTails::plan(samples, factors, x, tilt, resources.memory());
      REQUIRE(power_sums);
      power_sums->evaluate({&resources});
      check(*power_sums);
    }
  }
}

TEST_CASE("the integral over long runs gives what dealing their values does", "[numerical]") {
  using engine::score_sums::Stratum;
  const Options options;
  engine::Resources resources(options);
  const engine::Context context{&resources};
  for (const Stratum& tied : {Stratum{{{-0.11, 150}, {0.013, 390}, {0.19, 60}}, 280, 1},
                              Stratum{{{-0.2, 2900}, {0.07, 1500}, {0.53, 599}, {1.3, 1}}, 7, 2}}) {
    Stratum single = tied;
    single.runs.clear();
    for (const auto& run : tied.runs)
      single.runs.insert(single.runs.end(), run.length, {run.score, 1});
    const auto size = static_cast<int>(single.runs.size());
    REQUIRE(engine::score_sums::octet_operations(size, tied.chosen, tied.runs.size()) <
            engine::score_sums::octet_operations(size, tied.chosen, single.runs.size()));
    for (const double tilt : {1.5, 12.0}) {
      const auto values_of = [&](const Stratum& stratum) {
        return engine::score_sums::TiltedSum({stratum}, tilt).values(0.7, 0, 3, context);
      };
      const auto found = values_of(tied);
      const auto dealt = values_of(single);
      for (std::size_t k = 0; k < 24; ++k)
        CHECK(std::abs(found[k / 8][k % 8] - dealt[k / 8][k % 8]) < 1e-9);
    }
  }
}

TEST_CASE("two large groups are never simulated", "[numerical]") {
  // On a scale of two points the rank sum is hypergeometric.
  Groups groups{std::vector<double>(3000, 0), std::vector<double>(5000, 0)};
  std::fill_n(groups[0].begin(), 1000, 1);
  std::fill_n(groups[1].begin(), 2500, 1);
  BigInt ways = engine::multinomial(std::array{3000, 1500});
  BigInt tail = 0;
  BigInt total = 0;
  for (int ones = 0; ones <= 3000; ++ones) {  // C(3500, ones)·C(4500, 3000 − ones)
    total += ways;
    if (ones <= 1000) tail += ways;
    ways = ways * (3500 - ones) * (3000 - ones) / ((ones + 1) * (1501 + ones));
  }
  const TestOptions asked{{.method = Method::numerical}, {1, 20}, Alternative::less};
  check_bounded(test(Statistic::mann_whitney, groups, asked),
                {.log10_p = engine::log10_ratio(tail, total)});

  for (std::vector<double>& group : groups) {
    for (std::size_t i = 0; i < group.size(); ++i) group[i] += static_cast<double>(i % 37);
  }
  CHECK(test(Statistic::mann_whitney, groups).method == Method::numerical);
}

TEST_CASE("the numerical method says what it cannot do", "[numerical]") {
  const Options options{.method = Method::numerical};
  CHECK_THROWS_WITH(pvalue(Statistic::steel_dwass, Design::one_way({3, 3, 3}), 1, options),
                    has("has no way"));
  CHECK_THROWS_WITH(pvalue(Statistic::dunn, Design::one_way(std::vector(8, 3)), 1, options),
                    has("has no way"));
  CHECK_THROWS_WITH(distribution(Statistic::mann_whitney, Design::one_way({3, 3}), options),
                    has("not a list"));
}

}  // namespace exactrank::testing
