#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/planning/planner.hpp"
#include "engine/runtime/bytes.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

/// A dense algorithm needs a vast table for scores that are far apart, however small the design.
template <class Plan>
bool applies(const Plan& plan, double most_operations = HUGE_VAL) {
  constexpr double most_bytes = 1e9;
  try {
    const auto own = plan();
    return own.bytes < most_bytes && own.operations <= most_operations;
  } catch (const InvalidInput&) {
    return false;
  } catch (const LimitExceeded&) {
    return false;
  }
}

/// Critical values and tails take other paths than the whole distribution does.
void check_partial_answers(const StatisticInfo& info, const Design& design, const Options& options,
                           const Distribution& reference, RandomDesigns& random) {
  const auto index =
      static_cast<std::size_t>(random.between(0, static_cast<int>(reference.size()) - 1));
  std::vector<Rational> alphas{{1, 20}, {random.between(1, 999), 1000}};
  if (index > 0) alphas.push_back(*reference.tail(index).exact());
  const TableRequest request{{design}, alphas};
  const bool has_table = applies([&] { return plan_table(info.statistic, request, options); });
  for (const TableRow& row :
       has_table ? table(info.statistic, request, options) : std::vector<TableRow>()) {
    const auto expected = reference.critical(row.alpha);
    REQUIRE(row.critical.has_value() == expected.has_value());
    if (!expected) continue;
    CHECK(row.critical->value == expected->value);
    CHECK(row.critical->tail_count == expected->tail_count);
    CHECK(row.critical->printed == expected->printed);
  }
  const Rational x = just_reaching(reference.value(index));
  const PValue p = pvalue(info.statistic, design, x, options, 4'000'000'000);
  CHECK(p.exact() == reference.upper_tail(x));
  if (reference.value(index) == -Value::infinity()) return;
  // With ties, the tail sweep leaves open which of the values from x on is the first attained.
  if (options.algorithm != "tail-sweep" || !design.tied()) REQUIRE(p.value);
  if (p.value) CHECK(*p.value == reference.value(index).to_double());
  if (index > 0 && reference.value(index - 1).is_infinite()) return;
  REQUIRE(p.just_below.has_value() == (index > 0));
  if (index > 0) CHECK(p.just_below->tail_count == reference.tail(index - 1).tail_count);
}

void check_against_enumerator(std::uint64_t seed, int rounds, double most_allocations,
                              double most_operations = HUGE_VAL) {
  RandomDesigns random(seed);
  std::map<std::string_view, int> uses;
  for (const StatisticInfo& info : counted_statistics()) {
    for (int round = 0; round < rounds; ++round) {
      const Design design = random.next(info, round % 2 == 1, most_allocations);
      const Distribution reference =
          distribution(info.statistic, design, {.algorithm = "enumerate"});
      for (const std::string_view algorithm : algorithms()) {
        const Options options{.algorithm = std::string(algorithm), .threads = 1 + round / 2 % 2};
        if (!applies([&] { return plan_pvalue(info.statistic, design, 0, options); },
                     most_operations))
          continue;
        INFO(describe_design(info, design) << " by " << algorithm);
        // Of a sum, it finds a tail without the values beside it.
        if (algorithm == "paths" && info.statistic != Statistic::kolmogorov_smirnov) continue;
        ++uses[algorithm];
        check_partial_answers(info, design, options, reference, random);
        if (algorithm == "tail-sweep" && reference.size() > 40) continue;  // a sweep for each value
        if (!applies([&] { return plan_distribution(info.statistic, design, options); })) continue;
        const bool same =
            histogram_of(distribution(info.statistic, design, options)) == histogram_of(reference);
        CHECK(same);
      }
    }
  }
  CHECK(uses.size() == algorithms().size());
}

void check_agreement(Statistic statistic, const Design& design, const std::string& first,
                     const std::string& second) {
  INFO(describe_design(describe(statistic), design));
  const bool same = histogram_of(distribution(statistic, design, {.algorithm = first})) ==
                    histogram_of(distribution(statistic, design, {.algorithm = second}));
  CHECK(same);
}

void check_moments(Statistic statistic, const Design& design, const Rational& mean,
                   const Rational& variance) {
  const Moments moments = distribution(statistic, design).moments();
  CHECK(moments.exact_mean == mean);
  CHECK(moments.exact_variance == variance);
}

}  // namespace

TEST_CASE("every algorithm agrees with the enumerator on small designs", "[algorithms]") {
  check_against_enumerator(3, 4, 3000, 1e7);
}

