#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

TestOptions on_side(Alternative alternative) {
  TestOptions options;
  options.alternative = alternative;
  return options;
}

}  // namespace

TEST_CASE("differences and ranges tie as the decimals that were written", "[analysis]") {
  const TestResult pairs =
      test(Statistic::signed_rank, Groups{{0.825, 0.325, 1e300 * 1e-299}, {0.775, 0.375, 1e-7}});
  CHECK(ties_of(pairs.design) == std::vector{2, 1});
  CHECK(pairs.value == 4.5);
  const Blocks blocks = Blocks::from_rows({{0.775, 0.8, 0.825}, {-3, 1, 2}, {0.375, 0.325, 0.35}});
  CHECK(test(Statistic::quade, blocks).design.as<Design::Complete>()->range_ties ==
        std::vector{2, 1});
  CHECK_THROWS_WITH(test(Statistic::signed_rank, Groups{{1, HUGE_VAL}}), has("below 1e150"));
  CHECK_THROWS_WITH(test(Statistic::signed_rank, Groups{{1, 2}, {3}}), has("needs pairs"));
}

TEST_CASE("zeros are ranked, or dropped, and a half pair is left out", "[analysis]") {
  const Groups differences{{0, 0, 1, -2, 3, std::nan("")}};
  const TestResult pratt = test(Statistic::signed_rank, differences);
  CHECK((pratt.value == 8 && pratt.total == 8 && pratt.groups.size() == 1));
  CHECK_THAT(pratt.notes.back(), has("2 of the 5") && has("Pratt"));
  TestOptions options;
  options.zeros = Zeros::drop;
  CHECK(test(Statistic::signed_rank, differences, options).value == 4);
  CHECK(test(Statistic::signed_rank, Groups{{0, 0}}, options).exact() == 1);
  CHECK(test(Statistic::sign, Groups{{1, 5, 2, 7}, {0, std::nan(""), 2, 1}}).exact() ==
        Rational(1, 2));
  CHECK_THROWS_WITH(test(Statistic::mann_whitney, Groups{{1}, {2}}, options),
                    has("no zero differences"));
}

TEST_CASE("each pair of treatments is tested on the blocks that hold both", "[analysis]") {
  const double hole = std::nan("");
  const TestResult result = test(
      Statistic::signed_rank_pairs,
      Blocks::from_rows({{1, 2, hole}, {1, 4, hole}, {2, 7, hole}, {hole, 3, 1}, {hole, 3, 4}}));
  CHECK(result.pairs[0].unadjusted_p == 0.25);
  CHECK(result.pairs[0].exact() == Rational(3, 4));
  CHECK((result.pairs[0].value == 3 && result.pairs[2].value == -0.5 && result.pairs[1].p == 1));
  CHECK_THAT(result.notes.back(), has("share no block") && has("1 with 3"));
  CHECK_THAT(result.hypothesis, has("Holm"));
}

TEST_CASE("a doubled p is twice the smaller tail", "[analysis]") {
  const Groups skewed{{1, 1, 1, 1, 1, 1, 2, 2, 5}, {1, 3, 4, 4}};
  TestOptions options;
  options.two_sided = TwoSided::doubled;
  options.alpha = Rational(1, 5);
  for (const Statistic statistic : {Statistic::mann_whitney, Statistic::brunner_munzel}) {
    const TestResult doubled = test(statistic, skewed, options);
    CHECK(doubled.tail_count == 2 * test(statistic, skewed, on_side(Alternative::less)).tail_count);
    CHECK(doubled.tail_count != test(statistic, skewed).tail_count);
    const Distribution null = distribution(statistic, doubled.design);
    const Rational upper = null.upper_tail(parse_rational(doubled.critical->printed));
    const Rational lower = null.lower_tail(parse_rational(doubled.lower_critical->printed));
    CHECK(doubled.critical->exact() == upper + lower);
    CHECK(std::max(upper, lower) <= Rational(1, 10));
  }
  CHECK(test(Statistic::mann_whitney_pairs, skewed, options).p ==
        test(Statistic::mann_whitney, skewed, options).p);
  CHECK(test(Statistic::van_elteren, Blocks{{skewed}}, options).p ==
        test(Statistic::mann_whitney, skewed, options).p);
  CHECK(test(Statistic::mann_whitney, Groups{{1, 4}, {2, 3}}, options).p == 1);
  CHECK_THROWS_WITH(test(Statistic::steel, skewed, options), has("is not one"));
}

