#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/plain.hpp"

namespace exactrank::testing {

TEST_CASE("the enumerator agrees with the plain definitions", "[definitions]") {
  RandomDesigns designs(1);
  for (const StatisticInfo& info : counted_statistics()) {
    if (!is_of_ranks_or_scores(info)) continue;
    for (const bool tied : {false, true, false, true, true}) {
      const Design design = designs.next(info, tied, 300);
      INFO(describe_design(info, design));
      const bool same =
          histogram_of(distribution(info.statistic, design, {.algorithm = "enumerate"})) ==
          plain_distribution(info.statistic, design);
      CHECK(same);
    }
  }
}

TEST_CASE("skillings-mack has its plain definition on blocks of three sizes", "[definitions]") {
  const Design design = Design::incomplete({{1, 1, 1, 1}, {1, 0, 1, 1}, {0, 1, 1, 0}});
  const bool same = histogram_of(distribution(Statistic::skillings_mack, design)) ==
                    plain_distribution(Statistic::skillings_mack, design);
  CHECK(same);
}

TEST_CASE("skillings-mack is friedman on complete untied blocks", "[definitions]") {
  const Design design = Design::two_way(4, 7);
  const bool same = histogram_of(distribution(Statistic::skillings_mack, design)) ==
                    histogram_of(distribution(Statistic::friedman, design));
  CHECK(same);
}

TEST_CASE("skillings-mack is Durbin's statistic on a balanced incomplete design", "[definitions]") {
  // The Fano plane: t = 7 treatments in blocks of s = 3, each in r = 3 blocks.
  RandomDesigns random(2);
  std::vector rows(7, std::vector(7, std::nan("")));
  std::vector<double> sums(7);
  for (int b = 0; b < 7; ++b) {
    int rank = random.between(0, 2);
    for (const int offset : {0, 1, 3})
      sums[(b + offset) % 7] += rows[b][(b + offset) % 7] = rank++ % 3 + 1;
  }
  double squares = 0;
  for (const double sum : sums) squares += (sum - 6) * (sum - 6);
  const TestResult result = test(statistic_named("durbin"), Blocks::from_rows(rows));
  CHECK_THAT(result.value, near(12.0 * 6 / (3 * 7 * 8) * squares));
  CHECK(result.total == pow(BigInt(6), 7));
}

TEST_CASE("page has its published critical values", "[definitions]") {
  const auto rows =
      table(Statistic::page, {{Design::two_way(6, 3), Design::two_way(5, 10)}, {{1, 20}}});
  CHECK(rows[0].critical->value == 244);
  CHECK(rows[1].critical->value == 477);
}

}  // namespace exactrank::testing
