#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "engine/simulation/hit_counts.hpp"
#include "engine/simulation/tempering/chains.hpp"
#include "engine/simulation/tempering/tempering.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

using engine::lane_count;

/// Allocations in lanes, and what moves them.
struct Pack {
  Pack(Statistic statistic, const Design& design)
      : kernel(kernel_for(statistic, design)), labels(places.size()) {
    places.draw(labels, {}, random, resources.instruction_set);
    chains.load(labels);
  }

  void step(double tilt, engine::Heights heights, double most = HUGE_VAL) {
    chains.step(places.propose(3, seeds), tilt, most, heights, random);
  }

  [[nodiscard]] Value value_afresh(std::size_t lane) const {
    const engine::Layout& layout = kernel->layout();
    const engine::Dealer dealer(layout, kernel->traits().summary);
    std::vector<engine::Coordinate> summary(dealer.dimension());
    engine::Counts remaining;
    for (const engine::Places::Run& run : places.runs()) {
      if (run.places.begin == run.block.begin) remaining = layout.blocks[run.kind].sizes;
      engine::Counts dealt(layout.groups());
      for (std::size_t place = run.places.begin; place < run.places.end; ++place)
        ++dealt[labels[place][lane]];
      dealer.deal(summary.data(), run.kind, run.score, dealt, remaining);
      std::ranges::transform(remaining, dealt, remaining.begin(), std::minus());
    }
    return kernel->value_of(summary);
  }

  Options options;
  engine::Resources resources{options};
  std::shared_ptr<const engine::Kernel> kernel;
  engine::Places places{kernel->layout()};
  std::unique_ptr<engine::Modes> modes = engine::modes_of(*kernel, resources.instruction_set);
  engine::Chains chains{{kernel.get(), &places, modes.get(), modes->size() - 1}, {&resources}};
  engine::Random seeds{1};
  engine::LaneRandom random{seeds};
  std::vector<engine::Ints> labels;
};

void check_follows(const StatisticInfo& info, const Design& design) {
  INFO(describe_design(info, design));
  Pack pack(info.statistic, design);
  for (int move = 0; move < 40 && pack.kernel->layout().squared_scores() > 0; ++move) {
    const std::size_t lane = 7 * move % lane_count;
    const Value expected = pack.value_afresh(lane);
    REQUIRE(pack.kernel->value(pack.chains.look().key(lane).data()) == expected);
    const double near = pack.kernel->on_scale(expected);
    REQUIRE(std::abs(pack.chains.look().values()[lane] - near) <= pack.kernel->tolerance());
    const double shortfall = near - pack.chains.guides()[lane];
    REQUIRE(shortfall >= -pack.kernel->tolerance());
    REQUIRE((pack.chains.shares()[lane] == 0 || shortfall <= pack.kernel->tolerance()));
    pack.step(0.5, {});
  }
}

}  // namespace

TEST_CASE("chains follow every statistic through swaps that are made and unmade", "[simulation]") {
  RandomDesigns random(5);
  for (const StatisticInfo& info : counted_statistics()) {
    for (const bool tied : {false, true, true}) {
      check_follows(info, random.next(info, tied, 1e30));
      if (!in_rows(info)) check_follows(info, random.lopsided(info, tied, 100));
    }
  }
  check_follows(describe(Statistic::van_elteren), random.strata(3, 14, 25, true, false));
  check_follows(describe(Statistic::conover),
                Design::one_way({2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43}));
  check_follows(describe(Statistic::friedman), Design::two_way(13, 3));
  // So many times have rounded terms.
  check_follows(describe(Statistic::log_rank), Design::one_way({3, 150, 60}));
}