TEST_CASE("the shift has the test's level and sides", "[analysis]") {
  const Groups groups{{10.1, 20, 30.825, 40, 50}, {0, 1, 2.775, 3, 4}};
  const Shift both = test(Statistic::mann_whitney, groups).shift.value();
  CHECK((both.low == 7.325 && both.estimate == 28.05 && both.high == 47.225));
  CHECK_THAT(both.confidence, near(1 - 8.0 / 252));
  const Shift above =
      test(Statistic::mann_whitney, groups, on_side(Alternative::greater)).shift.value();
  CHECK((above.low == 10.1 && above.high == HUGE_VAL));
  CHECK_FALSE(test(Statistic::mann_whitney, Groups{{-HUGE_VAL, 1}, {2, 3}}).shift);

  const Shift paired =
      test(Statistic::signed_rank, Groups{{0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4}}).shift.value();
  CHECK((paired.low == 0.2 && paired.estimate == 1.4 && paired.high == 4));
  CHECK_THAT(paired.confidence, near(1 - 6.0 / 128));
  CHECK(test(Statistic::signed_rank, Groups{{1, 2, 3}}).shift.value().low == -HUGE_VAL);
}

TEST_CASE("a ratio over no variance is infinite, and has its own tail", "[analysis]") {
  const Groups apart{{1, 1, 1}, {2, 2, 2, 2}};
  for (const Statistic statistic : {Statistic::conover, Statistic::brunner_munzel}) {
    const TestResult result = test(statistic, apart);
    CHECK(result.value == HUGE_VAL);
    CHECK(result.exact() == Rational(1, 35));
    CHECK(result.critical->printed == "inf");
  }
  const Blocks agreeing = Blocks::from_rows({{1, 2, 3}, {4, 5, 6}, {0, 1.5, 2}});
  for (const Statistic statistic : {Statistic::quade, Statistic::conover_blocks})
    CHECK(test(statistic, agreeing).exact() == Rational(1, 36));
  CHECK(
      std::isnan(distribution(Statistic::brunner_munzel, Design::one_way({2, 3})).moments().mean));
  CHECK_THROWS_WITH(test(Statistic::brunner_munzel, Groups{{1}, {2, 3}}),
                    has("two observations in each"));
  CHECK_THROWS_WITH(test(Statistic::quade, Blocks::from_rows({{1, 2}})), has("two blocks"));
}

TEST_CASE("van Elteren's statistic takes strata that are not connected", "[analysis]") {
  const Blocks strata{{{{1, 2}, {3, 4, 5}, {}, {}}, {{}, {}, {9, 7}, {1}}, {{2}, {}, {}, {}}}};
  const TestResult result = test(Statistic::van_elteren, strata);
  CHECK_THAT(result.value, near(3 + 1.5));
  CHECK_THAT(result.asymptotic_p.value(), near(std::exp(-4.5 / 2)));  // on 2 degrees of freedom
  CHECK_THROWS_WITH(test(Statistic::van_elteren, strata, on_side(Alternative::less)),
                    has("exactly two groups"));
}

TEST_CASE("comparisons in blocks use the error term of the two-way analysis", "[analysis]") {
  const Blocks balanced = Blocks::from_rows({{1, 2.5, 4}, {2, 2, 6}, {5, 7, 8.5}, {3, 4.5, 5}});
  const Blocks two = Blocks::from_rows({{1, 2.5}, {2, 2}, {5, 7}, {3, 4.5}});
  const Blocks unbalanced{{{{1, 2}, {4}}, {{3}, {4, 8}}, {{5, 7, 6}, {}}}};
  for (const Statistic statistic : {Statistic::tukey, Statistic::bonferroni, Statistic::dunnett}) {
    for (const Blocks& data : {two, unbalanced})
      CHECK_THAT(test(statistic, data).p, near(test(Statistic::anova, data).p, 1e-8));
    CHECK_THAT(test(statistic, balanced).pairs[1].estimate.value(), near(3.125));
    CHECK(test(statistic, balanced).notes.empty());
  }
  const Blocks holes = Blocks::from_rows(
      {{1, 2, std::nan(""), 4}, {2, 2, 6, 1}, {std::nan(""), 7, 8, 3}, {3, 4, 5, 9}});
  CHECK_THAT(test(Statistic::dunnett, holes).notes.back(), has("approximate"));
}

TEST_CASE("a test of scores has its direction, whichever group is the larger", "[analysis]") {
  const std::vector<double> wide{1, 9, 0, 8, 5};
  const std::vector<double> narrow{4, 5, 4, 6, 5, 3, 6};
  const auto run = [](const Groups& groups, Alternative alternative) {
    TestOptions options;
    options.alternative = alternative;
    return test(Statistic::ansari_bradley, groups, options);
  };
  const TestResult wide_first = run({wide, narrow}, Alternative::two_sided);
  const double z = wide_first.measures.at(0).value;
  CHECK((z < 0 && z == -run({narrow, wide}, Alternative::two_sided).measures.at(0).value));
  CHECK_THAT(z * z, near(wide_first.value));
  const TestResult less = run({wide, narrow}, Alternative::less);
  CHECK(less.measures.at(0).value == z);
  CHECK(less.p < wide_first.p);
  CHECK(less.tail_count == run({narrow, wide}, Alternative::greater).tail_count);
  CHECK(run({wide, narrow}, Alternative::greater).p > 0.9);
}

}  // namespace exactrank::testing
