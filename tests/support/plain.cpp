#include "tests/support/plain.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>

namespace exactrank::testing {
namespace {

using Cell = std::vector<Rational>;
using Cells = std::vector<Cell>;

Rational sum_of(const Cell& cell) { return std::accumulate(cell.begin(), cell.end(), Rational(0)); }

/// Σ(t³ − t)
int cubed_ties(const Cells& cells) {
  std::map<Rational, int> runs;
  for (const Cell& cell : cells) {
    for (const Rational& rank : cell) ++runs[rank];
  }
  int sum = 0;
  for (const auto& [rank, t] : runs) sum += t * t * t - t;
  return sum;
}

Rational below(const Cell& u, const Cell& v) {
  int halves = 0;
  for (const Rational& x : u) {
    for (const Rational& y : v) halves += x < y ? 2 : x == y ? 1 : 0;
  }
  return {halves, 2};
}

struct OneWay {
  const Cells& groups;
  int k = static_cast<int>(groups.size());

  [[nodiscard]] int n(int j) const { return static_cast<int>(groups[j].size()); }
  [[nodiscard]] int n(int first, int last) const {
    return first > last ? 0 : n(first) + n(first + 1, last);
  }

  [[nodiscard]] Value kruskal_wallis() const {
    const int all = n(0, k - 1);
    Rational sum;
    for (int j = 0; j < k; ++j) sum += sum_of(groups[j]) * sum_of(groups[j]) / n(j);
    const Rational correction = 1 - Rational(cubed_ties(groups), all * all * all - all);
    return correction == 0 ? Rational(0)
                           : (12 * sum / (all * (all + 1)) - 3 * (all + 1)) / correction;
  }

  [[nodiscard]] Rational umbrella(int p) const {
    Rational sum;
    for (int v = 0; v < k; ++v) {
      for (int u = 0; u < v; ++u)
        sum += v <= p ? below(groups[u], groups[v]) : u >= p ? below(groups[v], groups[u]) : 0;
    }
    return sum;
  }

  [[nodiscard]] Value standard_umbrella(int p) const {
    const int left = n(0, p);
    const int right = n(p, k - 1);
    int mean = left * left + right * right - n(p) * n(p);
    int spread = 2 * (left * left * left + right * right * right) +
                 3 * (left * left + right * right) - n(p) * n(p) * (2 * n(p) + 3);
    for (int j = 0; j < k; ++j) {
      mean -= n(j) * n(j);
      spread -= n(j) * n(j) * (2 * n(j) + 3);
    }
    const Rational variance =
        Rational(spread, 72) + Rational(n(p) * left * right - n(p) * n(p) * n(0, k - 1), 6);
    return Value::root(umbrella(p) - Rational(mean, 4), 1 / variance);
  }

  [[nodiscard]] Value unknown_peak() const {
    const int all = n(0, k - 1);
    std::map<Rational, std::vector<int>> by_lead;  // by its signed square
    for (int q = 0; q < k; ++q) {
      const Rational excess = sum_of(groups[q]) - Rational(n(q) * (all + 1), 2);
      by_lead[excess * abs(excess) / (n(q) * (all - n(q)))].push_back(q);
    }
    Value sum;
    for (const int q : by_lead.rbegin()->second) sum += standard_umbrella(q);
    return sum * Rational(1, by_lead.rbegin()->second.size());
  }

  [[nodiscard]] Value largest_pair(bool two_sided) const {
    Rational largest = -1000;  // a signed square
    for (int v = 0; v < k; ++v) {
      for (int u = 0; u < v; ++u) {
        const int m = n(u) + n(v);
        const Rational variance =
            Rational(n(u) * n(v), 24) *
            (m + 1 - Rational(cubed_ties({groups[u], groups[v]}), m * (m - 1)));
        const Rational excess = below(groups[u], groups[v]) - Rational(n(u) * n(v), 2);
        largest = std::max(
            largest, variance == 0 ? Rational(0)
                                   : (two_sided ? abs(excess) : excess) * abs(excess) / variance);
      }
    }
    return Value::root(largest.sign(), abs(largest));
  }

