#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <random>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

using enum Statistic;

PowerOptions roughly(double precision, std::optional<Alternative> alternative = {}) {
  return {{.method = Method::monte_carlo, .precision = precision}, Rational(1, 20), alternative};
}

/// One value of a group, by the standard library's own means.
double plain_value_of(const Scenario& scenario, std::size_t group, std::mt19937_64& random) {
  const double u = (static_cast<double>(random() >> 12) + 0.5) * 0x1p-52;
  if (!scenario.hazards.empty()) return 1 - std::pow(u, 1 / scenario.hazards[group]);
  if (!scenario.categories.empty()) {
    const std::vector<double>& chances = scenario.categories[group];
    return std::discrete_distribution(chances.begin(), chances.end())(random);
  }
  const std::array standard{
      std::normal_distribution()(random), std::log(u / (1 - u)) * std::sqrt(3) / std::numbers::pi,
      std::copysign(std::log(1 - std::abs(2 * u - 1)), u - 0.5) / std::sqrt(2),
      std::sqrt(12) * (u - 0.5), -std::log(u) - 1};
  if (group >= scenario.shifts.size()) return 0;
  return scenario.shifts[group] + standard.at(static_cast<std::size_t>(scenario.population)) *
                                      (scenario.spreads.empty() ? 1 : scenario.spreads[group]);
}

/// Runs `test` on every sample, and checks the share that it rejects, and each pair's.
void check_against_plain(Statistic statistic, const Design& design, const Scenario& scenario,
                         const PowerOptions& options, int draws) {
  const Power found = power(statistic, design, scenario, options);
  INFO(describe_design(describe(statistic), design) << " " << name_of(scenario.population));
  std::mt19937_64 random(7);
  TestOptions same{{.threads = 1}, options.alpha, options.alternative, design.peak, options.adjust};
  std::vector<double> shares(1 + found.pairs.size());
  for (int draw = 0; draw < draws; ++draw) {
    Blocks data{std::vector(std::max(design.blocks, 1), Groups(design.groups()))};
    for (Groups& block : data.cells) {
      for (std::size_t j = 0; j < block.size(); ++j) {
        block[j].resize(design.sizes()[j]);
        for (double& value : block[j]) value = plain_value_of(scenario, j, random);
      }
    }
    const TestResult result = design.as<Design::OneWay>() == nullptr
                                  ? test(statistic, data, same)
                                  : test(statistic, data.cells[0], same);
    shares[0] += result.reject ? 1.0 / draws : 0;
    for (std::size_t i = 0; i < found.pairs.size(); ++i)
      shares[i + 1] += result.pairs[i].reject ? 1.0 / draws : 0;
  }
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const double own = i == 0 ? found.power : found.pairs[i - 1].power;
    CHECK(std::abs(shares[i] - own) <=
          3.5 * std::sqrt(own * (1 - own) / draws) + found.error + 1.0 / draws);
  }
}

struct Case {
  Statistic statistic;
  Design design;
  Scenario scenario;
  std::optional<Alternative> alternative{};
};

std::vector<Case> computed_cases() {
  using enum Alternative;
  using enum Population;
  const std::vector<std::vector<double>> grades{{0.5, 0.3, 0.2, 0}, {0.1, 0.2, 0.3, 0.4}};
  return {
      {mann_whitney, Design::one_way({5, 8}), {.shifts = {0, 1.2}}},
      {mann_whitney, Design::one_way({7, 4}), {.shifts = {1, 0}, .population = laplace}, greater},
      {mann_whitney, Design::one_way({6, 6}), {.shifts = {0, 1.5}, .population = uniform}, less},
      {mann_whitney, Design::one_way({2, 20}), {.shifts = {0, 1}, .population = exponential}},
      {mann_whitney,
       Design::one_way({5, 9}),
       {.shifts = {0, 2}, .spreads = {3, 1}, .population = logistic}},
      {signed_rank, Design::two_way(2, 9), {.shifts = {0.8}}},
      {signed_rank, Design::two_way(2, 8), {.shifts = {-0.7}, .population = uniform}, less},
      {signed_rank, Design::two_way(2, 8), {.shifts = {0.6}, .population = laplace}, greater},
      {mann_whitney, Design::one_way({6, 5}), {.hazards = {4, 1}}, less},
      {kruskal_wallis, Design::one_way({3, 2, 4, 3}), {.hazards = {9, 1, 3, 1}}},
      {jonckheere, Design::one_way({3, 4, 3}), {.hazards = {1, 2, 6}}, less},
      {mack_wolfe, {.kind = Design::OneWay{{3, 4, 3}}, .peak = 2}, {.hazards = {4, 1, 3}}},
      {mann_whitney, Design::one_way({6, 7}), {.categories = grades}},
      {mann_whitney, Design::one_way({3, 3}), {.categories = grades}, less},
      {mann_whitney, Design::one_way({5, 4}), {.categories = {grades[1], grades[0]}}, greater}};
}

}  // namespace

