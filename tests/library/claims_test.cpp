// Claims, held against the known truth of seeded studies.
#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/running.hpp"

namespace exactrank::testing {
namespace {

/// The values are logistic, so that every standard library draws the same ones.
struct Arm {
  int size;
  double centre;
  double spread = 1;

  std::vector<double> draw(std::mt19937_64& random) const {
    std::vector<double> values(size);
    for (double& value : values)
      value = centre +
              spread * 0.55 * std::log(0x1p53 / (static_cast<double>(random() >> 11) + 0.5) - 1);
    return values;
  }
};

struct Conclusions {
  int rejected = 0;
  int claimed = 0;
};

Conclusions count_in_studies(Statistic statistic, const std::vector<Arm>& arms, int studies,
                             const TestOptions& options = {{.threads = 1}}) {
  std::mt19937_64 random(7);
  const StatisticInfo info = describe(statistic);
  Conclusions counts;
  for (int i = 0; i < studies; ++i) {
    Blocks data;
    data.cells.resize(info.needs(Role::block) ? 2 : 1);
    for (Groups& block : data.cells) {
      for (const Arm& arm : arms) block.push_back(arm.draw(random));
    }
    const TestResult result = info.needs(Role::block) ? test(statistic, data, options)
                                                      : test(statistic, data.cells[0], options);
    counts.rejected += result.reject ? 1 : 0;
    counts.claimed += result.claims.empty() ? 0 : 1;
    REQUIRE((!result.claims.empty() || result.doubt) == result.reject);
  }
  return counts;
}

}  // namespace

TEST_CASE("a direction that is not there is seldom claimed", "[analysis][large]") {
  using enum Statistic;
  for (const auto& [statistic, first, second] : {std::tuple(mann_whitney, Arm{8, 0, 5}, Arm{24, 0}),
                                                 {fisher_pitman, {5, 0, 4}, {15, 0}},
                                                 {ansari_bradley, {10, 2}, {30, 0}},
                                                 {mood, {6, 3}, {18, 0}}}) {
    INFO(describe(statistic).name);
    const Conclusions counts = count_in_studies(statistic, {first, second}, 400);
    CHECK(counts.rejected > 44);
    CHECK(counts.claimed <= 34);
  }
  CHECK(count_in_studies(mann_whitney, {{10, 1.5}, {10, 0}}, 200).claimed > 155);
  CHECK(count_in_studies(fisher_pitman, {{8, 2}, {8, 0}}, 200).claimed > 170);
  CHECK(count_in_studies(ansari_bradley, {{20, 0, 4}, {20, 0}}, 200).claimed > 160);
}

TEST_CASE("no statistic of independent groups takes a wide spread for a direction",
          "[analysis][large]") {
  for (const StatisticInfo& info : statistics()) {
    const bool directed = info.pairs != Pairs::none || info.alternatives.size() > 1;
    if ((in_rows(info) && info.shape != Shape::strata) || !directed || info.compares_spread ||
        info.takes(Role::event) || !is_of_ranks_or_scores(info))
      continue;
    INFO(info.name);
    const bool of_two =
        info.pairs == Pairs::none && info.alternatives.front() == Alternative::two_sided;
    std::vector<Arm> arms{{8, 0, 6}, {32, 0}, {32, 0}};
    arms.resize(of_two ? 2 : 3);
    TestOptions options{{.method = Method::asymptotic, .threads = 1}};
    options.peak = info.needs_peak ? 2 : 0;
    if (info.statistic == Statistic::mack_wolfe_unknown)
      options = {{.method = Method::monte_carlo, .threads = 1, .draws = 500}};
    CHECK(count_in_studies(info.statistic, arms, 400, options).claimed <= 34);
  }
}

TEST_CASE("the log-rank test keeps its level and its power under unequal follow-up",
          "[analysis][large]") {
  const auto rejections = [](const std::array<int, 2>& sizes, double hazard,
                             const std::array<double, 2>& follow_ups) {
    std::mt19937_64 random(11);
    const auto unit = [&random] { return (static_cast<double>(random() >> 11) + 0.5) * 0x1p-53; };
    int count = 0;
    for (int study = 0; study < 600; ++study) {
      Groups times(2);
      TestOptions options{{.method = Method::monte_carlo, .threads = 1, .draws = 399}};
      for (const std::size_t j : {0, 1}) {
        for (int i = 0; i < sizes.at(j); ++i) {
          const double life = -std::log(unit()) / (j == 0 ? hazard : 1);
          options.censored.push_back(
              times[j].emplace_back(std::min(life, unit() * follow_ups.at(j))) < life);
        }
      }
      count += test(Statistic::log_rank, times, options).reject ? 1 : 0;
    }
    return count;
  };
  CHECK(std::abs(rejections({15, 90}, 1, {3, 0.4}) - 30) < 15);
  CHECK(rejections({50, 50}, 2, {0.5, 5}) > 260);
}

TEST_CASE("every test of two groups claims a plain difference the right way round", "[analysis]") {
  std::mt19937_64 random(8);
  for (const StatisticInfo& info : statistics()) {
    if (in_rows(info) || !is_of_ranks_or_scores(info) ||
        info.alternatives.front() != Alternative::two_sided ||
        info.alternatives.size() + (info.pairs == Pairs::none ? 0 : 1) == 1)
      continue;
    INFO(info.name);
    const Arm high = info.compares_spread ? Arm{9, 500, 200} : Arm{6, 520};
    Groups groups{high.draw(random), Arm{high.size, 500}.draw(random)};
    for (const std::size_t higher : {0, 1}) {
      const TestResult result = test(info.statistic, groups);
      REQUIRE(result.claims.size() == 1);
      CHECK(result.claims[0].higher == higher);
      CHECK((result.claims[0].about == "spread") == info.compares_spread);
      std::swap(groups[0], groups[1]);
    }
  }
}

TEST_CASE("the highest group is the one within strata", "[analysis]") {
  // The first group is the higher in each stratum, but lies mostly in the low one.
  const Blocks data{{{{3, 4, 5, 6, 7}, {1}}, {{29}, {21, 22, 23, 24, 25}}}};
  for (const Statistic statistic :
       {Statistic::van_elteren, Statistic::anova, Statistic::fisher_pitman, Statistic::tukey}) {
    const TestResult result = test(statistic, data);
    CHECK(result.highest == 0U);
    CHECK(result.lowest == 1U);
  }
  const Outcomes outcome =
      Outcomes::from_rows({{3, 4, 5, 6, 1, 29, 21, 22, 23, 24}}, {0, 0, 0, 0, 1, 0, 1, 1, 1, 1},
                          {0, 0, 0, 0, 0, 1, 1, 1, 1, 1});
  CHECK(scan(Statistic::anova, outcome).highest.at(0) == 0);
  CHECK_THROWS_WITH(test(Statistic::van_elteren, Blocks{{{{1, 2}, {}}, {{}, {3, 4}}}}),
                    has("no stratum holds two"));
}

TEST_CASE("a simulation's bound does not pass for the p", "[analysis][large]") {
  std::mt19937_64 random(9);
  Study study{.covariate = Arm{1000, 0}.draw(random)};
  std::vector<double> outcome = Arm{1000, 0}.draw(random);
  for (std::size_t i = 0; i < outcome.size(); ++i) outcome[i] += study.covariate[i];
  const Outcomes outcomes{1, study, [&](std::size_t /*outcome*/, std::span<double> values) {
                            std::ranges::copy(outcome, values.begin());
                          }};
  CHECK(scan(Statistic::spearman, outcomes).log10_p.at(0) < -60);
}

TEST_CASE("the words say no more than the claims", "[prose]") {
  const std::string wide =
      "a,b\n-30,1\n20,2\n21,3\n22,4\n23,5\n,6\n,7\n,8\n,9\n,10\n,11\n,12\n,13\n,14\n,15\n,16\n,"
      "17\n,18\n";
  CHECK_THAT(run_line("test mann-whitney - --shape wide", wide).out,
             has("a and b differ") && has("do not show how") && !has("higher than") &&
                 !has("larger") && !has(", ."));
  CHECK_THAT(run_line("test conover-blocks -",
                      read_file(EXACTRANK_SOURCE_DIR "/examples/first_base_22.csv"))
                 .out,
             has("1 of 3 pairs differs") && has("not confirmed by the Wilcoxon-Nemenyi") &&
                 has("not shown"));
  const std::string near =
      "a,b\n1000.11,1000.21\n1000.12,1000.22\n1000.13,1000.23\n1000.14,1000.24\n1000.15,1000.25\n";
  CHECK_THAT(run_line("test mann-whitney -", near).out, has("were 1000.1 (") && has(" 1000.2 ("));
  CHECK_THAT(run_line("test steel - --alternative less", near).out,
             has("any treatment is lower than a") && has("far on the other side"));
  CHECK_THAT(run_line("test kruskal-wallis - --better lower", near).out,
             has("a does best, and b worst"));
  CHECK_THAT(run_line("test mann-whitney - --method monte-carlo --draws 10 --alpha 0.01", near).out,
             has("too short") && !has("No result could"));
  CHECK_THAT(run_line("test anova - --block plot",
                      "plot,group,value\nx,a,1\nx,a,2\nx,b,8\nx,b,9\ny,a,8\ny,a,9\ny,b,1\ny,b,2\n")
                 .out,
             has("(interaction, p ="));
  CHECK_THAT(run_line("pvalue mann-whitney --sizes 8,8 --at 68").err, has("from 0 to 64"));
  CHECK_THAT(run_line("test log-rank -", "a,b\n-1,2\n3,4\n").err, has("cannot be negative"));
}

TEST_CASE("sentences name the outcome and the factor", "[prose]") {
  const std::string doses =
      "Dose (mg),scores\n0.5,1\n0.5,2.25\n0.5,3\n0.5,4\n2,11\n2,12\n2,13.5\n2,14\n";
  CHECK_THAT(run_line("test mann-whitney - --group 1 --value 2", doses).out,
             has("Methods: We compared scores between Dose 0.5 mg and Dose 2 mg") &&
                 has("Results: There was evidence that scores tend to be lower for Dose 0.5 mg") &&
                 has("2.6 (1.9 to 3.3) for Dose 0.5 mg and 12.8 (11.8 to 13.6)"));
  const std::string answers = "smoker,weight\nno,5\nno,6\nno,7\nno,8\nyes,1\nyes,2\nyes,3\nyes,4\n";
  CHECK_THAT(run_line("test mann-whitney -", answers).out,
             has("weight tends to be higher for smoker = no than for smoker = yes"));
  const std::string margin = "test mann-whitney - --null-shift=-1 --alternative greater";
  CHECK_THAT(run_line(margin, answers).out,
             has("smoker = no is non-inferior to smoker = yes at a margin of 1"));
  CHECK_THAT(run_line(margin + " --better lower", answers).out, !has("non-inferior"));
  CHECK_THAT(
      run_line("test nemenyi - --better lower", "a,b,c\n1,2,3\n1,2,4\n1,2,5\n1,3,6\n1,4,7\n").out,
      has("a does best, and c worst. The best differs from 1 of the other 2, but is not shown to "
          "differ from b."));
}

}  // namespace exactrank::testing
