#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "tests/support/catch.hpp"

namespace exactrank::testing {
namespace {

/// Sample i is in group i mod k and block i div k.
struct MadeUpScan {
  std::size_t groups;
  std::size_t size;
  bool blocked;
  std::vector<std::vector<double>> rows{};

  /// Whole numbers below `scale`, which rise with the group by up to `shift`.
  void add(std::size_t count, int scale, int shift, std::mt19937_64& random) {
    for (std::size_t outcome = 0; outcome < count; ++outcome) {
      const std::uint64_t step = random() % (shift + 1);
      std::vector<double>& row = rows.emplace_back();
      for (std::size_t i = 0; i < groups * size; ++i)
        row.push_back(static_cast<double>(random() % scale + step * (i % groups)));
    }
  }

  [[nodiscard]] Outcomes outcomes() const {
    std::vector<std::size_t> of_group;
    std::vector<std::size_t> of_block;
    for (std::size_t i = 0; i < groups * size; ++i) {
      of_group.push_back(i % groups);
      if (blocked) of_block.push_back(i / groups);
    }
    return Outcomes::from_rows(rows, of_group, of_block);
  }

  [[nodiscard]] TestResult alone(Statistic statistic, std::size_t outcome,
                                 const TestOptions& options = {}) const {
    Blocks blocks{std::vector(blocked ? size : 1, Groups(groups))};
    for (std::size_t i = 0; i < groups * size; ++i)
      blocks.cells[blocked ? i / groups : 0][i % groups].push_back(rows[outcome][i]);
    return blocked ? test(statistic, blocks, options) : test(statistic, blocks.cells[0], options);
  }
};

void check_rows_against_tests(const StatisticInfo& info, const MadeUpScan& data,
                              const ScanOptions& options) {
  const Scan result = scan(info.statistic, data.outcomes(), options);
  REQUIRE(result.errors.empty());
  TestOptions same;
  std::tie(same.alternative, same.peak, same.two_sided) =
      std::tie(options.alternative, options.peak, options.two_sided);
  for (std::size_t i = 0; i < data.rows.size(); ++i) {
    INFO(info.name << ", " << name_of(result.alternative) << ", outcome " << i);
    const TestResult alone = data.alone(info.statistic, i, same);
    CHECK(result.value[i] == alone.value);
    CHECK(result.method[i] == alone.method);
    CHECK(result.p[i] == alone.p);
    CHECK(result.tail_count[i] == alone.tail_count);
    CHECK(result.total[i] == alone.total);
    if (alone.asymptotic_p) CHECK_THAT(result.asymptotic_p[i], near(*alone.asymptotic_p));
    for (std::size_t j = 0; j < data.groups; ++j)
      CHECK(result.sizes[j][i] == static_cast<int>(alone.groups[j].size));
    CHECK(std::abs(result.effect[i]) <= 1 + 1e-12);
    if (alone.measures.empty() || alone.measures.front().name == "z") continue;
    const std::string& name = alone.measures.front().name;
    CHECK(result.effect_name == (name == "somers_d" ? "concordance" : name));
    CHECK(result.effect[i] == alone.measures.front().value);
  }
}

}  // namespace

TEST_CASE("each row of a scan is the test of that outcome alone", "[scan]") {
  std::mt19937_64 random(1);
  for (const StatisticInfo& info : statistics()) {
    if (info.pairs != Pairs::none || info.takes(Role::event) || info.shape == Shape::correlation)
      continue;
    const bool two = info.of_categories() || info.shape == Shape::two_groups ||
                     info.shape == Shape::paired || info.shape == Shape::strata ||
                     (info.takes_blocks && info.alternatives.size() == 3);
    const bool binary = info.statistic == Statistic::cochran_q || info.of_categories();
    MadeUpScan data{two ? 2U : 3U, two ? 6U : 3U, info.needs(Role::block)};
    data.add(6, binary ? 2 : 4, binary ? 0 : 1, random);
    data.add(binary ? 0 : 4, 1'000'000, 300'000, random);
    data.rows.emplace_back(data.groups * data.size, 1);
    if (info.shape != Shape::blocks && info.shape != Shape::replicated_blocks)
      data.rows[0][1] = std::nan("");
    ScanOptions options;
    options.peak = info.needs_peak ? 2 : 0;
    for (const Alternative alternative : info.alternatives) {
      options.alternative = alternative;
      check_rows_against_tests(info, data, options);
    }
    if (info.alternatives.size() < 3) continue;
    options.alternative = Alternative::two_sided;
    options.two_sided = TwoSided::doubled;
    check_rows_against_tests(info, data, options);
  }
}

TEST_CASE("many outcomes that share a design get their own tails", "[scan]") {
  std::mt19937_64 random(2);
  MadeUpScan data{2, 9, false};
  data.add(60, 1'000'000'000, 500'000'000, random);
  data.add(60, 2, 0, random);
  check_rows_against_tests(describe(Statistic::mann_whitney), data, {});
}

TEST_CASE("beyond the budget, a p is within its error and independent of the rest",
          "[scan][large]") {
  std::mt19937_64 random(3);
  for (const auto& [statistic, groups, size, method] :
       {std::tuple(Statistic::mann_whitney, 2U, 120U, Method::numerical),
        std::tuple(Statistic::kruskal_wallis, 3U, 18U, Method::numerical),
        std::tuple(Statistic::brunner_munzel, 2U, 15U, Method::monte_carlo)}) {
    MadeUpScan data{groups, size, false};
    data.add(6, 40, 0, random);
    data.add(4, 40, 12, random);
    const Scan whole = scan(statistic, data.outcomes());
    CHECK(std::ranges::count(whole.method, method) >= 6);
    TestOptions exactly;
    exactly.method = Method::exact;
    ScanOptions one_thread;
    one_thread.threads = 1;
    for (std::size_t i = 0; i < data.rows.size(); ++i) {
      const double error = whole.method[i] == Method::exact ? 0 : whole.relative_error[i];
      CHECK(error <= (whole.asymptotic_p[i] < 0.01 ? 0.1 : 0.2));
      CHECK(std::abs(data.alone(statistic, i, exactly).p - whole.p[i]) <= error * whole.p[i]);
      const MadeUpScan single{groups, size, false, {data.rows[i]}};
      CHECK(scan(statistic, single.outcomes(), one_thread).p.front() == whole.p[i]);
    }
  }
}

TEST_CASE("effects have their direction", "[scan]") {
  const MadeUpScan trend{
      3,
      2,
      false,
      {{1, 3, 5, 2, 4, 6}, {5, 3, 1, 6, 4, 2}, {1, 5, 3, 2, 6, 4}, {1, 1, 1, 1, 1, 1}}};
  const Scan rising = scan(Statistic::jonckheere, trend.outcomes());
  CHECK(rising.effect_name == "concordance");
  CHECK(rising.effect == std::vector{1.0, -1.0, 1.0 / 3, 0.0});
  CHECK(rising.highest == std::vector{2, 0, 1, -1});
  const MadeUpScan two{2, 3, false, {{4, 1, 5, 2, 3, 6}}};
  CHECK(scan(Statistic::brunner_munzel, two.outcomes()).effect.front() == 1.0 / 3);
  const MadeUpScan blocks{3, 2, true, {{1, 2, 3, 1, 3, 2}}};
  CHECK(scan(Statistic::skillings_mack, blocks.outcomes()).effect ==
        scan(Statistic::friedman, blocks.outcomes()).effect);
}

TEST_CASE("an outcome that cannot be tested says why, and is not adjusted for", "[scan]") {
  const double gap = std::nan("");
  const MadeUpScan data{
      2, 3, false, {{1, 4, 2, 5, 3, 6}, {1, gap, 2, gap, 3, gap}, {1, 2}, {1, 2, 3, 4, 5, 6}}};
  ScanOptions options;
  options.adjust = ScanAdjustment::bonferroni;
  const Scan result = scan(Statistic::mann_whitney, data.outcomes(), options);
  REQUIRE(result.errors.size() == 2);
  CHECK_THAT(result.errors.at(1), has("group '2' has no observations"));
  CHECK_THAT(result.errors.at(2), has("2 values for 6 samples"));
  CHECK((std::isnan(result.p[1]) && std::isnan(result.adjusted_p[2])));
  CHECK(result.adjusted_p[0] == 0.2);
}

TEST_CASE("an outcome loses the blocks that it has holes in", "[scan]") {
  const MadeUpScan holed{3, 3, true, {{1, 2, 3, 9, std::nan(""), 1, 1, 2, 3}}};
  const Scan result = scan(Statistic::friedman, holed.outcomes());
  CHECK(result.p.front() == 1.0 / 6);
  CHECK(result.sizes[0].front() == 2);
  CHECK_THAT(result.notes.back(), has("without the blocks"));
}

TEST_CASE("adjusted p-values keep their logarithms where they underflow", "[scan]") {
  MadeUpScan data{2, 700, false, {{}, {}}};
  for (int i = 0; i < 1400; ++i) {
    data.rows[0].push_back(i % 2);
    data.rows[1].push_back(i % 3);
  }
  const Scan result = scan(Statistic::mann_whitney, data.outcomes());
  CHECK(result.p[0] == 0);
  CHECK_THAT(result.log10_p[0],
             near(std::log10(2) - (std::lgamma(1401) - 2 * std::lgamma(701)) / std::log(10), 1e-9));
  CHECK_THAT(result.log10_adjusted_p[0], near(result.log10_p[0] + std::log10(2)));
}

TEST_CASE("a scan that no outcome could pass is refused at once", "[scan]") {
  std::mt19937_64 random(4);
  MadeUpScan data{5, 40, false};
  data.add(3, 50, 0, random);
  ScanOptions exactly;
  exactly.method = Method::exact;
  CHECK_THROWS_AS(scan(Statistic::kruskal_wallis, data.outcomes(), exactly), LimitExceeded);
  CHECK_THROWS_WITH(scan(Statistic::mann_whitney, data.outcomes()), has("exactly two groups"));
  CHECK_THROWS_WITH(scan(Statistic::dunn, data.outcomes()), has("one p for each outcome"));
  CHECK_THROWS_WITH(scan(Statistic::friedman, data.outcomes()), has("block of each sample"));
  CHECK_THROWS_WITH(scan(Statistic::kruskal_wallis, Outcomes::from_rows({{1, 2}}, {0, 7})),
                    has("'2' has no observations"));
  const std::atomic<bool> cancel = true;
  ScanOptions cancelled;
  cancelled.cancel = &cancel;
  CHECK_THROWS_AS(scan(Statistic::kruskal_wallis, data.outcomes(), cancelled), Cancelled);
  data.rows.clear();
  CHECK(scan(Statistic::kruskal_wallis, data.outcomes()).p.empty());
}

TEST_CASE("each group against the rest is a scan of two groups", "[scan]") {
  std::mt19937_64 random(8);
  MadeUpScan made_up{3, 5, false};
  made_up.add(6, 4, 2, random);
  made_up.rows[2][1] = made_up.rows[2][4] = made_up.rows[2][7] = made_up.rows[2][10] =
      made_up.rows[2][13] = std::nan("");
  ScanOptions options;
  options.each_against_rest = true;
  options.labels = {"a", "b", "c"};
  const Scan all = scan(Statistic::mann_whitney, made_up.outcomes(), options);
  CHECK(all.singled_out == options.labels);
  CHECK_THAT(all.errors.at(2 * 3 + 1), has("'b' has no observations"));
  for (std::size_t group = 0; group < 3; ++group) {
    Outcomes two = made_up.outcomes();
    for (std::uint32_t& own : two.samples.group.of_row) own = own == group ? 0 : 1;
    two.samples.group.names.resize(2);
    const Scan alone = scan(Statistic::mann_whitney, two);
    for (const std::size_t outcome : {0, 1, 5}) {
      CHECK(all.tail_count[3 * outcome + group] == alone.tail_count[outcome]);
      CHECK(all.adjusted_p[3 * outcome + group] == alone.adjusted_p[outcome]);
      CHECK(all.effect[3 * outcome + group] == alone.effect[outcome]);
      CHECK(all.sizes[1][3 * outcome + group] == 10);
    }
  }
}

}  // namespace exactrank::testing
