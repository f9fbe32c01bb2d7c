// Neither a cache nor a brief test changes a result.
#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "report/json.hpp"
#include "schema/records.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/designs.hpp"

namespace exactrank::testing {
namespace {

/// The few values make the same ties come again.
Study small_study(const StatisticInfo& info, int values, RandomDesigns& random) {
  const int groups = info.needs(Role::covariate) ? 2 : std::min(3, describe(info.shape).groups);
  Groups columns(groups, std::vector<double>(4));
  for (std::vector<double>& column : columns) {
    for (double& value : column) value = random.between(1, values);
  }
  if (!info.needs(Role::block)) return study_for(info.statistic, Study::of(columns));
  Groups rows(4);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const std::vector<double>& column : columns) rows[row].push_back(column[row]);
  }
  return Study::of(Blocks::from_rows(rows));
}

}  // namespace

TEST_CASE("one cache serves every statistic, and changes no result", "[cache]") {
  RandomDesigns random(38);
  Cache cache;
  for (const StatisticInfo& info : counted_statistics()) {
    for (int turn = 0; turn < 9; ++turn) {
      const Study study = small_study(
          info, turn % 2 == 0 || info.statistic == Statistic::cochran_q ? 2 : 1000, random);
      TestOptions options;
      if (!info.has_one_sided_form)
        options.alternative = info.alternatives[turn % info.alternatives.size()];
      options.peak = info.needs_peak ? 1 + turn % 3 : 0;
      const TestResult plain = test(info.statistic, study, options);
      options.cache = &cache;
      CAPTURE(info.name, turn);
      CHECK(report::json_of(schema::record_of(test(info.statistic, study, options))).dump() ==
            report::json_of(schema::record_of(plain)).dump());
      const std::optional<TestResult> brief = test_briefly(info.statistic, study, options);
      // The log-rank tests list their allocations, which is not brief even here.
      if (!info.takes(Role::event)) CHECK(brief.has_value() == (info.pairs == Pairs::none));
      CHECK(brief.value_or(plain).tail_count == plain.tail_count);
      CHECK(brief.value_or(plain).value == plain.value);
    }
  }
}

TEST_CASE("a cache is used, and stays within its size", "[cache]") {
  constexpr std::size_t most_bytes = 100'000;
  Cache cache(most_bytes);
  const Options options{.cache = &cache};
  for (int size = 5; size < 30; ++size) {
    const Design design = Design::one_way({size, 9});
    CHECK(plan_pvalue(Statistic::mann_whitney, design, 20, options).algorithm != "cache");
    pvalue(Statistic::mann_whitney, design, 20, options);
    CHECK(plan_pvalue(Statistic::mann_whitney, design, 21, options).algorithm == "cache");
    CHECK(cache.bytes() <= most_bytes);
  }
}

TEST_CASE("a brief test declines long work", "[cache]") {
  Groups groups(4, std::vector<double>(8));
  for (int place = 0; std::vector<double> & group : groups) {
    for (double& value : group) value = std::sin(++place);
  }
  CHECK(!test_briefly(Statistic::kruskal_wallis, Study::of(groups)));
}

}  // namespace exactrank::testing
