// Markers are held against single tests, on genes from very rare to nearly always present.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "tests/support/catch.hpp"

namespace exactrank::testing {
namespace {

struct MadeUpCells {
  MadeUpCells(std::uint64_t seed, std::size_t count, std::size_t genes) {
    std::mt19937_64 random(seed);
    const auto unit = [&random] { return (static_cast<double>(random() >> 12) + 0.5) * 0x1p-52; };
    constexpr std::array shares{0.5, 0.8, 0.95, 0.99, 1.0};
    std::vector<double> depths;
    for (std::size_t cell = 0; cell < count; ++cell) {
      clusters.push_back(
          cell < shares.size() ? cell : std::ranges::lower_bound(shares, unit()) - shares.begin());
      depths.push_back(0.5 + unit());
    }
    for (std::size_t gene = 0; gene < genes; ++gene) {
      const double mean = 0.003 * std::pow(3000, unit());
      const double fold = std::array{0.1, 3.0, 20.0}[random() % 3];
      std::vector<double>& row = rows.emplace_back();
      for (std::size_t cell = 0; cell < count; ++cell) {
        const double own = mean * depths[cell] * (clusters[cell] == gene % 7 ? fold : 1);
        const double reads = std::floor(std::log(unit()) / -std::log1p(1 / own));
        const double normalised = std::log1p(reads / depths[cell]);
        row.push_back(std::array{reads, normalised, std::round(10 * normalised),
                                 std::min(reads, 2.0), reads - 1}[gene % 5]);
      }
      if (gene % 6 == 0) row[7] = std::nan("");
    }
  }

  [[nodiscard]] Outcomes dense() const { return Outcomes::from_rows(rows, clusters); }
  [[nodiscard]] Outcomes sparse() const {
    Outcomes outcomes = dense();
    outcomes.set_sparse([this](std::size_t gene, std::vector<Outcomes::Stored>& stored) {
      for (std::uint32_t cell = 0; cell < clusters.size(); ++cell) {
        if (rows[gene][cell] != 0 || cell == 3) stored.push_back({rows[gene][cell], cell});
      }
    });
    return outcomes;
  }

  /// Returns the cluster's values, and those of the rest or of the first cluster.
  [[nodiscard]] Groups sides(std::size_t gene, std::size_t cluster, bool against_control) const {
    Groups two(2);
    for (std::size_t cell = 0; cell < clusters.size(); ++cell) {
      if (!std::isnan(rows[gene][cell]) &&
          (clusters[cell] == cluster || clusters[cell] == 0 || !against_control))
        two[clusters[cell] == cluster ? 0 : 1].push_back(rows[gene][cell]);
    }
    return two;
  }

  std::vector<std::size_t> clusters;
  std::vector<std::vector<double>> rows;
};

/// Returns the largest true error, over the stated one.
double hold_markers_to_tests(std::uint64_t seed, std::size_t count, std::size_t genes) {
  const MadeUpCells cells(seed, count, genes);
  ScanOptions options;
  options.each_against_control = seed % 3 == 0;
  options.each_against_rest = !options.each_against_control;
  options.alternative = static_cast<Alternative>(seed % 4 % 3);
  options.two_sided = seed % 8 == 0 ? TwoSided::doubled : TwoSided::distance;
  const Scan found = scan(Statistic::mann_whitney, cells.sparse(), options);
  TestOptions alone{{.method = Method::numerical}};
  alone.alternative = options.alternative;
  alone.two_sided = options.two_sided;
  const std::size_t groups = found.singled_out.size();
  double worst = 0;
  for (std::size_t row = 0; row < found.p.size(); ++row) {
    Study study = Study::of(
        cells.sides(row / groups, row % groups + 5 - groups, options.each_against_control));
    study.graded = true;  // This spares the interval.
    const TestResult truth = test(Statistic::mann_whitney, study, alone);
    CAPTURE(seed, row, truth.log10_p, found.relative_error[row]);
    CHECK(found.value[row] == truth.value);
    CHECK_THAT(found.asymptotic_p[row], near(truth.asymptotic_p.value_or(0), 1e-9));
    const double stated =
        1e-7 + (found.method[row] == Method::exact ? 0 : found.relative_error[row]);
    const double miss =
        std::abs(std::expm1((found.log10_p[row] - truth.log10_p) * std::numbers::ln10));
    CHECK(miss <= stated);
    CHECK((stated <= 0.01 || found.method[row] == Method::monte_carlo));
    worst = std::max(worst, miss / stated);
  }
  return worst;
}

}  // namespace

TEST_CASE("a marker's p is within its stated error of the single test's", "[scan]") {
  for (const std::uint64_t seed : {1, 2, 3, 8}) hold_markers_to_tests(seed, 240, 10);
}

TEST_CASE("that holds for thousands of markers", "[.thousand]") {
  double worst = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed)
    worst = std::max(worst, hold_markers_to_tests(seed, seed % 5 == 0 ? 2000 : 400, 25));
  WARN("the worst true error of 40 matrices, over the stated one, is " << worst);
}

TEST_CASE("markers are the same from dense and sparse matrices, on any threads", "[scan]") {
  const MadeUpCells cells(5, 300, 12);
  ScanOptions options;
  options.each_against_rest = true;
  const Scan sparse = scan(Statistic::mann_whitney, cells.sparse(), options);
  options.threads = 1;
  const Scan dense = scan(Statistic::mann_whitney, cells.dense(), options);
  CHECK(sparse.log10_p == dense.log10_p);
  CHECK(sparse.adjusted_p == dense.adjusted_p);
  CHECK(sparse.expressed == dense.expressed);
}

TEST_CASE("markers have their fold changes, and their shares that are not 0", "[scan]") {
  const Outcomes outcomes = Outcomes::from_rows(
      {{0, 1, 3, 0, 4, 8}, {0, std::log(3.0), 0, 0, std::log(9.0), 0}}, {0, 0, 1, 1, 2, 2});
  ScanOptions options;
  options.each_against_rest = true;
  const Scan rest = scan(Statistic::mann_whitney, outcomes, options);
  CHECK_THAT(rest.log2_fold_change[2], near(std::log2(6.0)));
  CHECK(rest.expressed[2] == 1);
  CHECK(rest.expressed_in_others[2] == 0.5);
  CHECK_THAT(rest.notes.back(), has("log1p"));
  options = {};
  options.each_against_control = options.log1p = true;
  const Scan control = scan(Statistic::mann_whitney, outcomes, options);
  CHECK(control.singled_out == std::vector<std::string>{"2", "3"});
  CHECK(control.log2_fold_change[2] == -HUGE_VAL);
  CHECK_THAT(control.log2_fold_change[3], near(2));
  CHECK(control.sizes[1][3] == 2);
}

TEST_CASE("a scan of two large tied groups keeps its errors", "[scan]") {
  MadeUpCells cells(4, 400, 10);
  for (std::size_t& cluster : cells.clusters) cluster = cluster == 1 ? 0 : 1;
  for (const Alternative alternative : {Alternative::two_sided, Alternative::less}) {
    ScanOptions options;
    options.alternative = alternative;
    const Scan quick = scan(Statistic::mann_whitney, cells.dense(), options);
    options.method = Method::numerical;
    const Scan truth = scan(Statistic::mann_whitney, cells.dense(), options);
    CHECK(std::ranges::count(quick.error_estimated, 1) > 0);
    for (std::size_t gene = 0; gene < quick.p.size(); ++gene)
      CHECK_THAT(quick.p[gene],
                 near(truth.p[gene], std::fmax(0, quick.relative_error[gene]) + 1e-7));
  }
}

}  // namespace exactrank::testing
