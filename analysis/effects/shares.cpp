#include "analysis/effects/shares.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "analysis/effects/effects.hpp"
#include "analysis/effects/tilted_count.hpp"
#include "laws/law.hpp"

namespace exactrank::analysis {
namespace {

struct TableMargins {
  explicit TableMargins(const CountsTable& table) : columns(table.front().size()) {
    for (const std::vector<double>& row : table) {
      all += rows.emplace_back(std::accumulate(row.begin(), row.end(), 0.0));
      for (std::size_t c = 0; c < row.size(); ++c) columns[c] += row[c];
    }
  }

  [[nodiscard]] double expected(std::size_t j, std::size_t c) const {
    return rows[j] * columns[c] / all;
  }

  std::vector<double> rows;
  std::vector<double> columns;
  double all = 0;
};

/// Returns how far Wilson's (1927) interval for a share reaches below it and above it.
std::array<double, 2> wilson_reach(double hits, double all, double z) {
  const double centre = (hits + z * z / 2) / (all + z * z);
  const double half = z * std::sqrt(hits * (all - hits) / all + z * z / 4) / (all + z * z);
  return {hits / all - centre + half, centre + half - hits / all};
}

/// The strata have Mantel and Haenszel's weights, and their errors are combined as Newcombe's
/// (1998) are for one table.
EffectInterval risk_difference(const std::vector<CountsTable>& strata, double z) {
  double weights = 0;
  double sum = 0;
  std::array<double, 2> squares{};
  for (const CountsTable& table : strata) {
    const TableMargins totals(table);
    const double weight = totals.rows[0] * totals.rows[1] / totals.all;
    if (weight == 0) continue;
    weights += weight;
    sum += weight * (table[1][1] / totals.rows[1] - table[0][1] / totals.rows[0]);
    const std::array first = wilson_reach(table[0][1], totals.rows[0], z);
    const std::array second = wilson_reach(table[1][1], totals.rows[1], z);
    for (const int end : {0, 1})
      squares[end] += std::pow(weight * std::hypot(second[end], first[1 - end]), 2);
  }
  return {"", sum / weights, (sum - std::sqrt(squares[0])) / weights,
          (sum + std::sqrt(squares[1])) / weights};
}

/// Returns ln of Mantel and Haenszel's estimate, with Robins, Breslow and Greenland's (1986)
/// variance.
EffectInterval common_log_odds(const std::vector<CountsTable>& strata, double z) {
  double up = 0;
  double down = 0;
  std::array<double, 3> products{};
  for (const CountsTable& table : strata) {
    const double all = TableMargins(table).all;
    const double own_up = table[0][0] * table[1][1] / all;
    const double own_down = table[0][1] * table[1][0] / all;
    const double diagonal = (table[0][0] + table[1][1]) / all;
    up += own_up;
    down += own_down;
    products = {products[0] + diagonal * own_up,
                products[1] + diagonal * own_down + (1 - diagonal) * own_up,
                products[2] + (1 - diagonal) * own_down};
  }
  const double estimate = std::log(up / down);
  if (!std::isfinite(estimate)) return {"", estimate, -HUGE_VAL, HUGE_VAL};
  const double reach = z * std::sqrt((products[0] / (up * up) + products[1] / (up * down) +
                                      products[2] / (down * down)) /
                                     2);
  return {"", estimate, estimate - reach, estimate + reach};
}

EffectInterval conditional_log_odds(const TiltedCount& count, bool by_likelihood, double miss) {
  const auto end = [&](int side) {
    return by_likelihood ? count.two_sided_limit(side, 2 * miss) : count.limit(side, miss);
  };
  return {"", count.estimate(), end(-1), end(1), Method::numerical};
}

/// The difference has Bonett and Price's (2012) interval.
std::pair<EffectInterval, EffectInterval> paired_effects(const std::vector<CountsTable>& pairs,
                                                         double miss, double z) {
  double rises = 0;
  double falls = 0;
  for (const CountsTable& pair : pairs) {
    rises += pair[0][0] * pair[1][1];
    falls += pair[0][1] * pair[1][0];
  }
  const auto all = static_cast<double>(pairs.size());
  const double centre = (rises - falls) / (all + 2);
  const double reach =
      z * std::sqrt(((rises + falls + 2) / (all + 2) - centre * centre) / (all + 2));
  return {
      conditional_log_odds(TiltedCount::of_successes(rises, falls), false, miss),
      {"", (rises - falls) / all, std::max(-1.0, centre - reach), std::min(1.0, centre + reach)}};
}

}  // namespace

std::vector<double> categories_in(const Sample& sample) {
  std::set<double> values;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    for (const Observation& own : sample.block(b)) values.insert(values.end(), own.value);
  }
  return {values.begin(), values.end()};
}

