// The union sampler and the saddle point, against exact counts.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/route.hpp"
#include "engine/simulation/tilting/union_sampler.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

struct CountedTails {
  CountedTails(Statistic statistic, const Design& design, const std::vector<double>& log10_tails)
      : kernel(kernel_for(statistic, design)) {
    const Distribution exact = distribution(statistic, design);
    for (const double wanted : log10_tails) {
      std::size_t place = 0;
      for (std::size_t step = exact.size(); step > 0; step /= 2) {
        while (place + step < exact.size() && exact.tail(place + step).log10_p > wanted)
          place += step;
      }
      values.push_back(exact.value(place));
      logs.push_back(engine::log_of(exact.tail(place).exact().value()));
    }
  }

  std::shared_ptr<const engine::Kernel> kernel;
  std::vector<Value> values;
  std::vector<double> logs;
};

engine::UnionAnswer union_tails(const CountedTails& counted, std::uint64_t seed, int threads,
                                engine::InstructionSet set) {
  const Options options{.threads = threads};
  engine::Resources resources(options);
  resources.instruction_set = set;
  engine::UnionAnswer answer;
  resources.execute([&] {
    answer = engine::sample_union(*counted.kernel, counted.values, {0.1, 3e8},
                                  [](double) { return HUGE_VAL; }, seed, {&resources});
  });
  return answer;
}

}  // namespace

TEST_CASE("the union sampler's intervals hold, for pairs and trends with and without ties",
          "[simulation]") {
  using enum Statistic;
  RandomDesigns random(37);
  int intervals = 0;
  int missed = 0;
  for (const Statistic statistic :
       {steel_dwass, hayter_stone, steel, dunn, dunn_control, damico_wolfe, nemenyi,
        nemenyi_control, mack_skillings_pairs, jonckheere, kendall}) {
    for (const bool tied : {false, true, true}) {
      const Design design = random.next(describe(statistic), tied, 1e7);
      INFO(describe_design(describe(statistic), design));
      const CountedTails counted(statistic, design, {-1.5, -2.5, -4, -7});
      if (counted.logs.front() > -2) continue;
      const engine::UnionAnswer answer =
          union_tails(counted, intervals, 2, engine::instruction_sets().back());
      for (const auto& [value, tail] : answer.tails) {
        const double truth =
            counted.logs[std::ranges::find(counted.values, value) - counted.values.begin()];
        const double miss = std::abs(std::expm1(truth - tail.log_p)) / tail.relative_error;
        CHECK(miss < 1.7);
        ++intervals;
        missed += miss > 1 ? 1 : 0;
      }
    }
  }
  CHECK(intervals > 40);
  CHECK(missed <= 3);
}

TEST_CASE("the union sampler gives one answer on any threads and instructions", "[simulation]") {
  for (const auto& [statistic, design] :
       {std::pair{Statistic::nemenyi, Design::two_way(4, 12)},
        {Statistic::jonckheere, Design::one_way({8, 9, 7}, std::vector(12, 2))}}) {
    const CountedTails counted(statistic, design, {-6});
    const double first = union_tails(counted, 1, 1, engine::InstructionSet::baseline)
                             .tails.at(counted.values[0])
                             .log_p;
    CHECK(std::abs(first - counted.logs[0]) < 0.15);
    for (const engine::InstructionSet set : engine::instruction_sets())
      CHECK(union_tails(counted, 1, 2, set).tails.at(counted.values[0]).log_p == first);
  }
}

TEST_CASE("the saddle point keeps its error, or gives way", "[numerical][large]") {
  const Options options;
  engine::Resources resources(options);
  int answered = 0;
  for (const auto& [statistic, design] :
       {std::pair{Statistic::kruskal_wallis, Design::one_way({30, 30, 30})},
        {Statistic::kruskal_wallis, Design::one_way({20, 31, 26})},
        {Statistic::kruskal_wallis, Design::one_way({40, 17, 60}, {50, 40, 27})},
        {Statistic::friedman, Design::two_way(4, 100)},
        {Statistic::friedman, Design::two_way(3, 150)},
        {Statistic::friedman, Design::two_way(5, 30)}}) {
    const CountedTails counted(statistic, design, {-7, -10, -14, -24});
    for (std::size_t i = 0; i < counted.values.size(); ++i) {
      CAPTURE(describe_design(describe(statistic), design), i);
      try {
        const engine::BoundedTail tail =
            engine::saddle_point_route()
                .solve({counted.kernel, {.thresholds = {counted.values[i]}}}, {&resources})
                .thresholds[0]
                .tail;
        CHECK(std::abs(std::expm1(counted.logs[i] - static_cast<double>(tail.log_p))) <=
              tail.relative_error);
        CHECK(tail.relative_error <= engine::Precision().at(counted.logs[i] / std::log(10)));
        ++answered;
      } catch (const LimitExceeded&) {
        continue;
      }
    }
  }
  CHECK(answered >= 4);
}

}  // namespace exactrank::testing
