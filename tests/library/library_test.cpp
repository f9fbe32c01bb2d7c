#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {

TEST_CASE("a distribution gives both tails, critical values and moments", "[library]") {
  const Distribution null = distribution(Statistic::kruskal_wallis, Design::one_way({3, 3, 3}));
  const Rational x(28, 5);
  CHECK(null.total() == 1680);
  CHECK(null.upper_tail(x) == Rational(1, 20));
  CHECK(null.lower_tail(x) + null.upper_tail(x) == 1 + Rational(36, 1680));
  CHECK(null.upper_p(Rational(-1)) == 1);
  CHECK(null.lower_p(Rational(-1)) == 0);
  CHECK(null.upper_tail(Rational(100)) == 0);
  CHECK(null.critical({1, 20})->printed == "5.6");
  CHECK(null.critical({4999, 100'000})->value > 5.6);
  CHECK_FALSE(null.critical({1, 1000}));
  CHECK(null.moments().exact_mean == Rational(2));

  const Moments roots = distribution(Statistic::hayter_stone, Design::one_way({3, 3})).moments();
  CHECK_FALSE(roots.exact_mean);
  CHECK_THAT(roots.variance, near(2));
}

TEST_CASE("the logarithm of p stays finite when p underflows", "[library]") {
  const PValue top = pvalue(Statistic::friedman, Design::two_way(2, 1200), 1200);
  CHECK(top.p == 0);
  CHECK(top.tail_count == 2);
  CHECK_THAT(top.log10_p, near(-1199 * std::log10(2.0)));
}

TEST_CASE("bad designs are refused with their cause", "[library]") {
  using enum Statistic;
  const std::vector<std::tuple<Statistic, Design, std::string>> cases{
      {kruskal_wallis, Design::one_way({5}), "at least two groups"},
      {kruskal_wallis, Design::one_way({5, 0, 3}), "group 2 has size 0"},
      {kruskal_wallis, Design::one_way({2, 2}, {2, 1}), "ties sum to 3"},
      {kruskal_wallis, Design::two_way(3, 3), "one-way"},
      {mack_wolfe, {.kind = Design::OneWay{{2, 2, 2}}, .peak = 4}, "peak from 1 to 3"},
      {jonckheere, {.kind = Design::OneWay{{2, 2, 2}}, .peak = 2}, "no peak"},
      {mann_whitney, Design::one_way({2, 2, 2}), "exactly two"},
      {friedman, Design::two_way(3, 3, 2), "mack-skillings"},
      {friedman, Design::two_way(3, 0), "0 blocks"},
      {skillings_mack, Design::incomplete({{1, 1, 0, 0}, {0, 0, 1, 1}}), "{1, 2} to {3, 4}"}};
  for (const auto& [statistic, design, cause] : cases) {
    CHECK_THROWS_AS(distribution(statistic, design), InvalidInput);
    CHECK_THROWS_WITH(distribution(statistic, design), has(cause));
  }
  CHECK_THROWS_WITH(statistic_named("kruskall"), has("'kruskal-wallis'"));
  CHECK_THROWS_WITH(table(friedman, {{Design::two_way(3, 3)}, {1}}), has("alpha"));
  CHECK_THROWS_WITH(distribution(friedman, Design::two_way(3, 3), {.algorithm = "product"}),
                    has("does not apply"));
}

TEST_CASE("work beyond the limits is refused, however absurd", "[library][large]") {
  for (const StatisticInfo& info : counted_statistics()) {
    for (const auto& [groups, size] :
         {std::pair{4, 20'000}, {40, 3000}, {9, 2'000'000}, {3, 2'000'000'000}}) {
      const bool two = info.shape == Shape::paired || info.shape == Shape::two_groups ||
                       info.shape == Shape::correlation;
      Design design = in_rows(info) ? Design::two_way(two ? 2 : groups, size)
                                    : Design::one_way(std::vector(two ? 2 : groups, size));
      design.peak = info.needs_peak ? 2 : 0;
      if (info.takes(Role::event) && groups > 30) design.variance = Variance::permutation;
      // These need every block's ties, or the values themselves.
      if (info.statistic == Statistic::cochran_q || info.statistic == Statistic::fisher_pitman)
        continue;
      // Its band of counts fits in that memory.
      if (info.statistic == Statistic::kolmogorov_smirnov && size == 3000) continue;
      INFO(describe_design(info, design));
      CHECK_THROWS_AS(table(info.statistic, {{design}, {{1, 20}}}, {.memory = 1 << 20}),
                      LimitExceeded);
    }
  }
  CHECK_THROWS_WITH(distribution(Statistic::quade, Design::two_way(3, 6'000'000)),
                    has("on 6000000 blocks"));
  CHECK_THROWS_WITH(
      distribution(Statistic::kruskal_wallis, Design::one_way({35, 35, 35}), {.memory = 1 << 24}),
      has("16 MiB") && has("monte-carlo"));
  CHECK_THROWS_AS(one_way_designs(Statistic::kruskal_wallis, {{30, 30}, 1000}), LimitExceeded);
}

TEST_CASE("progress is reported, and cancelling stops every algorithm", "[library]") {
  for (const Workload& work : workloads()) {
    std::atomic<bool> stop = false;
    std::vector<double> reports;
    const auto progress = [&](double fraction) {
      reports.push_back(fraction);
      stop = true;
    };
    INFO(work.algorithm);
    CHECK_THROWS_AS(work.run({.algorithm = work.algorithm, .progress = progress, .cancel = &stop}),
                    Cancelled);
    REQUIRE_FALSE(reports.empty());
    CHECK((reports.front() > 0 && reports.front() <= 1));
  }
}

TEST_CASE("concurrent calls do not disturb each other", "[library]") {
  const std::vector<Workload> all = workloads();
  std::vector<std::future<std::string>> calls(all.size());
  std::ranges::transform(all, calls.begin(), [](const Workload& work) {
    return std::async(std::launch::async,
                      [&work] { return work.run({.algorithm = work.algorithm}); });
  });
  for (std::size_t i = 0; i < all.size(); ++i) CHECK(calls[i].get() == all[i].run({.threads = 1}));
}

TEST_CASE("a range lists each distribution once, and none is missing", "[library]") {
  CHECK(one_way_designs(Statistic::kruskal_wallis, {{3, 3}, 35}).size() == 7770);
  CHECK(one_way_designs(Statistic::hayter_stone, {{3, 3}, 3}).size() == 18);
  CHECK(one_way_designs(Statistic::steel_dwass, {{3, 4}, 5, true}).size() == 10);
  for (const StatisticInfo& info : counted_statistics()) {
    if (info.shape != Shape::one_way || info.needs_values) continue;
    const int peak = info.needs_peak ? 2 : 0;
    std::set<Histogram> listed;
    for (const Design& design : one_way_designs(info.statistic, {{3, 3}, 3, false, peak})) {
      listed.insert(histogram_of(distribution(info.statistic, design)));
    }
    std::vector sizes{1, 2, 3};
    do {
      CHECK(listed.contains(histogram_of(
          distribution(info.statistic, {.kind = Design::OneWay{sizes}, .peak = peak}))));
    } while (std::next_permutation(sizes.begin(), sizes.end()));
  }
}

TEST_CASE("simulation covers the exact tail, and depends only on the seed", "[library]") {
  RandomDesigns random(5);
  for (const StatisticInfo& info : counted_statistics()) {
    const Design design = random.next(info, true, 1e5);
    INFO(describe_design(info, design));
    const Distribution exact = distribution(info.statistic, design);
    const Rational x = just_reaching(exact.value(exact.size() / 2));
    Options options{.method = Method::monte_carlo, .threads = 1, .seed = 7, .draws = 3000};
    const PValue p = pvalue(info.statistic, design, x, options);
    CHECK(p.p == static_cast<double>(p.simulation->hits + 1) / 3001);
    CHECK(std::abs(p.p - exact.upper_p(x)) < 0.04);
    CHECK((p.simulation->low <= p.p && p.p <= p.simulation->high));
    CHECK_FALSE(p.exact());
    options.threads = 2;
    CHECK(pvalue(info.statistic, design, x, options).p == p.p);
  }
  const auto rows = table(Statistic::friedman, {{Design::two_way(4, 9)}, {{1, 20}, {1, 1000}}},
                          {.method = Method::monte_carlo, .draws = 500});
  CHECK(rows[0].critical->p <= 0.05);
  CHECK_FALSE(rows[1].critical);
}

TEST_CASE("many small groups or treatments get the dense algorithms", "[library]") {
  CHECK(plan_table(Statistic::kruskal_wallis, {{Design::one_way(std::vector(7, 3))}, {{1, 20}}})
            .algorithm == "rank-sum-sweep");
  CHECK_THAT(
      plan_table(Statistic::friedman, {two_way_designs({8, 8}, {2, 6}), {{1, 20}}}).algorithm,
      has("interpolation"));
}

TEST_CASE("a law that is only a stand-in is refused wherever it is asked for", "[library]") {
  const Design design = Design::one_way({2, 3, 3, 3, 3, 3, 3, 3, 3, 3});
  CHECK_THROWS_AS(asymptotic_tails(Statistic::hayter_stone, design, {3}), LimitExceeded);
  CHECK_THROWS_AS(plan_pvalue(Statistic::hayter_stone, design, 3, {.method = Method::asymptotic}),
                  LimitExceeded);
}

TEST_CASE("auto goes from exact to numerical to simulation to the large-sample law", "[library]") {
  const auto method_for = [](int size) {
    return plan_pvalue(Statistic::dunn, Design::one_way({size, size, size}), 2,
                       {.method = Method::automatic})
        .method;
  };
  CHECK(method_for(20) == Method::exact);
  CHECK(method_for(200) == Method::numerical);
  CHECK(method_for(20'000) == Method::monte_carlo);
  CHECK(method_for(300'000) == Method::asymptotic);
}

TEST_CASE("auto shuffles where the large-sample p is far too small", "[library][large]") {
  const Options automatic{.method = Method::automatic};
  std::vector ties(13, 1);
  ties.front() = 2690;
  const Design many = Design::one_way({300, 300, 300, 300, 300, 300, 300, 300, 300, 2}, ties);
  const PValue found = pvalue(Statistic::steel_dwass, many, 8, automatic);
  REQUIRE(found.simulation);
  // The group of two gets one of the twelve highest values with about this chance, and is then far
  // from the rest.
  CHECK(found.simulation->low < 24.0 / 2702);
  CHECK(found.simulation->high > 0.9 * 24.0 / 2702);
}

TEST_CASE("a number of draws never gives way to the large-sample law", "[library]") {
  const Options options{.method = Method::automatic, .draws = 400'000};
  CHECK(
      plan_pvalue(Statistic::steel_dwass, Design::one_way({9000, 9000, 9000}), 5, options).method ==
      Method::monte_carlo);
}

TEST_CASE("where the large-sample law must serve, a note says whether it suits", "[library]") {
  const auto notes_for = [](const Design& design, Method method) {
    return engine::joined(pvalue(Statistic::dunn, design, 2, {.method = method}).notes);
  };
  const Design plain = Design::one_way({300'000, 300'000, 300'000});
  CHECK_THAT(notes_for(plain, Method::automatic), has("varied enough"));
  CHECK(notes_for(plain, Method::asymptotic).empty());
  CHECK_THAT(notes_for(Design::one_way({450'000, 450'000, 2}), Method::automatic),
             has("far off") && has("about 2 value"));
}

TEST_CASE("normal theory does not pass for exact", "[library]") {
  const Groups groups{{1, 2, 4}, {3, 5, 9}};
  CHECK_THROWS_WITH(test(Statistic::anova, groups, {{.method = Method::exact}}),
                    has("no permutation test") && has("fisher-pitman"));
  CHECK(test(Statistic::anova, groups).notes.empty());
}

}  // namespace exactrank::testing