TEST_CASE("the network counts a bare tail, with no window of values about it", "[algorithms]") {
  const Design design = Design::one_way({4, 3, 5}, {2, 1, 3, 1, 1, 2, 1, 1});
  const Distribution whole =
      distribution(Statistic::kruskal_wallis, design, {.algorithm = "enumerate"});
  const Options options{.algorithm = "network"};
  for (std::size_t index = 0; index < whole.size(); index += 7) {
    const std::vector<engine::Job> jobs{
        {kernel_for(Statistic::kruskal_wallis, design), {.thresholds = {whole.value(index)}}}};
    engine::Resources resources(options);
    BigInt count = -1;
    engine::solve(jobs, engine::choose(jobs, resources), {&resources},
                  [&](std::size_t /*job*/, const engine::Answer& answer) {
                    count = answer.tail_at(whole.value(index));
                  });
    CHECK(count == whole.tail(index).tail_count);
  }
}

TEST_CASE("a network whose states are all decided early still answers", "[algorithms]") {
  const Design design = Design::one_way({4, 4, 5}, {2, 1, 3, 1, 4, 2});
  for (const int x : {-1, 50}) {
    CHECK(pvalue(Statistic::kruskal_wallis, design, x, {.algorithm = "network"}).p ==
          (x < 0 ? 1 : 0));
  }
}

TEST_CASE("every algorithm agrees with the enumerator on larger designs", "[algorithms][large]") {
  check_against_enumerator(4, 16, 2e6);
}

TEST_CASE("so does an algorithm that is very ill suited to a small design", "[algorithms][large]") {
  check_against_enumerator(3, 4, 3000);
}

TEST_CASE("every instruction set gives the same counts", "[algorithms]") {
  const std::vector<std::tuple<Statistic, Design, std::string>> cases{
      {Statistic::kruskal_wallis, Design::one_way({4, 6, 7}), "rank-sum-sweep"},
      {Statistic::kruskal_wallis, Design::one_way({36, 35}), "rank-sum-sweep"},
      {Statistic::mack_skillings, Design::two_way(3, 9, 2), "block-sweep"},
      {Statistic::page, Design::two_way(6, 15), "count-sweep"},
      {Statistic::kruskal_wallis, Design::one_way({6, 7, 9}), "interpolation"},
      {Statistic::friedman, Design::two_way(4, 14), "interpolation"}};
  for (const auto& [statistic, design, algorithm] : cases) {
    const std::vector<engine::Job> jobs{{kernel_for(statistic, design), {.whole = true}}};
    const Options options{.algorithm = algorithm};
    std::vector<std::string> answers;
    for (const engine::InstructionSet set : engine::instruction_sets()) {
      engine::Resources resources(options);
      resources.instruction_set = set;
      engine::solve(jobs, engine::choose(jobs, resources), {&resources},
                    [&](std::size_t /*job*/, const engine::Answer& answer) {
                      engine::Writer(answers.emplace_back()).answer(answer);
                    });
      const bool same = answers.back() == answers.front();
      CHECK(same);
    }
  }
}

TEST_CASE("a table from one sweep has the rows of its designs alone", "[algorithms]") {
  using enum Statistic;
  const std::vector<std::pair<Statistic, std::vector<Design>>> tables{
      {kruskal_wallis, one_way_designs(kruskal_wallis, {{2, 4}, 3})},
      {damico_wolfe, one_way_designs(damico_wolfe, {{3, 3}, 3})},
      {nemenyi_control, two_way_designs({2, 4}, {1, 4})},
      {mack_skillings, two_way_designs({3, 3}, {1, 3}, {1, 2})},
      {signed_rank, two_way_designs({2, 2}, {1, 12})},
      {quade, two_way_designs({2, 3}, {2, 5})},
      {page, two_way_designs({3, 4}, {1, 4})}};
  for (const auto& [statistic, designs] : tables) {
    const TableRequest request{designs, {{1, 5}, {1, 20}}};
    CHECK(table_text(statistic, request) ==
          table_text(statistic, request, {.algorithm = "enumerate"}));
  }
}

TEST_CASE("weights wider than the spare bits are summed exactly", "[algorithms]") {
  check_agreement(Statistic::jonckheere, Design::one_way({15, 16, 17}, {22, 5, 21}), "count-sweep",
                  "enumerate");
  check_agreement(Statistic::mack_skillings,
                  Design::two_way(2, 2, 19, {{9, 10, 9, 10}, {20, 1, 17}}), "block-sweep",
                  "enumerate");
}

