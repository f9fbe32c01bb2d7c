#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/planning/planner.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

/// Stops at `most` operations.
double counted_work(const engine::Algorithm& algorithm, const engine::Job& job, double most) {
  const Options options{.algorithm = std::string(algorithm.name)};
  engine::Resources resources(options);
  const engine::Schedule schedule = engine::choose({&job, 1}, resources);
  resources.limit_work(most);
  try {
    resources.execute([&] {
      engine::solve({&job, 1}, schedule, {&resources},
                    [](std::size_t /*job*/, const engine::Answer& /*answer*/) {});
    });
  } catch (const engine::Overrun&) {
    return most;
  }
  return resources.spent();
}

}  // namespace

TEST_CASE("no estimate is far below the counted work, on lopsided and heavily tied designs",
          "[planner][large]") {
  using enum Statistic;
  constexpr double most_tried = 3e7;
  constexpr double negligible = 3e6;
  RandomDesigns random(21);
  int compared = 0;
  std::map<std::string_view, double> highest_share;
  for (int round = 0; round < 60; ++round) {
    for (const Statistic statistic :
         {mann_whitney, kruskal_wallis, jonckheere, steel_dwass, mack_wolfe_unknown}) {
      const StatisticInfo info = describe(statistic);
      const Design design =
          round % 3 == 0 ? random.next(info, true, 1e25)
                         : random.lopsided(info, round % 4 != 0, round % 2 == 0 ? 100 : 2000);
      const auto kernel = kernel_for(statistic, design);
      const Rational x = statistic == steel_dwass || statistic == kruskal_wallis
                             ? Rational(random.between(10, 60), 10)
                             : decimal_rational(0.7 * kernel->traits().highest);
      const engine::Job job{kernel, {.thresholds = {x}}};
      for (const engine::Algorithm& algorithm : engine::all_algorithms()) {
        const std::optional<engine::Cost> cost = algorithm.cost({&job, 1});
        if (!cost || cost->operations() > most_tried) continue;
        INFO(describe_design(info, design) << " at " << x << " by " << algorithm.name);
        const double allowed = 8 * cost->operations() + negligible;
        const double counted = counted_work(algorithm, job, allowed);
        CHECK(counted < allowed);
        compared += counted > negligible ? 1 : 0;
        highest_share[algorithm.name] =
            std::max(highest_share[algorithm.name], counted / cost->operations());
      }
    }
  }
  CHECK(compared > 50);
  // An algorithm that counted none of its work would pass the check above unseen.
  for (const auto& [name, share] : highest_share) {
    INFO(name);
    CHECK(share > 0.05);
  }
}

TEST_CASE("a few values against many on a short scale are not enumerated", "[planner]") {
  const Design design = Design::one_way({8, 2000}, [] {
    std::vector<int> runs(100, 20);
    std::fill_n(runs.begin(), 8, 21);
    return runs;
  }());
  CHECK(plan_pvalue(Statistic::mann_whitney, design, 9000).algorithm != "enumerate");
  CHECK_THROWS_AS(plan_pvalue(Statistic::mann_whitney, design, 9000, {.algorithm = "enumerate"}),
                  LimitExceeded);
}

TEST_CASE("the last and largest table of a lopsided sweep is in its estimate", "[planner]") {
  const Design design = Design::one_way({600, 4, 3, 4}, {38, 56, 79, 114, 118, 100, 63, 31, 10, 2});
  CHECK(plan_table(Statistic::kruskal_wallis, {{design}, {{1, 20}}}).bytes > 1e9);  // it takes 3e9
}

TEST_CASE("designs that fit the memory one by one are not refused as a family", "[planner]") {
  const TableRequest request{one_way_designs(Statistic::mann_whitney, {{2, 2}, 120}), {{1, 20}}};
  constexpr std::uint64_t memory = 6 << 20;
  REQUIRE(plan_table(Statistic::mann_whitney, request).bytes > 3 * memory);
  CHECK(plan_table(Statistic::mann_whitney, request, {.memory = memory}).algorithm == "product");
}

}  // namespace exactrank::testing
