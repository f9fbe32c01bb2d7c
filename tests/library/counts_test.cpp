#include <tuple>
#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

/// Grades with a count for each, and the same observations one by one.
struct CountedData {
  CountedData(RandomDesigns& random, int blocks, int groups) {
    for (int b = 0; b < blocks; ++b) {
      counted.cells.emplace_back(groups, std::vector{3.5, 1.0, 2.0, 1.0, std::nan("")});
      for (std::vector<double>& cell : listed.cells.emplace_back(groups)) {
        for (const double grade : counted.cells[0][0]) {
          counts.push_back(grade == 2 ? 2 : random.between(0, 2));
          cell.insert(cell.end(), counts.back(), grade);
        }
      }
    }
  }

  Blocks counted;
  Blocks listed;
  std::vector<int> counts;
};

void check_alike(const TestResult& counted, const TestResult& listed) {
  CHECK(counted.design == listed.design);
  CHECK_THAT(counted.value, near(listed.value));
  CHECK_THAT(counted.p, near(listed.p));
  CHECK(counted.notes == listed.notes);
  for (std::size_t j = 0; j < listed.groups.size(); ++j) {
    const auto numbers = [j](const TestResult& result) {
      const GroupSummary& own = result.groups[j];
      return std::tie(own.size, own.dropped, own.median, own.mean, own.mean_rank);
    };
    CHECK(numbers(counted) == numbers(listed));
  }
  for (std::size_t i = 0; i < listed.pairs.size(); ++i)
    CHECK_THAT(counted.pairs[i].value, near(listed.pairs[i].value));
  for (std::size_t i = 0; i < listed.measures.size(); ++i)
    CHECK_THAT(counted.measures[i].value, near(listed.measures[i].value));
}

}  // namespace

TEST_CASE("a value with a count is as that many observations", "[analysis]") {
  RandomDesigns random(31);
  for (const StatisticInfo& info : statistics()) {
    if ((in_rows(info) && info.shape != Shape::strata) ||
        kernels::definition_of(info.statistic).binary)
      continue;
    INFO(info.name);
    const CountedData data(random, in_rows(info) ? 2 : 1, info.shape == Shape::two_groups ? 2 : 3);
    TestOptions options;
    options.peak = info.needs_peak ? 2 : 0;
    const auto run = [&](const Blocks& own) {
      return in_rows(info) ? test(info.statistic, own, options)
                           : test(info.statistic, own.cells[0], options);
    };
    const TestResult listed = run(data.listed);
    options.counts = data.counts;
    check_alike(run(data.counted), listed);
  }
}

TEST_CASE("counts that cannot be right are refused", "[analysis]") {
  const auto with = [](Statistic statistic, const std::vector<int>& counts) {
    TestOptions options;
    options.counts = counts;
    return test(statistic, Groups{{1, 2}, {3, 4}}, options);
  };
  CHECK_THROWS_WITH(with(Statistic::mann_whitney, {1, 2, 3}), has("4 values but 3 counts"));
  CHECK_THROWS_WITH(with(Statistic::mann_whitney, {1, 2, -3, 1}), has("count -3"));
  CHECK_THROWS_WITH(with(Statistic::mann_whitney, {1, 2, 0, 0}), has("no observations"));
  CHECK_THROWS_AS(with(Statistic::mann_whitney, {1, 2, 2'000'000'000, 2'000'000'000}),
                  LimitExceeded);
  CHECK_THROWS_WITH(with(Statistic::signed_rank, {1, 1, 1, 2}), has("no counts"));
}

}  // namespace exactrank::testing