TEST_CASE("two algorithms agree beyond the enumerator's range", "[algorithms][large]") {
  using enum Statistic;
  check_agreement(kruskal_wallis, Design::one_way({11, 12, 12}), "rank-sum-sweep", "sparse-sweep");
  check_agreement(kruskal_wallis, Design::one_way({2, 3, 50}), "rank-sum-sweep", "sparse-sweep");
  check_agreement(kruskal_wallis, Design::one_way({2, 2, 2, 2, 2, 2, 2, 2}), "rank-sum-sweep",
                  "sparse-sweep");
  check_agreement(kruskal_wallis, Design::one_way({1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2}),
                  "rank-sum-sweep", "enumerate");
  check_agreement(friedman, Design::two_way(8, 2), "block-sweep", "sparse-sweep");
  check_agreement(damico_wolfe, Design::one_way({3, 3, 2, 3, 2}), "rank-sum-sweep", "sparse-sweep");
  check_agreement(kruskal_wallis, Design::one_way({15, 15, 15}, {7, 10, 11, 8, 9}),
                  "rank-sum-sweep", "enumerate");
  check_agreement(jonckheere, Design::one_way({20, 25, 30}), "product", "count-sweep");
  check_agreement(mann_whitney, Design::one_way({90, 70}), "product", "rank-sum-sweep");
  check_agreement(mack_wolfe, {.kind = Design::OneWay{{6, 9, 8, 7, 5}}, .peak = 3}, "product",
                  "count-sweep");
  check_agreement(nemenyi_control, Design::two_way(4, 16), "block-sweep", "sparse-sweep");
  check_agreement(friedman, Design::two_way(6, 4), "block-sweep", "sparse-sweep");
  check_agreement(quade, Design::two_way(4, 7), "block-sweep", "sparse-sweep");
  check_agreement(signed_rank, Design::pairs(90, {3, 1, 40, 2, 34}, 10), "count-sweep",
                  "block-sweep");
  check_agreement(page, Design::two_way(7, 9), "count-sweep", "sparse-sweep");
}

TEST_CASE("single tails agree with whole distributions beyond the enumerator's range",
          "[algorithms][large]") {
  using enum Statistic;
  const std::vector<std::tuple<Statistic, Design, std::string>> cases{
      {kruskal_wallis, Design::one_way({9, 12, 10}, {3, 1, 4, 1, 5, 2, 6, 1, 1, 3, 4}), "network"},
      {kruskal_wallis, Design::one_way({4, 5, 4, 5}), "network"},
      {mann_whitney, Design::one_way({70, 90}, {33, 1, 40, 2, 57, 27}), "split-up"},
      {mann_whitney, Design::one_way({300, 3}, {100, 1, 1, 201}), "split-up"},
      {fligner_wolfe, Design::one_way({30, 20, 25}, {10, 12, 1, 1, 21, 30}), "split-up"}};
  for (const auto& [statistic, design, algorithm] : cases) {
    INFO(describe_design(describe(statistic), design));
    const Distribution whole = distribution(statistic, design);
    for (std::size_t part = 0; part <= 8; ++part) {
      const std::size_t index = (whole.size() - 1) * part / 8;
      CHECK(pvalue(statistic, design, *whole.value(index).rational(), {.algorithm = algorithm})
                .tail_count == whole.tail(index).tail_count);
    }
  }
}

TEST_CASE("large distributions have the closed-form moments", "[algorithms][large]") {
  // Var H = 2(k−1) − 2(3k² − 6k + N(2k² − 6k + 1))/(5N(N+1)) − (6/5) Σ 1/n_j
  check_moments(Statistic::kruskal_wallis, Design::one_way({20, 21, 20}), 2,
                4 - Rational(2 * (9 + 61), 5 * 61 * 62) -
                    Rational(6, 5) * (Rational(2, 20) + Rational(1, 21)));
  check_moments(Statistic::friedman, Design::two_way(8, 3), 7, Rational(2 * 7 * 2, 3));
  check_moments(Statistic::friedman, Design::two_way(5, 20), 4, Rational(2 * 4 * 19, 20));
  check_moments(Statistic::jonckheere, Design::one_way({100, 100, 100}), 15'000,
                Rational(300 * 300 * 603 - 3 * 100 * 100 * 203, 72));
  check_moments(Statistic::page, Design::two_way(12, 20), 20 * 12 * 13 * 13 / 4,
                Rational(20 * 12 * 12 * 13 * 143, 144));
}

TEST_CASE("another order of the groups gives the same tail", "[algorithms][large]") {
  const auto count = [](Statistic statistic, const std::vector<int>& sizes) {
    return pvalue(statistic, Design::one_way(sizes), Rational(7, 2)).tail_count;
  };
  CHECK(count(Statistic::steel_dwass, {5, 7, 7, 9}) == count(Statistic::steel_dwass, {7, 9, 5, 7}));
  CHECK(count(Statistic::hayter_stone, {5, 7, 6, 9}) ==
        count(Statistic::hayter_stone, {9, 6, 7, 5}));
  const auto unknown_peak = [](const std::vector<int>& sizes) {
    return table_text(Statistic::mack_wolfe_unknown, {{Design::one_way(sizes)}, {{1, 20}}});
  };
  CHECK(unknown_peak({3, 4, 5, 6}) == unknown_peak({6, 5, 4, 3}));
}

}  // namespace exactrank::testing
