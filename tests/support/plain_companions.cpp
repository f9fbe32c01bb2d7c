#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <vector>

#include "tests/support/plain.hpp"

namespace exactrank::testing {
namespace {

using Numbers = std::vector<Rational>;
using Samples = std::vector<Numbers>;

Rational total_of(const Numbers& x) { return std::accumulate(x.begin(), x.end(), Rational(0)); }
Rational mean_of(const Numbers& x) { return total_of(x) / x.size(); }

Rational squares_about(const Numbers& x, const Rational& centre) {
  Rational sum;
  for (const Rational& own : x) sum += (own - centre) * (own - centre);
  return sum;
}
Rational squares_of(const Numbers& x) { return squares_about(x, mean_of(x)); }

Numbers pooled(const Samples& samples) {
  Numbers all;
  for (const Numbers& sample : samples) all.insert(all.end(), sample.begin(), sample.end());
  return all;
}

/// x/√variance
Value over_root(const Rational& x, const Rational& variance) {
  return variance == 0 ? Value::infinity() * x : Value::root(x, 1 / variance);
}

/// How many of the others lie below each value, with ½ for a tie.
Numbers placements(const Numbers& values, const Numbers& others) {
  Numbers places;
  for (const Rational& x : values) {
    Rational& place = places.emplace_back();
    for (const Rational& y : others) place += y < x ? Rational(1) : Rational(y == x ? 1 : 0, 2);
  }
  return places;
}

template <class Pair>
Value largest_of(std::size_t firsts, std::size_t groups, bool one_sided, const Pair& pair) {
  Value largest = -Value::infinity();
  for (std::size_t a = 0; a < firsts; ++a) {
    for (std::size_t b = a + 1; b < groups; ++b) {
      const Value own = pair(a, b);
      largest = std::max({largest, own, one_sided ? own : -own});
    }
  }
  return largest;
}

Value of_mean_ranks(const Samples& groups, std::size_t firsts, bool one_sided,
                    const Rational& variance) {
  return largest_of(firsts, groups.size(), one_sided, [&](std::size_t a, std::size_t b) {
    return over_root(mean_of(groups[b]) - mean_of(groups[a]),
                     variance * (Rational(1, groups[a].size()) + Rational(1, groups[b].size())));
  });
}

Value plain_steel(const Samples& groups, bool one_sided) {
  return largest_of(1, groups.size(), one_sided, [&](std::size_t a, std::size_t b) {
    const Numbers both = pooled({groups[a], groups[b]});
    const std::size_t pairs = groups[a].size() * groups[b].size();
    return over_root(
        total_of(placements(groups[b], groups[a])) - Rational(pairs, 2),
        squares_of(placements(both, both)) * pairs / (both.size() * (both.size() - 1)));
  });
}

Value plain_brunner_munzel(const Numbers& x, const Numbers& y) {
  return over_root(total_of(placements(y, x)) - Rational(x.size() * y.size(), 2),
                   x.size() * squares_of(placements(x, y)) / (x.size() - 1) +
                       y.size() * squares_of(placements(y, x)) / (y.size() - 1));
}

Value plain_conover_blocks(const Ranks& ranks) {
  const std::size_t n = ranks.size();
  const std::size_t k = ranks[0].size();
  Numbers sums(k);
  Rational squares;
  for (const Samples& block : ranks) {
    for (std::size_t j = 0; j < k; ++j) sums[j] += block[j][0];
    squares += squares_about(pooled(block), 0);
  }
  const Rational variance = 2 * (n * squares - squares_about(sums, 0)) / ((n - 1) * (k - 1));
  return largest_of(k, k, false, [&](std::size_t a, std::size_t b) {
    return over_root(sums[b] - sums[a], variance);
  });
}

int zeros_of(const Design& design) {
  const auto* pairs = design.as<Design::Paired>();
  return pairs == nullptr ? 0 : pairs->zeros;
}

Numbers range_midranks(const Design& design, std::size_t blocks) {
  const auto* complete = design.as<Design::Complete>();
  const Design::Runs ties = complete != nullptr ? complete->range_ties : ties_of(design);
  Numbers midranks(zeros_of(design));
  for (const int t : ties.empty() ? std::vector(blocks - zeros_of(design), 1) : ties)
    midranks.insert(midranks.end(), t, Rational(2 * midranks.size() + t + 1, 2));
  return midranks;
}

Value plain_quade(const Ranks& ranks, const Numbers& weights) {
  const std::size_t k = ranks[0].size();
  Numbers sums(k);
  Rational a;
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    for (std::size_t j = 0; j < k; ++j) {
      const Rational s = weights[i] * (ranks[i][j][0] - Rational(k + 1, 2));
      sums[j] += s;
      a += s * s;
    }
  }
  const Rational b = squares_about(sums, 0) / ranks.size();
  return a == b ? Value::infinity() * b : Value((ranks.size() - 1) * b / (a - b));
}

Rational positive_weights(const Ranks& ranks, const Numbers& weights, int zeros) {
  Rational sum;
  for (std::size_t i = zeros; i < ranks.size(); ++i)
    sum += ranks[i][0] > ranks[i][1] ? weights[i] : 0;
  return sum;
}

/// Adds a stratum's expected less observed events, and their hypergeometric covariance.
void add_usual_terms(Statistic statistic, const Samples& stratum, const Design& design,
                     std::size_t first_run, Numbers& sums, Samples& covariance) {
  const Numbers all = pooled(stratum);
  for (const Rational& time : std::set(all.begin(), all.end())) {
    if (!design.censored.empty() && design.censored[first_run++]) continue;
    const auto at_risk = [&time](const Numbers& some) {
      return Rational(
          std::ranges::count_if(some, [&time](const Rational& own) { return own >= time; }));
    };
    const Rational n = at_risk(all);
    const Rational events = std::ranges::count(all, time);
    const Rational weight = statistic == Statistic::gehan ? n : 1;
    for (std::size_t u = 0; n > 1 && u < sums.size(); ++u) {
      const Rational share = at_risk(stratum[u]) / n;
      sums[u] += weight * (events * share - std::ranges::count(stratum[u], time));
      for (std::size_t v = 0; v < sums.size(); ++v)
        covariance[u][v] += weight * weight * events * (n - events) / (n - 1) * share *
                            ((u == v ? 1 : 0) - at_risk(stratum[v]) / n);
    }
  }
}

/// AᵀC⁻A, by sweeping out every pivot that is not 0.
Value plain_score_sums(Statistic statistic, Ranks ranks, const Design& design) {
  const std::size_t k = ranks[0].size();
  Numbers scores(k);
  Samples covariance(k, Numbers(k));
  for (std::size_t first_run = 0; Samples & stratum : ranks) {
    const Numbers midranks = pooled(stratum);
    const auto m = std::ssize(midranks);
    const std::map<Rational, Rational> scored =
        plain_scores(statistic, midranks, design, first_run);
    first_run += scored.size();
    if (describe(statistic).takes(Role::event) && design.variance == Variance::usual) {
      add_usual_terms(statistic, stratum, design, first_run - scored.size(), scores, covariance);
      continue;
    }
    for (Numbers& group : stratum) {
      for (Rational& rank : group) rank = scored.at(rank);
    }
    for (std::size_t u = 0; m > 1 && u < k; ++u) {
      scores[u] += total_of(stratum[u]) - total_of(pooled(stratum)) * std::ssize(stratum[u]) / m;
      for (std::size_t v = 0; v < k; ++v) {
        covariance[u][v] += squares_of(pooled(stratum)) / (m * (m - 1)) * std::ssize(stratum[u]) *
                            ((u == v ? m : 0) - std::ssize(stratum[v]));
      }
    }
  }
  const int sign = design.one_sided ? scores[0].sign() : 1;
  Rational sum;
  for (std::size_t p = 0; p < k; ++p) {
    if (covariance[p][p] == 0) continue;
    sum += scores[p] * scores[p] / covariance[p][p];
    for (std::size_t i = p + 1; i < k; ++i) {
      const Rational factor = covariance[i][p] / covariance[p][p];
      scores[i] -= factor * scores[p];
      for (std::size_t j = p; j < k; ++j) covariance[i][j] -= factor * covariance[p][j];
    }
  }
  return sign * sum;
}

}  // namespace

Value plain_companion(Statistic statistic, const Ranks& ranks, const Design& design) {
  const Samples& groups = ranks.front();
  const Numbers all = pooled(groups);
  Rational within;
  using enum Statistic;
  switch (statistic) {
    case dunn:
    case dunn_control:
      return of_mean_ranks(groups, statistic == dunn ? groups.size() : 1, design.one_sided,
                           squares_of(all) / (all.size() - 1));
    case conover:
      for (const Numbers& group : groups) within += squares_of(group);
      return of_mean_ranks(groups, groups.size(), false, within / (all.size() - groups.size()));
    case steel:
      return plain_steel(groups, design.one_sided);
    case brunner_munzel:
      return plain_brunner_munzel(groups[0], groups[1]);
    case conover_blocks:
      return plain_conover_blocks(ranks);
    case quade:
      return plain_quade(ranks, range_midranks(design, ranks.size()));
    case signed_rank:
      return positive_weights(ranks, range_midranks(design, ranks.size()), zeros_of(design));
    case sign:
      return positive_weights(ranks, Numbers(ranks.size(), 1), zeros_of(design));
    default:
      return plain_score_sums(statistic, ranks, design);
  }
}

}  // namespace exactrank::testing
