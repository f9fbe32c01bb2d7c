// Tails from a few frequencies. Their error is an estimate, so it is held against exact counts.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iomanip>
#include <iostream>
#include <map>
#include <numeric>
#include <optional>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/route.hpp"
#include "engine/numerical/sum_spectrum/outside.hpp"
#include "engine/planning/planner.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

/// Returns a design of about this size, whose shape follows from the seed alone.
Design design_of_scale(Statistic statistic, std::uint64_t seed, double scale) {
  using enum Statistic;
  RandomDesigns random(seed);
  const int kind = random.between(statistic == jonckheere || statistic == mack_wolfe ? 1 : 0, 6);
  if (statistic == friedman || statistic == nemenyi) {
    Design::Complete own{random.between(3, 6)};
    const int blocks = 2 + static_cast<int>(scale);
    for (int b = 0; kind > 1 && b < blocks; ++b)
      own.ties.push_back(
          runs_of_kind(random.between(1, 6) > kind ? 0 : kind, own.treatments, random));
    return {own, blocks};
  }
  const int groups = statistic == van_elteren ? 3 : 3 + random.between(0, 2) / 2;
  const double spread = std::array{0.0, 0.3, 1.0, 2.5}[random.between(0, 3)];
  Design::Cells cells(statistic == van_elteren ? random.between(2, 3) : 1,
                      std::vector<int>(groups));
  for (std::vector<int>& sizes : cells) {
    for (int& size : sizes)
      size = 2 + static_cast<int>(scale * std::exp(-spread * random.between(0, 100) / 100));
  }
  Design::BlockRuns ties;
  for (const std::vector<int>& sizes : cells)
    ties.push_back(runs_of_kind(kind, std::reduce(sizes.begin(), sizes.end()), random));
  if (statistic == van_elteren) return Design::strata(cells, ties);
  return {.kind = Design::OneWay{cells[0], ties[0]}, .peak = statistic == mack_wolfe ? 2 : 0};
}

std::optional<engine::Route> frequency_route(const engine::Kernel& kernel) {
  if (engine::product_form_of(kernel)) return {};
  for (const engine::Route& route : {engine::sum_spectrum_route(), engine::form_spectrum_route()}) {
    if (route.serves(kernel)) return route;
  }
  return {};
}

std::optional<engine::NumericalAnswer> by_frequencies(
    const engine::Job& job, double most_operations, const Options& options = {},
    engine::InstructionSet set = engine::instruction_sets().back()) {
  engine::Resources resources(options);
  resources.instruction_set = set;
  resources.limit_work(most_operations);
  std::optional<engine::NumericalAnswer> answer;
  resources.execute([&] {
    try {
      answer = frequency_route(*job.kernel).value().solve(job, {&resources});
    } catch (const engine::Overrun&) {  // NOLINT(bugprone-empty-catch): it gave way
    } catch (const LimitExceeded&) {    // NOLINT(bugprone-empty-catch)
    }
  });
  return answer;
}

struct Record {
  int designs = 0;
  int tails = 0;
  int gave_way = 0;
  double worst = 0;  ///< This is the true error over the stated one.
  double least_p = 1;
};