TEST_CASE("each computed power is that of the test on plain samples", "[power][large]") {
  for (const auto& [statistic, design, scenario, alternative] : computed_cases())
    check_against_plain(statistic, design, scenario,
                        {{.method = Method::numerical}, {1, 20}, alternative}, 1500);
}

TEST_CASE("a simulated power is within its error of the computed one", "[power]") {
  for (const auto& [statistic, design, scenario, alternative] : computed_cases()) {
    INFO(describe_design(describe(statistic), design));
    const Power computed = power(statistic, design, scenario, {{}, {1, 20}, alternative});
    const Power simulated = power(statistic, design, scenario, roughly(0.06, alternative));
    CHECK(computed.method == Method::numerical);
    CHECK(computed.error < 1e-6);
    CHECK(simulated.error <= 0.06);
    CHECK(std::abs(simulated.power - computed.power) <= 1.3 * simulated.error);
    CHECK(std::abs(simulated.size - computed.size) <= 1.3 * simulated.size_error + 1e-15);
  }
}

TEST_CASE("power with no effect is the size", "[power]") {
  for (auto [statistic, design, scenario, alternative] : computed_cases()) {
    std::ranges::fill(scenario.shifts, 0);
    std::ranges::fill(scenario.spreads, 2);
    std::ranges::fill(scenario.hazards, 3);
    if (!scenario.categories.empty()) scenario.categories[1] = scenario.categories[0];
    const Power result = power(statistic, design, scenario, {{}, {1, 20}, alternative});
    INFO(describe_design(describe(statistic), design));
    CHECK(std::abs(result.power - result.size) <= result.error + 1e-16);
    CHECK(result.size <= 0.05);
  }
}