TEST_CASE("draws are uniform, and steps keep the tilted law", "[simulation]") {
  const Design design = Design::one_way({3, 3, 3}, {1, 2, 3, 2, 1});
  const Distribution exact = distribution(Statistic::kruskal_wallis, design);
  for (const engine::Heights heights : {engine::Heights{false, 0}, engine::Heights{true, 1}}) {
    for (const auto& [tilt, most] : {std::pair{0.0, HUGE_VAL}, {0.8, HUGE_VAL}, {2, 3}}) {
      Pack pack(Statistic::kruskal_wallis, design);
      double weights = 0;
      double expected = 0;
      for (std::size_t i = 0; i < exact.size(); ++i) {
        const double value = exact.value(i).to_double();
        const double weight = static_cast<double>(exact.count(i)) *
                              std::exp(tilt * heights.of(std::min(value, most)));
        weights += weight;
        expected += weight * value;
      }
      constexpr int rounds = 4000;
      double sum = 0;
      for (int round = 0; round < rounds; ++round) {
        if (tilt > 0) {
          pack.step(tilt, heights, most);
        } else {
          pack.places.draw(pack.labels, {}, pack.random, pack.resources.instruction_set);
          pack.chains.load(pack.labels);
        }
        for (std::size_t lane = 0; lane < lane_count; ++lane) sum += pack.chains.guides()[lane];
      }
      CHECK_THAT(sum / (rounds * lane_count), near(expected / weights, 0.015));
    }
  }
}

TEST_CASE("shuffles that deal long runs whole have the exact tails", "[simulation]") {
  using enum Statistic;
  const engine::Counts ties{2, 130, 1, 100, 95, 3};
  for (const auto& [statistic, sizes] : {std::pair{kruskal_wallis, engine::Counts{320, 4, 7}},
                                         {steel_dwass, {3, 323, 5}},
                                         {jonckheere, {5, 2, 324}},
                                         {brunner_munzel, {30, 301}}}) {
    const Design design = Design::one_way(sizes, ties);
    const auto kernel = kernel_for(statistic, design);
    REQUIRE(engine::Places(kernel->layout()).long_counts() == 3 * sizes.size());
    const Distribution exact = distribution(statistic, design);
    engine::Question question;
    for (std::size_t tenth = 1; tenth < 10; ++tenth)
      question.thresholds.push_back(exact.value(exact.size() * tenth / 10));
    const Options options;
    engine::Resources resources(options);
    engine::HitCounts counts(*kernel, 1, {&resources});
    counts.follow(question);
    counts.draw(40'000, {&resources});
    for (std::size_t t = 0; t < 9; ++t) {
      const double p = exact.tail(exact.size() * (t + 1) / 10).p;
      const auto draws = static_cast<double>(counts.draws());
      CHECK(std::abs(static_cast<double>(counts.hits()[t]) - draws * p) <=
            1 + 4 * std::sqrt(draws * p * (1 - p)));
    }
  }
}

TEST_CASE("the logarithm in lanes has single precision", "[simulation]") {
  for (int power = -2200; power < 2200; ++power) {
    const auto x = static_cast<float>(std::pow(1.01, power));
    REQUIRE_THAT(static_cast<double>(engine::lane_log(x)),
                 near(std::log(static_cast<double>(x)), 4e-7));
  }
}

TEST_CASE("simulations are the same on every instruction set and any threads", "[simulation]") {
  using enum Statistic;
  const Design tied = Design::one_way({5, 7, 4}, {2, 1, 3, 1, 4, 1, 2, 2});
  for (const auto& [statistic, x] :
       {std::pair{kruskal_wallis, 10}, {steel_dwass, 4}, {jonckheere, 70}}) {
    const engine::Job job{kernel_for(statistic, tied), {.thresholds = {Rational(x)}}};
    std::vector<std::pair<double, std::uint64_t>> results;
    for (const engine::InstructionSet set : engine::instruction_sets()) {
      const Options options{.threads = 1 + static_cast<int>(results.size())};
      engine::Resources resources(options);
      resources.instruction_set = set;
      resources.execute([&] {
        engine::HitCounts counts(*job.kernel, 3, {&resources});
        counts.follow(job.question);
        counts.draw(10'000, {&resources});
        results.emplace_back(engine::temper(job, {0.3, 1e9}, 3, {&resources}).tails[0].log_p,
                             counts.hits()[0]);
      });
      CHECK(results.back() == results.front());
    }
    CHECK(results.front().second > 0);
  }
}

}  // namespace exactrank::testing