/// Holds the largest design of its shape that takes so much counting against its exact tails. The
/// route gives way after `budget` operations.
void check_against_counts(Statistic statistic, std::uint64_t seed, double operations, double budget,
                          Record& record) {
  const std::vector<Rational> alphas{
      {3, 10}, {1, 20}, {1, 1000}, {1, 1'000'000}, {1, 100'000'000'000}};
  const Options options;
  engine::Resources resources(options);
  Design design;
  std::vector<engine::Job> jobs;
  engine::Schedule schedule;
  for (double scale = 150; jobs.empty() || schedule.cost.operations() > operations; scale *= 0.8) {
    design = design_of_scale(statistic, seed, scale);
    jobs = {{kernel_for(statistic, design), {.alphas = alphas}}};
    schedule = engine::choose(jobs, resources);
    if (!schedule.obstacle.empty()) schedule.cost.serial = HUGE_VAL;
  }
  const auto kernel = jobs.front().kernel;
  if (!frequency_route(*kernel)) return;
  INFO("seed " << seed << ", " << describe_design(describe(statistic), design));
  engine::Answer exact;
  resources.execute([&] {
    engine::solve(jobs, schedule, {&resources},
                  [&](std::size_t /*job*/, engine::Answer own) { exact = std::move(own); });
  });

  const int before = record.tails;
  const auto check = [&](const engine::BoundedTail& found, const BigInt& count) {
    const double p = engine::ratio(count, exact.total);
    const double miss = std::abs(static_cast<double>(std::exp(found.log_p)) / p - 1) /
                        (found.relative_error + 1e-15);
    CAPTURE(p, found.relative_error);
    CHECK(found.relative_error <= 1e-4);
    CHECK(miss <= 1);
    record.worst = std::max(record.worst, miss);
    record.least_p = std::min(record.least_p, p);
    ++record.tails;
  };
  for (const std::size_t depth : {seed % 3, 3 + seed / 3 % 2}) {
    const std::size_t place = exact.critical(alphas[depth]);
    if (place == exact.points.size() || exact.points[place].tail == 0) continue;
    const engine::Point& truth = exact.points[place];
    const auto answer =
        by_frequencies({kernel, {.alphas = {alphas[1]}, .thresholds = {truth.value}}}, budget);
    record.gave_way += answer ? 0 : 1;
    if (!answer) break;
    check(answer->thresholds.front().tail, truth.tail);
    const engine::NumericalAnswer::Point& critical = answer->criticals.front();
    const engine::Point& expected = exact.points[exact.critical(alphas[1])];
    REQUIRE(critical.value.has_value());
    CHECK(critical.value >= expected.value);
    if (critical.cautious) continue;
    // Under heavy ties a value can be so rare that it counts as unattainable. Its tail is the next
    // one's.
    CHECK((kernel->layout().tied() || critical.value == expected.value));
    check(critical.tail, expected.tail);
  }
  record.designs += record.tails > before ? 1 : 0;
}

std::map<std::string_view, Record> check_seeded_designs(std::uint64_t seeds, double operations,
                                                        double budget) {
  using enum Statistic;
  constexpr std::array statistics{kruskal_wallis, jonckheere,  kruskal_wallis, friedman,
                                  kruskal_wallis, dunn,        jonckheere,     kruskal_wallis,
                                  nemenyi,        van_elteren, mack_wolfe};
  std::map<std::string_view, Record> records;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const Statistic statistic = statistics[seed % statistics.size()];
    check_against_counts(statistic, seed, operations, budget, records[describe(statistic).name]);
  }
  return records;
}

Record total_of(const std::map<std::string_view, Record>& records) {
  Record all;
  for (const auto& [name, own] : records) {
    all.designs += own.designs;
    all.tails += own.tails;
    all.gave_way += own.gave_way;
  }
  return all;
}

Groups evenly_spread(const std::vector<int>& sizes, double step) {
  Groups groups;
  for (const int size : sizes) {
    const auto place = static_cast<double>(groups.size());
    for (double count = 0; double& value : groups.emplace_back(size))
      value = (count++ + 0.1 * place) / size + step * place;
  }
  return groups;
}

}  // namespace

TEST_CASE("frequencies keep their error on small designs", "[numerical]") {
  const Record all = total_of(check_seeded_designs(11, 3e6, 1e9));
  // Two of the designs belong to other routes.
  CHECK(all.designs >= 8);
  CHECK(all.tails >= 24);
  CHECK(all.gave_way <= 1);
}

// These need every frequency, so nothing is left to the envelope.
TEST_CASE("frequencies give every tail of tiny designs", "[numerical]") {
  using enum Statistic;
  RandomDesigns random(26);
  for (int round = 0; round < 40; ++round) {
    const StatisticInfo info =
        describe(std::array{kruskal_wallis, friedman, dunn, jonckheere, quade}[round % 5]);
    const Design design = random.next(info, round % 2 == 1, 2000);
    if (!frequency_route(*kernel_for(info.statistic, design)) || design.groups() > 4) continue;
    INFO(describe_design(info, design));
    const Distribution exact = distribution(info.statistic, design);
    const std::size_t place = random.between(0, static_cast<int>(exact.size()) - 1);
    const auto answer = by_frequencies(
        {kernel_for(info.statistic, design), {.thresholds = {exact.value(place)}}}, 1e10);
    const engine::BoundedTail found =
        answer.value_or(engine::NumericalAnswer()).thresholds.at(0).tail;
    CHECK_THAT(static_cast<double>(std::exp(found.log_p)),
               near(exact.tail(place).p, found.relative_error + 1e-15));
  }
}

