#include "engine/exact/interpolation/interpolation.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "engine/arithmetic/prime_field.hpp"
#include "engine/arithmetic/residues.hpp"
#include "engine/exact/interpolation/necklaces.hpp"
#include "engine/planning/planner.hpp"
#include "engine/runtime/vectorised.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

engine::Answer answer_by(const engine::Job& job, const std::string& algorithm) {
  const Options options{.algorithm = algorithm};
  engine::Resources resources(options);
  engine::Answer found;
  engine::solve(
      {&job, 1}, engine::choose({&job, 1}, resources), {&resources},
      [&found](std::size_t /*job*/, engine::Answer answer) { found = std::move(answer); });
  return found;
}

engine::Answer answer_by(const engine::Job& job, const engine::Scheme& scheme) {
  const Options options;
  engine::Resources resources(options);
  return engine::interpolate_by(scheme, job, {&resources});
}

/// Returns the kinds of scheme that gave an answer.
std::set<std::string> check_schemes(Statistic statistic, const Design& design,
                                    const std::string& reference) {
  const engine::Job job{kernel_for(statistic, design), {.alphas = {{1, 2}, {1, 5}, {1, 20}}}};
  const engine::Answer expected = answer_by(job, reference);
  std::set<std::string> kinds;
  for (const engine::Scheme& scheme : engine::schemes_for(job)) {
    INFO(describe_design(describe(statistic), design) << scheme.name());
    CHECK(engine::scheme_named(job, scheme.name())->period == scheme.period);
    const engine::Answer found = answer_by(job, scheme);
    if (!engine::is_settled(found, job, scheme)) continue;
    CHECK(engine::agree(found, expected, job.question));
    kinds.insert(scheme.name().substr(1, 4));
  }
  return kinds;
}

}  // namespace

TEST_CASE("vectors of residues are exact up to their stated bounds", "[routines]") {
  const engine::PrimeField field(360, engine::PrimeField::limit);
  const std::int64_t prime = field.prime();
  REQUIRE(field.power(field.root(1), 180) == prime - 1);
  RandomDesigns random(15);
  for (const engine::InstructionSet set : engine::instruction_sets()) {
    for (int round = 0; round < 40; ++round) {
      // Every product is near a quarter of p², and in odd rounds they all have one sign.
      std::array<engine::Octet, 64> factors{};
      for (engine::Octet& octet : factors) {
        for (double& lane : octet.lanes) {
          const std::int64_t size = prime / 2 - random.between(0, 1 << 30);
          lane = static_cast<double>(round % 2 == 0 && random.between(0, 1) == 0 ? -size : size);
        }
      }
      engine::Octet sum{};
      engine::Octet product{};
      engine::vectorised(
          set, [&](auto width) __attribute__((always_inline)) {
            const engine::Modulus<width()> modulus(static_cast<double>(prime));
            engine::ProductSum<width()> products;
            for (std::size_t i = 0; i < factors.size(); i += 2)
              products.add(factors[i], factors[i + 1]);
            modulus.reduced(products.total(modulus)).store(sum);
            modulus
                .times(engine::Residues<width()>(factors[0]) * engine::Residues<width()>(31.0),
                       factors[1])
                .store(product);
          });
      for (std::size_t lane = 0; lane < engine::Octet::size; ++lane) {
        const auto at = [&](std::size_t i) {
          return BigInt(static_cast<std::int64_t>(factors[i].lanes[lane]));
        };
        BigInt expected;
        for (std::size_t i = 0; i < factors.size(); i += 2) expected += at(i) * at(i + 1);
        CHECK((expected - static_cast<std::int64_t>(sum.lanes[lane])) % prime == 0);
        CHECK((31 * at(0) * at(1) - static_cast<std::int64_t>(product.lanes[lane])) % prime == 0);
        CHECK(std::abs(sum.lanes[lane]) <= 0.501 * static_cast<double>(prime));
        CHECK(std::abs(product.lanes[lane]) < static_cast<double>(prime));
      }
    }
  }
}

