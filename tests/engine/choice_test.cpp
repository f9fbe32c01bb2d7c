// The loop that chooses a method: first on ways that are made up, and then on the real ones.
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "inference/calculation.hpp"
#include "inference/designs/checked_design.hpp"
#include "tests/support/catch.hpp"

namespace exactrank::testing {
namespace {

using inference::Budget;

/// This is how a made-up way behaves on one item.
struct Script {
  double estimate = 1;
  double work = 1;
  bool applies = true;
  bool settles = true;
  std::uint64_t bytes = 0;
};

/// Each item has a script for each of the ways a, b, c and d.
struct ScriptedProblem {
  std::vector<std::array<Script, 4>> scripts;
  engine::Resources* resources = nullptr;

  [[nodiscard]] std::size_t items() const { return scripts.size(); }
  static std::string refusal(Method /*method*/, std::string_view obstacle) {
    return std::string(obstacle);
  }
};

template <std::size_t Place>
std::optional<inference::Attempt<char>> scripted(ScriptedProblem& problem, std::size_t item,
                                                 const Budget& /*budget*/) {
  const Script script = problem.scripts[item][Place];
  if (!script.applies) return {};
  const auto run = [=](const engine::Context& context, const inference::Deliver<char>& deliver) {
    context.spend(script.work);
    engine::Reservation(context.memory()).resize(script.bytes);
    if (!script.settles) throw LimitExceeded("unsettled");
    deliver(item, "abcd"[Place]);
  };
  return {{"scripted", {.serial = script.estimate}, run}};
}

constexpr auto scripted_ways = std::to_array<inference::Way<ScriptedProblem, char>>({
    {Method::exact, &Budget::count, scripted<0>},
    {Method::numerical, &Budget::product, scripted<1>},
    {Method::numerical, &Budget::frequencies, scripted<2>, true},
    {Method::monte_carlo, &Budget::simulation, scripted<3>},
});

/// Returns the way that answered each item, and a mark for each note.
std::string ways_taken(std::vector<std::array<Script, 4>> scripts, Method asked = Method::automatic,
                       const Budget& budget = {100, 100, 100, 100, 100, 100, 100, 100}) {
  const Options options;
  engine::Resources resources(options);
  ScriptedProblem problem{std::move(scripts), &resources};
  inference::Choice<ScriptedProblem, char> choice(problem, scripted_ways, asked, budget);
  std::string taken;
  choice.run({&resources}, [&taken](std::size_t item, char way) {
    CHECK(item == taken.size());
    taken += way;
  });
  return taken + std::string(choice.notes().size(), '!');
}

constexpr Script quick{};
constexpr Script costly{.estimate = 101};
constexpr Script absent{.applies = false};
constexpr Script runaway{.work = 301};
constexpr Script unsettled{.settles = false};

inference::SharedNull null_within(Statistic statistic, const Design& design,
                                  const engine::Question& question, Method asked,
                                  const Budget& budget) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  const Options options;
  return inference::Calculation(definition,
                                {{inference::check_design(definition, design), question}}, options,
                                asked, budget)
      .run();
}

Budget with_overrun(double overrun) {
  Budget budget = inference::budgets::answer;
  budget.overrun = overrun;
  return budget;
}

}  // namespace

TEST_CASE("auto takes the first way that applies within its budget", "[planner]") {
  CHECK(ways_taken({{quick, quick, quick, quick}}) == "a");
  CHECK(ways_taken({{costly, quick, quick, quick}}) == "b");
  CHECK(ways_taken({{absent, costly, quick, quick}}) == "c");
  CHECK(ways_taken({{costly, absent, costly, costly}}).empty());
  CHECK(ways_taken({{Script{.estimate = 0}, quick, quick, quick}}, Method::automatic,
                   {.simulation = 1}) == "d");
}

TEST_CASE("the items share a budget and a method, but not a route", "[planner]") {
  constexpr Script most{.estimate = 60};
  CHECK(ways_taken({{most, quick, quick, quick}, {most, absent, quick, quick}}) == "bc");
  CHECK(ways_taken({{absent, quick, quick, quick}, {absent, absent, absent, quick}}) == "dd");
}

TEST_CASE("a way that overruns or cannot settle gives way", "[planner]") {
  CHECK(ways_taken({{Script{.work = 299}, quick, quick, quick}}) == "a");
  CHECK(ways_taken({{runaway, quick, quick, quick}}) == "b!");
  CHECK(ways_taken({{Script{.bytes = 250'000'000}, quick, quick, quick}}) == "a");
  CHECK(ways_taken({{Script{.bytes = 350'000'000}, quick, quick, quick}}) == "b!");
  CHECK(ways_taken({{runaway, unsettled, absent, quick}}) == "d!!");
  CHECK(ways_taken({{absent, unsettled, quick, quick}}) == "c");
  CHECK(ways_taken({{absent, absent, runaway, quick}}) == "d");
  CHECK(ways_taken({{runaway, absent, absent, costly}}).empty());
  // What the first item had found is dropped if the method changes, and else kept.
  CHECK(ways_taken({{quick, quick, quick, quick}, {runaway, quick, quick, quick}}) == "bb!");
  CHECK(ways_taken({{absent, quick, quick, quick}, {absent, runaway, quick, quick}}) == "bc");
}