TEST_CASE("frequencies keep their error on seeded designs", "[numerical][large]") {
  const Record all = total_of(check_seeded_designs(55, 1e8, 1e9));
  CHECK(all.designs >= 39);
  CHECK(all.tails >= 118);
  CHECK(all.gave_way <= 23);
}

// This takes minutes, so it has a stage of its own. It prints the manual's table.
TEST_CASE("frequencies keep their error on a thousand designs", "[.][thousand]") {
  const std::map<std::string_view, Record> records = check_seeded_designs(1000, 2e8, 6e8);
  CHECK(total_of(records).designs >= 630);
  for (const auto& [name, own] : records)
    std::cout << "| `" << name << "` | " << own.designs << " | " << own.tails << " | "
              << std::setprecision(2) << own.least_p << " | " << own.worst << " | " << own.gave_way
              << " |\n";
}

TEST_CASE("numerical tables have the exact critical values", "[numerical][large]") {
  using enum Statistic;
  const std::vector<Rational> alphas{{1, 10}, {1, 100}, {1, 1000}};
  for (const auto& [statistic, design] : std::vector<std::pair<Statistic, Design>>{
           {kruskal_wallis, Design::one_way({25, 25, 25})},
           {kruskal_wallis, Design::one_way({11, 17, 24})},
           {kruskal_wallis, Design::one_way({3, 2, 2})},
           {kruskal_wallis, Design::one_way({10, 10, 10, 10})},
           {friedman, Design::two_way(5, 25)},
           {nemenyi, Design::two_way(4, 40)},
           {dunn_control, Design::one_way({20, 14, 14})}}) {
    INFO(describe_design(describe(statistic), design));
    const std::vector<TableRow> exact = table(statistic, {{design}, alphas});
    const std::vector<TableRow> found =
        table(statistic, {{design}, alphas}, {.method = Method::numerical});
    for (std::size_t i = 0; i < exact.size(); ++i) {
      const std::optional<Critical>& own = found[i].critical;
      const std::optional<Critical>& truth = exact[i].critical;
      REQUIRE(own.has_value() == truth.has_value());
      if (!own || !truth) continue;
      CHECK(own->printed == truth->printed);
      CHECK(own->error_estimated);
      CHECK(own->relative_error <= (design.groups() == 3 && design.blocks == 1 ? 1e-6 : 1e-5));
      CHECK_THAT(own->p, near(truth->p, own->relative_error.value_or(0)));
    }
  }
}

TEST_CASE("a level within its error of alpha gets the safe value and a note", "[numerical]") {
  const TableRequest request{{Design::one_way({3, 3, 3})},
                             {{1, 20}}};  // P(H ≥ 5.6) is exactly 1/20.
  const TableRow row =
      table(Statistic::kruskal_wallis, request, {.method = Method::numerical}).front();
  CHECK(row.critical.value_or(Critical()).printed == "5.6888");
  CHECK_THAT(row.notes.at(0), has("safe"));
}

TEST_CASE("a numerical p knows the attainable values beside its threshold", "[numerical]") {
  const Design design = Design::one_way({5, 4, 4});
  const auto ask = [&](Method method, const Rational& x) {
    return pvalue(Statistic::kruskal_wallis, design, x, {.method = method}, {1, 10});
  };
  const PValue exact = ask(Method::exact, {57, 10});
  const PValue found = ask(Method::numerical, {57, 10});
  CHECK(found.value == exact.value);
  REQUIRE(exact.just_below.has_value());
  CHECK(found.just_below.value_or(PValue::Neighbour()).value ==
        exact.just_below.value_or(PValue::Neighbour()).value);
  CHECK(ask(Method::numerical, 0).p == 1);
  CHECK(ask(Method::numerical, 100).p == 0);
}

