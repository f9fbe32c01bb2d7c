// Tails from moments. Their error is an estimate, so it is held against exact counts.
#include "engine/numerical/moments/moments.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iomanip>
#include <iostream>
#include <map>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/moments/shells.hpp"
#include "engine/numerical/moments/tails.hpp"
#include "engine/planning/planner.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

Design blocks_of_scale(Statistic statistic, int kind, double scale, RandomDesigns& random) {
  const bool replicated =
      statistic == Statistic::mack_skillings || statistic == Statistic::van_elteren;
  Design::Complete own{random.between(3, replicated ? 4 : 7),
                       replicated ? random.between(2, 3) : 1};
  const int blocks = 2 + static_cast<int>(scale);
  const int tied_blocks = random.between(0, 1) == 0 ? blocks : random.between(1, 3);
  for (int b = 0; kind > 0 && b < blocks; ++b)
    own.ties.push_back(
        runs_of_kind(b < tied_blocks ? kind : 0, own.treatments * own.replicates, random));
  if (statistic != Statistic::van_elteren) return {own, blocks};
  return Design::strata(Design::Cells(blocks, std::vector(own.treatments, own.replicates)),
                        own.ties);
}

/// Returns a design of about this size, whose shape follows from the seed alone. Many have tiny
/// groups, short scales or mostly zeros.
Design lumpy_design(Statistic statistic, std::uint64_t seed, double scale) {
  RandomDesigns random(seed);
  const StatisticInfo info = describe(statistic);
  const int kind = random.between(0, 6);
  if (info.needs(Role::block)) return blocks_of_scale(statistic, kind, scale, random);
  if (info.needs(Role::covariate)) {
    const int units = 6 + static_cast<int>(scale);
    const std::vector<int> first = runs_of_kind(kind, units, random);
    return Design::variables(units, first, runs_of_kind(random.between(0, 6), units, random));
  }
  std::vector<int> sizes(random.between(3, 6));
  const double spread = std::array{0.0, 0.0, 0.3, 1.0, 3.0}[random.between(0, 4)];
  for (int& size : sizes)
    size = 1 + static_cast<int>(scale * std::exp(-spread * random.between(0, 100) / 100));
  const int all = std::reduce(sizes.begin(), sizes.end());
  Design design = Design::one_way(sizes, runs_of_kind(kind, all, random));
  const std::size_t runs = kind == 0 ? all : ties_of(design).size();
  // The gaps between the values grow, and some are far larger than the rest.
  for (double value = 0; info.needs_values && design.values.size() < runs;)
    design.values.push_back(value += random.between(1, 3) * (random.between(0, 9) == 0 ? 10 : 1));
  return design;
}

struct MomentsRecord {
  int designs = 0;
  int answered = 0;
  int tails = 0;
  double worst = 0;  ///< This is the true error over the stated one.
};

void hold_moments_to_counts(Statistic statistic, std::uint64_t seed, double operations,
                            MomentsRecord& record) {
  const std::vector<Rational> alphas{{9, 10}, {1, 2},   {1, 5},    {1, 10},      {1, 20},
                                     {1, 40}, {1, 100}, {1, 1000}, {1, 100'000}, {1, 100'000'000}};
  const Options options;
  engine::Resources resources(options);
  Design design;
  std::vector<engine::Job> jobs;
  engine::Schedule schedule;
  for (double scale = 150; jobs.empty() || schedule.cost.operations() > operations; scale *= 0.85) {
    if (scale < 0.5) return;
    design = lumpy_design(statistic, seed, scale);
    jobs = {{kernel_for(statistic, design), {.alphas = alphas}}};
    schedule = engine::choose(jobs, resources);
    if (!schedule.obstacle.empty()) schedule.cost.serial = HUGE_VAL;
  }
  const auto kernel = jobs.front().kernel;
  const bool of_correlation = engine::moments::is_correlation(*kernel);
  if (!of_correlation && !engine::moments::square_weights(*kernel)) return;
  INFO("seed " << seed << ", " << describe_design(describe(statistic), design));
  engine::Answer exact;
  engine::NumericalAnswer found;
  resources.execute([&] {
    engine::solve(jobs, schedule, {&resources},
                  [&](std::size_t /*job*/, engine::Answer own) { exact = std::move(own); });
    engine::Job job{kernel, {.alphas = {alphas[4]}}};
    for (const engine::Point& point : exact.points) job.question.thresholds.push_back(point.value);
    found = (of_correlation ? engine::moments::tails_of_correlation
                            : engine::moments::tails_of_squares)(job, {&resources});
  });

  const int before = record.tails;
  for (std::size_t i = 0; i < exact.points.size(); ++i) {
    const engine::BoundedTail& tail = found.thresholds[i].tail;
    if (!(tail.relative_error <= 1e-3) || tail.log_p == 0) continue;
    const double p = engine::ratio(exact.points[i].tail, exact.total);
    const double miss =
        std::abs(static_cast<double>(std::exp(tail.log_p)) / p - 1) / tail.relative_error;
    CAPTURE(p, tail.relative_error);
    CHECK(miss <= 1);
    record.worst = std::max(record.worst, miss);
    ++record.tails;
  }
  if (const auto& critical = found.criticals.front(); critical.tail.relative_error <= 1e-3) {
    // No value that the critical one rejects is more common than alpha.
    CHECK(critical.value > exact.points[exact.critical(alphas[4]) - 1].value);
  }
  ++record.designs;
  record.answered += record.tails > before ? 1 : 0;
}

std::map<std::string_view, MomentsRecord> hold_seeded_moments(std::uint64_t seeds,
                                                              double operations) {
  using enum Statistic;
  constexpr std::array statistics{kruskal_wallis, friedman, spearman,       kruskal_wallis,
                                  quade,          mood,     kruskal_wallis, friedman,
                                  fisher_pitman,  spearman, mack_skillings, van_der_waerden,
                                  van_elteren};
  std::map<std::string_view, MomentsRecord> records;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const Statistic statistic = statistics[seed % statistics.size()];
    hold_moments_to_counts(statistic, seed, operations, records[describe(statistic).name]);
  }
  return records;
}

int answered_in(const std::map<std::string_view, MomentsRecord>& records) {
  int answered = 0;
  for (const auto& [name, own] : records) answered += own.answered;
  return answered;
}

}  // namespace