TEST_CASE("every scheme of interpolation agrees with the enumerator", "[algorithms]") {
  RandomDesigns random(16);
  std::set<std::string> kinds;
  for (const Statistic statistic :
       {Statistic::kruskal_wallis, Statistic::friedman, Statistic::mack_skillings}) {
    for (int round = 0; round < 12; ++round)
      kinds.merge(check_schemes(statistic, random.next(describe(statistic), round % 2 == 1, 2e5),
                                "enumerate"));
  }
  CHECK(kinds == std::set<std::string>{"ball", "shor", "whol"});
}

TEST_CASE("every scheme agrees with a sweep where it needs several primes or batches",
          "[algorithms][large]") {
  using enum Statistic;
  for (const Design& design :
       {Design::one_way({20, 20, 20}), Design::one_way({9, 22, 17}), Design::one_way({2, 3, 70}),
        Design::one_way({7, 8, 8, 7}), Design::one_way({3, 4, 4, 4, 5}),
        Design::one_way({14, 15, 15}, {3, 2, 4, 5, 3, 6, 4, 5, 3, 4, 3, 2})}) {
    CHECK(check_schemes(kruskal_wallis, design, "rank-sum-sweep").size() == 2);
  }
  const Design tied =
      Design::two_way(5, 9, 1, {{}, {2, 1, 2}, {}, {}, {3, 1, 1}, {}, {}, {}, {1, 2, 1, 1}});
  for (const Design& design : {Design::two_way(3, 120), Design::two_way(7, 5), tied})
    CHECK(check_schemes(friedman, design, "block-sweep").size() == 3);
  CHECK(check_schemes(mack_skillings, Design::two_way(4, 5, 3), "block-sweep").size() == 2);
}

TEST_CASE("necklaces are numbered without gaps, each after a widest gap", "[routines]") {
  for (const auto& [period, groups, modulus] :
       {std::array{10, 5, 5}, std::array{7, 3, 1}, std::array{12, 6, 1}}) {
    const engine::Necklaces necklaces(period, groups, modulus);
    std::size_t expected = 0;
    for (std::vector<int> vector(groups); vector[0] == 0;) {
      int widest = 0;
      for (int i = 1; i < groups; ++i) widest = std::max(widest, vector[i] - vector[i - 1]);
      if (period - vector.back() >= widest &&
          std::reduce(vector.begin(), vector.end()) % modulus == 0) {
        ++expected;
        const engine::Sums again = necklaces.vector_at(necklaces.number(vector.data(), 0, groups));
        CHECK(std::ranges::equal(vector, std::span(again).first(groups)));
      }
      const auto raised = std::prev(std::ranges::find(vector, period - 1));
      std::fill(raised, vector.end(), *raised + 1);
    }
    CHECK(necklaces.size() == expected);
  }
}

TEST_CASE("a ball that misses a critical value is not trusted", "[algorithms]") {
  const engine::Job job{kernel_for(Statistic::kruskal_wallis, Design::one_way({6, 6, 7})),
                        {.alphas = {{1, 100}}}};
  const engine::Scheme small = *engine::scheme_named(job, " ball 150");
  CHECK_FALSE(engine::is_settled(answer_by(job, small), job, small));
}

TEST_CASE("with less memory the planner takes slower plans, until none fits", "[planner]") {
  const TableRequest request{{Design::two_way(8, 7)}, {{1, 20}}};
  const Plan roomy = plan_table(Statistic::friedman, request,
                                {.algorithm = "interpolation", .memory = 1ULL << 40});
  const auto less = static_cast<std::uint64_t>(0.8 * roomy.bytes);
  const Plan lean =
      plan_table(Statistic::friedman, request, {.algorithm = "interpolation", .memory = less});
  CHECK(lean.bytes < 0.85 * roomy.bytes);
  CHECK(lean.operations > roomy.operations);
  CHECK_THROWS_AS(
      plan_table(Statistic::friedman, request, {.algorithm = "interpolation", .memory = 1 << 20}),
      LimitExceeded);

  const TableRequest tied{{Design::one_way({12, 12, 12, 12}, std::vector(24, 2))}, {{1, 20}}};
  const Plan sweep = plan_table(Statistic::kruskal_wallis, tied,
                                {.algorithm = "rank-sum-sweep", .memory = 1ULL << 40});
  CHECK(plan_table(Statistic::kruskal_wallis, tied,
                   {.memory = static_cast<std::uint64_t>(sweep.bytes / 4)})
            .algorithm == "interpolation");
}

}  // namespace exactrank::testing