  [[nodiscard]] Value damico_wolfe(bool two_sided) const {
    int multiple = 1;
    Cell excesses;
    for (int j = 0; j < k; ++j) multiple = std::lcm(multiple, n(j));
    for (int u = 1; u < k; ++u)
      excesses.push_back(sum_of(groups[u]) / n(u) - sum_of(groups[0]) / n(0));
    return multiple * std::max(std::ranges::max(excesses),
                               two_sided ? -std::ranges::min(excesses) : Rational(-1000));
  }
};

/// Solves Cx = A with the last x at 0, by elimination on the pair of them.
Value plain_skillings_mack(const Ranks& ranks) {
  const std::size_t k = ranks.front().size();
  std::vector<Value> scores(k);
  std::vector matrix(k, Cell(k));
  for (const Cells& block : ranks) {
    const auto s = std::ranges::count_if(block, [](const Cell& cell) { return !cell.empty(); });
    for (std::size_t u = 0; u < k; ++u) {
      if (block[u].empty()) continue;
      scores[u] += Value::root(block[u][0] - Rational(s + 1, 2), Rational(12, s + 1));
      for (std::size_t v = 0; v < k; ++v) matrix[u][v] += u == v ? s - 1 : -std::ssize(block[v]);
    }
  }
  Value sum;
  for (std::size_t p = 0; p + 1 < k; ++p) {
    for (const auto& a : scores[p].terms()) {
      for (const auto& b : scores[p].terms())
        sum += Value::root(a.coefficient * b.coefficient / matrix[p][p], a.radicand * b.radicand);
    }
    for (std::size_t i = p + 1; i < k; ++i) {
      const Rational factor = matrix[i][p] / matrix[p][p];
      scores[i] += scores[p] * -factor;
      for (std::size_t j = p; j < k; ++j) matrix[i][j] -= factor * matrix[p][j];
    }
  }
  return sum;
}

Value plain_two_way(Statistic statistic, const Ranks& ranks, bool two_sided = false) {
  const auto n = std::ssize(ranks);
  const auto k = std::ssize(ranks.front());
  const auto c = std::ssize(ranks.front().front());
  Cell sums(k);
  int ties = 0;
  for (const Cells& block : ranks) {
    for (int j = 0; j < k; ++j) sums[j] += sum_of(block[j]) / c;
    ties += cubed_ties(block);
  }
  Rational squares;
  Rational trend;
  for (int j = 0; j < k; ++j) {
    squares += (sums[j] - Rational(n * k * c + n, 2)) * (sums[j] - Rational(n * k * c + n, 2));
    trend += (j + 1) * sums[j];
  }
  const Rational uncorrected = 12 * squares / (k * (n * k * c + n));
  const Rational correction = 1 - Rational(ties, n * (k * k * k - k));
  if (statistic == Statistic::friedman)
    return correction == 0 ? Rational(0) : uncorrected / correction;
  if (statistic == Statistic::mack_skillings) return uncorrected;
  if (statistic == Statistic::page) return trend;
  if (two_sided)
    return std::max(std::ranges::max(sums) - sums[0], sums[0] - std::ranges::min(sums));
  if (statistic == Statistic::nemenyi_control)
    return *std::max_element(sums.begin() + 1, sums.end()) - sums[0];
  return std::ranges::max(sums) - std::ranges::min(sums);
}

Cell midranks_of(const std::vector<int>& ties, std::size_t size) {
  Cell midranks;
  for (const int t : ties.empty() ? std::vector(size, 1) : ties)
    midranks.insert(midranks.end(), t, Rational(2 * std::ssize(midranks) + t + 1, 2));
  return midranks;
}

Histogram correlation_distribution(Statistic statistic, const Design& design) {
  const Cell x = midranks_of(ties_of(design, 0), design.blocks);
  const Cell y = midranks_of(ties_of(design, 1), design.blocks);
  std::vector<std::size_t> order(x.size());
  std::iota(order.begin(), order.end(), 0);
  std::map<Value, BigInt> counts;
  do {
    Cell shuffled;
    for (const std::size_t i : order) shuffled.push_back(y[i]);
    ++counts[plain_correlation(statistic, x, shuffled)];
  } while (std::next_permutation(order.begin(), order.end()));
  return {counts.begin(), counts.end()};
}

void list_allocations(const std::vector<std::vector<int>>& sizes,
                      const std::vector<std::vector<int>>& ties, Ranks& ranks,
                      const std::function<void()>& visit) {
  const std::size_t b = ranks.size();
  if (b == sizes.size()) return visit();
  std::vector<int> labels;
  for (int j = 0; j < std::ssize(sizes[b]); ++j) labels.insert(labels.end(), sizes[b][j], j);
  const Cell midranks = midranks_of(ties[b], labels.size());
  do {
    ranks.emplace_back(sizes[b].size());
    for (std::size_t i = 0; i < labels.size(); ++i) ranks[b][labels[i]].push_back(midranks[i]);
    list_allocations(sizes, ties, ranks, visit);
    ranks.pop_back();
  } while (std::next_permutation(labels.begin(), labels.end()));
}

}  // namespace

Value plain_value(Statistic statistic, const Ranks& ranks, const Design& design) {
  const Cells& groups = ranks.front();
  const OneWay one_way{groups};
  using enum Statistic;
  switch (statistic) {
    case kruskal_wallis:
      return one_way.kruskal_wallis();
    case jonckheere:
      return one_way.umbrella(one_way.k - 1);
    case mack_wolfe:
      return one_way.umbrella(design.peak - 1);
    case mack_wolfe_unknown:
      return one_way.unknown_peak();
    case fligner_wolfe:
      return Rational(one_way.n(0, one_way.k - 1) * (one_way.n(0, one_way.k - 1) + 1), 2) -
             sum_of(groups[0]);
    case mann_whitney:
      return below(groups[1], groups[0]);
    case steel_dwass:
      return one_way.largest_pair(true);
    case hayter_stone:
      return one_way.largest_pair(false);
    case damico_wolfe:
      return one_way.damico_wolfe(design.two_sided);
    case skillings_mack:
      return plain_skillings_mack(ranks);
    case friedman:
    case nemenyi:
    case mack_skillings:
    case mack_skillings_pairs:
    case page:
    case nemenyi_control:
      return plain_two_way(statistic, ranks, design.two_sided);
    case cochran_q:
      return plain_two_way(friedman, ranks);
    default:
      return plain_companion(statistic, ranks, design);
  }
}

Histogram plain_distribution(Statistic statistic, const Design& design) {
  if (describe(statistic).shape == Shape::correlation)
    return correlation_distribution(statistic, design);
  const auto* pairs = design.as<Design::Paired>();
  Design::Cells sizes;
  Design::BlockRuns ties;
  for (int b = 0; b < design.blocks; ++b) {
    sizes.push_back(pairs != nullptr && b < pairs->zeros ? std::vector{0, 0} : design.sizes(b));
    ties.push_back(pairs != nullptr ? Design::Runs() : ties_of(design, b));
  }
  std::map<Value, BigInt> counts;
  Ranks ranks;
  list_allocations(sizes, ties, ranks, [&] { ++counts[plain_value(statistic, ranks, design)]; });
  return {counts.begin(), counts.end()};
}

}  // namespace exactrank::testing