CountsTable table_of(const Sample& sample, const std::vector<double>& categories, std::size_t first,
                     std::size_t end) {
  CountsTable table(sample.groups(), std::vector<double>(categories.size()));
  for (std::size_t b = first; b < end; ++b) {
    for (const Observation& own : sample.block(b))
      table[own.group][std::ranges::lower_bound(categories, own.value) - categories.begin()] +=
          own.count;
  }
  return table;
}

double cramers_v(const CountsTable& table) {
  const TableMargins totals(table);
  double squares = 0;
  for (std::size_t j = 0; j < table.size(); ++j) {
    for (std::size_t c = 0; c < totals.columns.size() && totals.rows[j] > 0; ++c)
      squares += std::pow(table[j][c] - totals.expected(j, c), 2) / totals.expected(j, c);
  }
  const auto shorter = static_cast<double>(std::min(table.size(), totals.columns.size()));
  return shorter < 2 ? 0 : std::sqrt(squares / totals.all / (shorter - 1));
}

void add_two_by_two(const Sample& sample, bool paired, Alternative rising, TwoSided rule,
                    TestResult& result) {
  const std::vector<double> categories = categories_in(sample);
  std::vector<CountsTable> strata;
  for (std::size_t b = 0; b < sample.blocks(); ++b)
    strata.push_back(table_of(sample, categories, b, b + 1));
  const bool both = result.alternative == Alternative::two_sided;
  const double miss = to_double(result.alpha) / (both ? 2 : 1);
  const double z = std::max(0.0, laws::normal_law(0, 1, false)->critical(std::log(miss)));
  const CountsTable& first = strata.front();
  auto [odds, risk] =
      paired
          ? paired_effects(strata, miss, z)
          : std::pair(strata.size() > 1 ? common_log_odds(strata, z)
                                        : conditional_log_odds(
                                              TiltedCount::of_first_cell(first[0][0], first[0][1],
                                                                         first[1][0], first[1][1]),
                                              both && rule == TwoSided::distance, miss),
                      risk_difference(strata, z));
  for (const auto& [own, furthest] : {std::pair(&odds, HUGE_VAL), {&risk, 1}}) {
    if (!both)
      (result.alternative == rising ? own->high : own->low) =
          result.alternative == rising ? furthest : -furthest;
    if (!std::isnan(own->estimate))
      agree_with_test({own->low, own->high, std::clamp(own->estimate, -1.0, 1.0), -1, 1}, result,
                      result.reject, result);
  }
  risk.name = "risk_difference";
  result.intervals = {
      {"odds_ratio", std::exp(odds.estimate), std::exp(odds.low), std::exp(odds.high), odds.method},
      risk};
}

// A cell against the rest is a 2 by 2 table. Its smaller tail is doubled, and adjusted by
// Bonferroni's rule. Where a side has two labels, their cells are the same test.
std::vector<Cell> cells_standing_out(const CountsTable& table, double alpha) {
  const TableMargins totals(table);
  const auto tests_among = [](std::size_t labels) {
    return labels == 2 ? 1 : static_cast<double>(labels);
  };
  const double tests = tests_among(table.size()) * tests_among(totals.columns.size());
  std::vector<Cell> cells;
  for (std::size_t j = 0; j < table.size(); ++j) {
    for (std::size_t c = 0; c < totals.columns.size(); ++c) {
      const double own = table[j][c];
      const double expected = totals.expected(j, c);
      const double beside = totals.rows[j] - own;
      const double p = 2 * tests *
                       TiltedCount::of_first_cell(own, beside, totals.columns[c] - own,
                                                  totals.all - totals.columns[c] - beside)
                           .null_tail(own > expected ? 1 : -1);
      if (p <= alpha) cells.push_back({j, c, expected, p});
    }
  }
  std::ranges::stable_sort(cells, {}, &Cell::adjusted_p);
  return cells;
}

}  // namespace exactrank::analysis