// A small design has exact tails. In a large one, a tail near 1e-8 can be found both ways.
TEST_CASE("tilted pieces make up the tail", "[numerical][large]") {
  using namespace engine::spectrum;
  const Options options;
  engine::Resources resources(options);
  for (const auto& [statistic, design, x] : std::vector<std::tuple<Statistic, Design, int>>{
           {Statistic::kruskal_wallis,
            Design::one_way({4, 6, 5}, {1, 2, 1, 1, 3, 1, 1, 1, 2, 1, 1}), 10},
           {Statistic::dunn, Design::one_way({5, 5, 6}), 3},
           {Statistic::kruskal_wallis, Design::one_way({90, 110, 100}), 31}}) {
    const auto kernel = kernel_for(statistic, design);
    const Lattice lattice(*kernel);
    std::optional<RoughTail> found;
    resources.execute([&, threshold = Rational(x)] {
      found = tilted_tail(lattice, {*kernel, lattice}, threshold, {&resources});
    });
    const PValue other =
        pvalue(statistic, design, x, {.method = x > 20 ? Method::numerical : Method::exact});
    const auto [p, error] = found.value_or(RoughTail{});
    CHECK(std::abs(p - other.p) <= error + other.p * other.relative_error.value_or(0));
  }
  const PValue far = pvalue(Statistic::kruskal_wallis, Design::one_way({200, 200, 200}), 90,
                            {.method = Method::numerical});
  CHECK(far.p < 1e-20);
  CHECK(far.relative_error <= 1e-4);
}

TEST_CASE("a fine lattice is smooth to within its stated error", "[numerical][large]") {
  using namespace engine::spectrum;
  const Options options;
  engine::Resources resources(options);
  const engine::Context context{&resources};
  RandomDesigns random(5);
  for (const Design& design : {Design::one_way({200, 200, 200}), Design::one_way({50, 120, 310}),
                               Design::one_way({30, 30, 30, 30}), Design::one_way({20, 20, 40, 40}),
                               Design::one_way({25, 25, 25, 25}, runs_of_kind(3, 100, random))}) {
    const auto kernel = kernel_for(Statistic::kruskal_wallis, design);
    INFO(describe_design(describe(Statistic::kruskal_wallis), design));
    resources.execute([&] {
      const Lattice lattice(*kernel);
      const Acceptance region(*kernel, lattice);
      const Inside inside(lattice, region, 3.6, 1e-3, {{}, lattice.groups()}, context);
      std::vector<Inside::Shell> shells;
      shells.reserve(24);
      for (int i = 0; i < 24; ++i) shells.push_back({1.1 + 0.1037 * i, 1.1 + 0.1037 * i});
      inside.measure(shells);
      for (const Inside::Shell& shell : shells) {
        const RoughTail smooth = inside.smooth_tail(shell.inner).value_or(RoughTail{});
        CHECK(std::abs(smooth.p - shell.tail) <= smooth.error / 2);
        CHECK(smooth.error < 0.01 * smooth.p);
      }
    });
  }
}

TEST_CASE("frequencies give the same digits on any threads and instruction set", "[numerical]") {
  RandomDesigns random(3);
  for (const auto& [statistic, x] :
       {std::pair(Statistic::kruskal_wallis, 7), std::pair(Statistic::jonckheere, 1500)}) {
    const engine::Job job{
        kernel_for(statistic, Design::one_way({28, 30, 32}, runs_of_kind(1, 90, random))),
        {.thresholds = {Rational(x)}}};
    const auto log_p = [&](int threads, engine::InstructionSet set) {
      return by_frequencies(job, HUGE_VAL, {.threads = threads}, set)
          .value_or(engine::NumericalAnswer())
          .thresholds.at(0)
          .tail.log_p;
    };
    const engine::Real first = log_p(1, engine::InstructionSet::baseline);
    for (const engine::InstructionSet set : engine::instruction_sets())
      CHECK(log_p(3, set) == first);
  }
}

TEST_CASE("auto takes frequencies after counts and before shuffles", "[numerical]") {
  const Groups large = evenly_spread({70, 80, 90}, 0.05);
  CHECK(test(Statistic::kruskal_wallis, large).method == Method::numerical);
  CHECK(plan_test(Statistic::kruskal_wallis, evenly_spread({12, 13, 14}, 0.05)).method ==
        Method::exact);
  TestOptions shuffles;
  shuffles.draws = 999;
  CHECK(plan_test(Statistic::kruskal_wallis, large, shuffles).method == Method::numerical);
  CHECK_THROWS_WITH(pvalue(Statistic::kruskal_wallis, Design::one_way({40, 40, 40, 40}), 148,
                           {.method = Method::numerical}),
                    has("cannot settle"));
}

}  // namespace exactrank::testing
