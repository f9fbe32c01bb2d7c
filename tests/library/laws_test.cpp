#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "laws/integrals.hpp"
#include "laws/law.hpp"
#include "tests/support/catch.hpp"

namespace exactrank::testing {

TEST_CASE("for two groups the maxima are normal tails, however small", "[laws]") {
  for (const double x : {0.01, 1.0, 4.0, 12.0, 29.0, 39.0, 300.0}) {
    INFO(x);
    const double one_side = laws::log_normal_tail(x / std::numbers::sqrt2);
    CHECK(std::abs(laws::range_law(2, 1)->log_tail(x) - one_side - std::log(2.0)) < 1e-8);
    CHECK(std::abs(laws::control_law({1, 1}, 1)->log_tail(x) - one_side) < 1e-8);
    CHECK(std::abs(laws::hayter_law({5, 5})->log_tail(x) - one_side) < 1e-8);
    CHECK(std::abs(laws::hayter_law({2, 90})->log_tail(x) - one_side) < 1e-8);
    for (const auto& sizes : {std::vector{1, 5000}, {5000, 1}}) {
      CHECK(std::abs(laws::control_law(sizes, std::sqrt(2 / 1.0002))->log_tail(x) - one_side) <
            1e-8);
    }
    for (const double df : {1.0, 7.0, 1e6}) {
      const double two_sided_t = laws::bonferroni_t_law(1, df)->log_tail(x / std::numbers::sqrt2);
      CHECK(std::abs(laws::studentized_law(laws::range_law(2, 1), df)->log_tail(x) - two_sided_t) <
            1e-8);
    }
  }
}

TEST_CASE("at 0 the one-sided maxima are chances of orders", "[laws]") {
  CHECK_THAT(laws::control_law(std::vector(7, 3), 1)->tail(0), near(6.0 / 7, 1e-9));
  CHECK_THAT(laws::hayter_law({4, 4, 4, 4})->tail(0), near(23.0 / 24, 1e-9));
  const laws::LawPointer unequal = laws::hayter_law({2, 30, 7, 1, 12});
  CHECK_THAT(unequal->tail(0), near(unequal->tail(-1e-12), 1e-9));  // two separate methods
}

TEST_CASE("quantiles are found up to the largest double", "[laws]") {
  // With one degree of freedom, P(|t| ≥ x) is 2/(πx) far out.
  for (const double alpha : {1e-150, 1e-160, 1e-305}) {
    const double expected = 2 / std::numbers::pi / alpha;
    CHECK_THAT(laws::bonferroni_t_law(1, 1)->critical(std::log(alpha)), near(expected, 1e-9));
    CHECK_THAT(laws::bonferroni_t_law(1, 1)->log_tail(expected), near(std::log(alpha), 1e-9));
  }
  CHECK(std::isinf(laws::f_law(1, 1)->critical(std::log(1e-160))));
}

TEST_CASE("Hayter's law by faces agrees with the chain for equal sizes", "[laws]") {
  for (const int groups : {3, 4, 5}) {
    const auto by_faces = laws::unequal_pairs_log_tail(std::vector(groups, 6), false);
    for (const double d : {0.3, 2.0, 4.1, 9.0}) {
      CHECK(std::abs(by_faces(d) - laws::hayter_law(std::vector(groups, 6))->log_tail(d)) < 1e-8);
    }
  }
  CHECK_THAT(laws::hayter_law({9, 9, 9, 9})->critical(std::log(0.01)), near(4.1113525, 1e-7));
  CHECK_THAT(laws::hayter_law({3, 8, 20, 5})->tail(3),
             near(laws::hayter_law({5, 20, 8, 3})->tail(3), 1e-8));
  CHECK_THAT(laws::stand_in_note({1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, false), has("only approximate"));
}

TEST_CASE("the two-sided maximum by faces is the range for equal sizes", "[laws]") {
  for (const int groups : {2, 3, 5}) {
    const auto by_faces = laws::unequal_pairs_log_tail(std::vector(groups, 6), true);
    for (const double d : {0.3, 2.0, 4.1, 9.0})
      CHECK(std::abs(by_faces(d) - laws::range_law(groups, 1)->log_tail(d)) < 1e-8);
  }
  // Hayter (1984) proved that unequal sizes only make it rarer.
  const double unequal = laws::all_pairs_law({2, 30, 7, 12})->tail(2.5);
  CHECK(unequal < laws::all_pairs_law({5, 5, 5, 5})->tail(2.5));
  CHECK_THAT(laws::all_pairs_law({30, 12, 2, 7})->tail(2.5), near(unequal, 1e-8));
  CHECK_THAT(laws::all_pairs_law({2, 30, 7, 12})->tail(1e-9), near(1, 1e-8));
}

TEST_CASE("Dunnett's law agrees with simpler ones", "[laws]") {
  for (const double x : {-2.0, 0.0, 0.7, 3.0, 25.0, 300.0}) {
    INFO(x);
    const double equal = laws::control_law({1, 1, 1, 1}, 1 / std::numbers::sqrt2)->log_tail(x);
    CHECK(std::abs(laws::dunnett_law({1, 1, 1, 1}, false)->log_tail(x) - equal) < 1e-8);
    for (const bool two_sided : {false, true}) {
      const laws::LawPointer pair =
          laws::studentized_law(laws::dunnett_law({1, 0.1}, two_sided), 7);
      CHECK(std::abs(pair->log_tail(x) - laws::student_law(7, two_sided)->log_tail(x)) < 1e-8);
    }
    // Against a control without error, the treatments are independent.
    if (x <= 0 || x > 10) continue;
    CHECK_THAT(laws::dunnett_law({1e-12, 1, 2, 50}, true)->tail(x),
               near(1 - std::pow(1 - laws::normal_law(0, 1, true)->tail(x), 3), 1e-8));
  }
}

TEST_CASE("chi-square and F tails have logarithms past underflow", "[laws]") {
  for (const double x : {3.0, 1200.0, 1e6}) {
    CHECK_THAT(laws::chi_square_law(4)->log_tail(x), near(std::log1p(x / 2) - x / 2));
    CHECK_THAT(laws::f_law(2, 5000)->log_tail(x), near(-2500 * std::log1p(x / 2500), 1e-10));
  }
}

TEST_CASE("normal laws have the exact variance, given the ties", "[laws]") {
  const std::vector<int> ties{3, 1, 2, 4, 1, 1};
  const std::vector<std::pair<Statistic, Design>> cases{
      {Statistic::jonckheere, Design::one_way({4, 3, 5}, ties)},
      {Statistic::fligner_wolfe, Design::one_way({4, 3, 5}, ties)},
      {Statistic::mann_whitney, Design::one_way({7, 5}, ties)},
      {Statistic::mack_wolfe, {.kind = Design::OneWay{{2, 3, 4, 2, 3}}, .peak = 3}},
      {Statistic::page, Design::two_way(4, 3, 1, {{2, 2}, {}, {1, 3}})}};
  for (const auto& [statistic, design] : cases) {
    const Moments moments = distribution(statistic, design).moments();
    CHECK_THAT(asymptotic_tails(statistic, design, {moments.mean + std::sqrt(moments.variance)})[0],
               near(0.15865525393145705));
  }
}

}  // namespace exactrank::testing