TEST_CASE("a method that is asked for has no budget, and no other takes its place", "[planner]") {
  CHECK(ways_taken({{Script{1e6, 1e9}, quick, quick, quick}}, Method::exact) == "a");
  CHECK(ways_taken({{quick, unsettled, costly, quick}}, Method::numerical) == "c");
  CHECK_THROWS_WITH(ways_taken({{quick, unsettled, absent, quick}}, Method::numerical),
                    "unsettled");
  CHECK_THROWS_WITH(ways_taken({{Script{1e18}, quick, quick, quick}}, Method::exact), has("a day"));
}

TEST_CASE("a count that overruns gives way under auto, and only there", "[planner]") {
  const auto method_within = [](Method asked, double overrun) {
    const inference::SharedNull null =
        null_within(Statistic::conover, Design::one_way({9, 9, 9}), {.thresholds = {Rational(3)}},
                    asked, with_overrun(overrun));
    CHECK(null->notes.size() == (null->method() == Method::exact ? 0 : 1));
    return null->tail_at(Rational(3)).method;
  };
  CHECK(method_within(Method::automatic, 3) == Method::exact);
  CHECK(method_within(Method::automatic, 1e-6) == Method::monte_carlo);
  CHECK(method_within(Method::exact, 1e-6) == Method::exact);
}

TEST_CASE("a numerical route that overruns gives way under auto", "[planner]") {
  const auto method_within = [](double overrun) {
    return null_within(Statistic::mann_whitney, Design::one_way({2000, 2000}, std::vector(400, 10)),
                       {.thresholds = {Rational(1'900'000)}}, Method::automatic,
                       with_overrun(overrun))
        ->method();
  };
  CHECK(method_within(3) == Method::numerical);
  CHECK(method_within(1e-9) == Method::monte_carlo);
}

TEST_CASE("each row of a table has its own method, and a simulated one is safe", "[planner]") {
  const TableRequest request{{Design::one_way({2, 2, 2, 2, 2}), Design::one_way(std::vector(8, 9)),
                              Design::one_way({3, 3, 3})},
                             {{1, 20}, {1, 500}}};
  const std::vector<TableRow> rows =
      table(Statistic::steel_dwass, request, {.method = Method::automatic});
  REQUIRE(rows.size() == 6);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    CHECK(rows[i].design == request.designs[i / 2]);
    REQUIRE(rows[i].method == (i / 2 == 1 ? Method::monte_carlo : Method::exact));
    if (i / 2 == 1)
      CHECK(rows[i].critical.value().simulation.value().high < to_double(rows[i].alpha));
  }
  const auto dense =
      table(Statistic::kruskal_wallis, {{Design::one_way(std::vector(12, 3))}, request.alphas},
            {.method = Method::automatic});
  for (const TableRow& row : dense)
    CHECK(row.critical.value().simulation.value().high < to_double(row.alpha));
}

TEST_CASE("a power that would take hours is refused, unless its method is asked for", "[planner]") {
  CHECK(ways_taken({{absent, absent, absent, Script{.estimate = 1e11}}}, Method::automatic,
                   {.simulation = 6e11}) == "d");
  const Design design = Design::one_way({1'000'000, 1'000'000});
  CHECK_THROWS_AS(plan_power(Statistic::mann_whitney, design, {.shifts = {0, 0.01}}),
                  LimitExceeded);
  CHECK(plan_power(Statistic::mann_whitney, design, {.shifts = {0, 0.01}},
                   {{.method = Method::monte_carlo}})
            .seconds > 600);
}

TEST_CASE("a tail is counted where its critical value cannot be", "[planner]") {
  const Design design = Design::one_way({7, 7, 7, 7});
  const Rational far = 4;
  const Budget budget{.count = 1.01 * plan_pvalue(Statistic::hayter_stone, design, far).operations};
  const inference::SharedNull null =
      null_within(Statistic::hayter_stone, design, {.alphas = {{1, 20}}, .thresholds = {far}},
                  Method::automatic, budget);
  REQUIRE(null != nullptr);
  CHECK(null->tail_at(far).exact() == pvalue(Statistic::hayter_stone, design, far).exact());
  CHECK(null->critical({1, 20}).value_or(Critical()).method == Method::monte_carlo);
}

}  // namespace exactrank::testing
