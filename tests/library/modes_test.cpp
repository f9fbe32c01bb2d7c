// Far tails that have several modes, or whose density is not log-concave.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "engine/simulation/tempering/tempering.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

/// Each pair is a group's size, and the number of ones in it. The other values are zeros.
Groups binary(const std::vector<std::pair<int, int>>& sizes) {
  Groups groups;
  for (const auto& [size, ones] : sizes) std::fill_n(groups.emplace_back(size).begin(), ones, 1);
  return groups;
}

void check_holds(const Tail& tail, const Tail& exact) {
  const double error = tail.relative_error.value_or(1);
  CHECK(error <= 0.2);
  CHECK(std::abs(std::expm1((exact.log10_p - tail.log10_p) * std::numbers::ln10)) < 1.5 * error);
}

void check_against_count(Statistic statistic, const Groups& groups) {
  const TestResult exact = test(statistic, groups, {{.method = Method::exact}});
  const TestResult found =
      test(statistic, groups, {{.method = Method::monte_carlo, .precision = 0.2}});
  REQUIRE(exact.p < 1e-4);
  check_holds(found, exact);
  for (std::size_t i = 0; i < exact.pairs.size(); ++i) check_holds(found.pairs[i], exact.pairs[i]);
}

}  // namespace

TEST_CASE("a tiny group's mode does not hide a large group's", "[simulation][large]") {
  using enum Statistic;
  for (const Statistic statistic : {dunn_control, dunn, kruskal_wallis, conover, steel})
    check_against_count(statistic, binary({{200, 0}, {3, 0}, {200, 35}}));
}

TEST_CASE("tempering holds where a shrinking variance makes allocations run away",
          "[simulation][large]") {
  check_against_count(Statistic::steel_dwass, binary({{66, 45}, {5, 1}, {174, 0}}));
  check_against_count(Statistic::brunner_munzel, binary({{110, 110}, {3, 0}}));
}

TEST_CASE("tempering that runs out of work gives a true bound", "[simulation]") {
  const Design design = Design::one_way({60, 3, 50}, {80, 33});
  const Distribution exact = distribution(Statistic::dunn, design);
  const std::size_t last = exact.size() - 1;
  const engine::Job job{kernel_for(Statistic::dunn, design), {.thresholds = {exact.value(last)}}};
  const Options options;
  engine::Resources resources(options);
  const engine::WeightedTail tail = engine::temper(job, {0.2, 3e8}, 1, {&resources}).tails[0];
  CHECK(tail.hits == 0);
  CHECK(tail.log_p < 0);
  CHECK(tail.log_p > exact.tail(last).log10_p * std::numbers::ln10);
}

TEST_CASE("the modes' shares of an allocation sum to 1, on average", "[simulation]") {
  RandomDesigns random(3);
  const Options options;
  engine::Resources resources(options);
  for (const StatisticInfo& info : counted_statistics()) {
    const Design design = random.next(info, true, 1e6);
    INFO(describe_design(info, design));
    const Distribution exact = distribution(info.statistic, design);
    if (exact.size() < 2) continue;
    const engine::Job job{kernel_for(info.statistic, design), {.thresholds = {exact.value(0)}}};
    CHECK(engine::temper(job, {0.1, 1e10}, 1, {&resources}).tails[0].log_p > -0.15);
  }
}

}  // namespace exactrank::testing