TEST_CASE("the error of a power under a shift holds where the answer is known", "[power][large]") {
  for (const int population : {0, 1, 2, 3, 4}) {
    Scenario none{.shifts = {0, 0}, .population = static_cast<Population>(population)};
    for (const std::vector<int>& sizes : {std::vector{50, 50}, {1, 300}, {90, 4}}) {
      const Power result = power(mann_whitney, Design::one_way(sizes), none);
      CHECK(std::abs(result.power - result.size) <= result.error);
    }
  }
  // Exponential laws with one origin are Lehmann's alternative.
  for (const double ratio : {1.5, 4.0, 30.0}) {
    const Design design = Design::one_way({30, 45});
    PowerOptions strict{{}, {1, 100'000}};
    const Power shifted =
        power(mann_whitney, design,
              {.shifts = {1, ratio}, .spreads = {1, ratio}, .population = Population::exponential},
              strict);
    CHECK(std::abs(shifted.power -
                   power(mann_whitney, design, {.hazards = {ratio, 1}}, strict).power) <=
          shifted.error);
  }
}

TEST_CASE("the simulation runs the product's own test, whatever its kind", "[power][large]") {
  const Scenario three{.shifts = {0, 1, 2.5}};
  const Scenario graded{.categories = {{0.6, 0.3, 0.1}, {0.3, 0.4, 0.3}, {0.1, 0.1, 0.8}}};
  for (const Case& own :
       std::vector<Case>{{steel_dwass, Design::one_way({5, 5, 5}), three},
                         {dunn_control, Design::one_way({4, 4, 4}), three, Alternative::greater},
                         {dunn, Design::one_way({5, 4, 5}), graded},
                         {mann_whitney_pairs, Design::one_way({6, 5, 6}), three},
                         {signed_rank_pairs, Design::two_way(3, 8), three},
                         {quade, Design::two_way(3, 4), three},
                         {friedman, Design::two_way(3, 6), graded},
                         {fisher_pitman, Design::one_way({4, 5}), {.shifts = {0, 1.5}}},
                         {mood, Design::one_way({8, 8}), {.shifts = {0, 0}, .spreads = {1, 4}}},
                         {anova, Design::two_way(3, 3), three},
                         {dunnett, Design::one_way({3, 4, 3}), three, Alternative::greater}})
    check_against_plain(own.statistic, own.design, own.scenario, roughly(0.02, own.alternative),
                        400);
}

TEST_CASE("every statistic has a power, which does not depend on the threads", "[power]") {
  for (const StatisticInfo& info : statistics()) {
    INFO(info.name);
    const bool two = info.shape == Shape::paired || info.shape == Shape::two_groups ||
                     info.shape == Shape::correlation;
    Scenario scenario{.shifts = {0, 2}};
    if (!two) scenario.shifts.push_back(2);
    if (info.shape == Shape::paired) scenario.shifts = {1};
    if (info.shape == Shape::correlation) scenario = {.correlation = 0.8};
    if (info.statistic == cochran_q || info.of_categories()) {
      scenario = {.categories = {{0.9, 0.1}, {0.2, 0.8}, {0.2, 0.8}}};
      scenario.categories.resize(two ? 2 : 3);
    }
    Design design = in_rows(info) ? Design::two_way(two ? 2 : 3, 8)
                                  : Design::one_way(std::vector(two ? 2 : 3, 5));
    design.peak = info.needs_peak ? 2 : 0;
    PowerOptions options{{.method = Method::monte_carlo, .threads = 1, .draws = 40}};
    const Power one = power(info.statistic, design, scenario, options);
    options.threads = 2;
    CHECK(power(info.statistic, design, scenario, options).power == one.power);
    CHECK(one.power > (info.compares_spread ? -1 : 0.05));
  }
}

TEST_CASE("the t test's power is the textbook's", "[power]") {
  // These are from R's power.t.test, with strict = TRUE.
  const Power result =
      power(mann_whitney, {}, {.shifts = {0, 1}}, {{}, {1, 20}, {}, Adjustment::automatic, 0.8});
  CHECK(result.normal_theory_design->sizes() == std::vector{17, 17});
  CHECK_THAT(power(mann_whitney, Design::one_way({20, 20}), {.shifts = {0, 1}})
                 .normal_theory_power.value_or(0),
             near(0.8689530, 1e-6));
  CHECK_THAT(result.superiority.at(0), near(std::erfc(-0.5) / 2, 1e-9));
  for (const auto& [shift, expected] : {std::pair(0.0, 0.05), {100.0, 1.0}}) {
    CHECK_THAT(power(mann_whitney, Design::one_way({20, 20}), {.shifts = {0, shift}})
                   .normal_theory_power.value_or(0),
               near(expected, 1e-9));
  }
}

TEST_CASE("the sign test's power is a binomial tail", "[power]") {
  // Of ten pairs, nine or ten must agree.
  const double positive = std::erfc(-1 / std::numbers::sqrt2) / 2;
  const auto tail = [](double own) { return std::pow(own, 9) * (10 - 9 * own); };
  for (const auto& [alternative, expected] :
       {std::pair(Alternative::greater, tail(positive)),
        {Alternative::less, tail(1 - positive)},
        {Alternative::two_sided, tail(positive) + tail(1 - positive)}}) {
    const Power found =
        power(sign, Design::two_way(2, 10), {.shifts = {1}}, {{}, {1, 20}, alternative});
    CHECK_THAT(found.power, near(expected, 1e-9));
  }
}

TEST_CASE("a target finds the smallest size, although power dips", "[power]") {
  for (const auto& [statistic, scenario, ratio] :
       std::vector<std::tuple<Statistic, Scenario, std::vector<int>>>{
           {mann_whitney, {.shifts = {0, 1.9}}, {1, 1}},
           {mann_whitney, {.hazards = {4, 1}}, {1, 2}},
           {mann_whitney, {.categories = {{0.9, 0.1}, {0.2, 0.8}}}, {1, 1}}}) {
    std::vector<double> powers{0};
    for (int size = 1; size <= 14; ++size)
      powers.push_back(
          power(statistic, Design::one_way({size * ratio[0], size * ratio[1]}), scenario).power);
    for (const double target : {0.3, 0.74, 0.85}) {
      const Power result = power(statistic, Design::one_way(ratio), scenario,
                                 {{}, {1, 20}, {}, Adjustment::automatic, target});
      CHECK(result.design.sizes()[0] == std::ranges::find_if(powers, [target](double own) {
                                          return own >= target;
                                        }) - powers.begin());
    }
  }
  PowerOptions options = roughly(0.03);
  options.target = 0.6;
  const Power signs = power(sign, {}, {.shifts = {1.5}}, options);
  CHECK(signs.design.blocks == 6);
  CHECK_THAT(signs.notes.at(0), has("dips") && has("below the target"));
}

TEST_CASE("a faulty scenario, or a target out of reach, is refused with the reason", "[power]") {
  const Design design = Design::one_way({5, 5});
  CHECK_THROWS_WITH(power(mann_whitney, design, {}), has("one effect"));
  CHECK_THROWS_WITH(power(mann_whitney, design, {.shifts = {0, 1, 2}}),
                    has("2 groups") && has("for 3"));
  CHECK_THROWS_WITH(power(mann_whitney, design, {.hazards = {0, 1}}), has("positive"));
  CHECK_THROWS_WITH(power(mann_whitney, design, {.categories = {{0.5, 0.4}, {0.5, 0.5}}}),
                    has("sum to 0.9"));
  CHECK_THROWS_WITH(power(mann_whitney, design, {.categories = {{0.5, 0.5}, {1}}}),
                    has("1 categories"));
  CHECK_THROWS_WITH(power(signed_rank, Design::two_way(2, 9),
                          {.shifts = {1}, .population = Population::exponential}),
                    has("symmetric"));
  PowerOptions options{{}, {1, 20}, Alternative::greater, Adjustment::automatic, 0.8};
  CHECK_THROWS_WITH(power(mann_whitney, {}, {.shifts = {1, 1}}, options), has("no effect"));
  CHECK_THROWS_WITH(power(mann_whitney, {}, {.shifts = {0, 1}}, options), has("other direction"));
  CHECK_THROWS_WITH(power(mann_whitney, {}, {.categories = {{0.5, 0, 0.5}, {0, 1, 0}}}, options),
                    has("too little"));
  options.target = 1;
  CHECK_THROWS_WITH(power(mann_whitney, {}, {.shifts = {1, 0}}, options), has("below 1"));
}

}  // namespace exactrank::testing