TEST_CASE("the moments are those of the counted distribution", "[numerical]") {
  for (const auto& [statistic, design] : std::vector<std::pair<Statistic, Design>>{
           {Statistic::kruskal_wallis, Design::one_way({4, 1, 3, 3}, {2, 1, 5, 1, 2})},
           {Statistic::friedman, Design::two_way(4, 3, 1, {{}, {1, 2, 1}, {}})},
           {Statistic::mack_skillings, Design::two_way(3, 2, 2)}}) {
    const auto kernel = kernel_for(statistic, design);
    const std::vector<double> weights =
        engine::moments::square_weights(*kernel).value_or(std::vector{0.0});
    const engine::Layout& layout = kernel->layout();
    const auto found = layout.one_way()
                           ? engine::moments::one_way_moments(layout.blocks[0], weights)
                           : engine::moments::block_moments(layout, weights[0]);
    const Distribution counted = distribution(statistic, design);
    for (std::size_t m = 0; m < found.size(); ++m) {
      double moment = 0;
      for (const auto& [value, count] : histogram_of(counted))
        moment += std::pow(value.to_double(), m) * engine::ratio(count, counted.total());
      CHECK_THAT(static_cast<double>(found[m]), near(moment, 1e-6));
    }
  }
}

TEST_CASE("the shells hold the lattice's points", "[numerical]") {
  constexpr int shells = 9;
  for (int sum = 0; sum < 4; ++sum) {
    std::vector<double> plain(shells);
    for (int code = 0; code < 11 * 11 * 11; ++code) {
      std::array e{code % 11 - 5, code / 11 % 11 - 5, code / 121 - 5, sum};
      e[3] -= e[0] + e[1] + e[2];
      const int shell = (std::inner_product(e.begin(), e.end(), e.begin(), 0) - sum) / 2;
      if (shell < shells) ++plain[shell];
    }
    CHECK(engine::moments::shell_counts(4, sum, shells) == plain);
  }
}

TEST_CASE("auto takes the moments before a long count, and a count where they see lumps",
          "[numerical]") {
  const auto method_for = [](const Design& design) {
    const Options options{.method = Method::automatic};
    const Method method = pvalue(Statistic::kruskal_wallis, design, 9, options).method;
    CHECK(plan_pvalue(Statistic::kruskal_wallis, design, 9, options).method == method);
    return method;
  };
  CHECK(method_for(Design::one_way(std::vector(9, 11))) == Method::numerical);
  CHECK(method_for(Design::one_way(std::vector(5, 6), {6, 6, 7, 6, 5})) == Method::exact);
  CHECK(method_for(Design::one_way(std::vector(12, 8), {80, 10, 6})) == Method::exact);
}

TEST_CASE("moments keep their error, or give way", "[numerical]") {
  CHECK(answered_in(hold_seeded_moments(78, 3e7)) >= 10);
}

// This takes minutes, so it has a stage of its own. It prints the manual's table.
TEST_CASE("moments keep their error on a thousand designs", "[.][thousand]") {
  const auto records = hold_seeded_moments(3250, 1.5e8);
  CHECK(answered_in(records) >= 600);
  for (const auto& [name, own] : records)
    std::cout << "| `" << name << "` | " << own.designs << " | " << own.answered << " | "
              << own.tails << " | " << std::setprecision(2) << own.worst << " |\n";
}

}  // namespace exactrank::testing
