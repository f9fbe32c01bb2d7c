// The scores, and the correlations, straight from their definitions.
#include <algorithm>
#include <map>
#include <stdexcept>
#include <vector>

#include "kernels/definition.hpp"
#include "tests/support/plain.hpp"

namespace exactrank::testing {
namespace {

/// Irrational scores are the library's own, whose digits have a test of their own.
Rational score_of_position(Statistic statistic, int r, int n) {
  using enum Statistic;
  Rational sum = -1;
  switch (statistic) {
    case van_elteren:
      return {r, n + 1};
    case ansari_bradley:
      return std::min(r, n + 1 - r);
    case median:
      return r > Rational(n + 1, 2) ? 1 : 0;
    case mood:
      return (r - Rational(n + 1, 2)) * (r - Rational(n + 1, 2));
    case savage:
      for (int i = 1; i <= r; ++i) sum += Rational(1, n - i + 1);
      return sum;
    case van_der_waerden:
    case klotz: {
      const auto scores = kernels::definition_of(statistic).scores(kernels::ValueRuns(n, {1}));
      return {scores.numerators[r - 1], scores.divisor};
    }
    default:
      throw std::logic_error("this statistic needs its plain definition here");
  }
}

Rational score_of_time(Statistic statistic, const Rational& time,
                       const std::vector<Rational>& times,
                       const std::map<Rational, bool>& censored) {
  const bool event = !censored.at(time);
  Rational sum = statistic == Statistic::log_rank && event ? -1 : 0;
  for (const Rational& other : times) {
    if (statistic == Statistic::gehan) {
      sum += (other < time && !censored.at(other) ? 1 : 0) - (other > time && event ? 1 : 0);
    } else if (other <= time && !censored.at(other)) {
      sum += Rational(
          1, std::ranges::count_if(times, [&](const Rational& own) { return own >= other; }));
    }
  }
  return sum;
}

}  // namespace

std::map<Rational, Rational> plain_scores(Statistic statistic,
                                          const std::vector<Rational>& midranks,
                                          const Design& design, std::size_t first_run) {
  std::map<Rational, int> lengths;
  for (const Rational& rank : midranks) ++lengths[rank];
  std::map<Rational, bool> censored;
  for (std::size_t run = first_run; const auto& [rank, length] : lengths)
    censored[rank] = !design.censored.empty() && design.censored[run++];
  std::map<Rational, Rational> scores;
  for (int position = 0; const auto& [rank, length] : lengths) {
    Rational& score = scores[rank];
    if (statistic == Statistic::fisher_pitman) {
      score = decimal_rational(design.values[first_run++]);
    } else if (describe(statistic).takes(Role::event)) {
      score = score_of_time(statistic, rank, midranks, censored);
    } else {
      for (int i = 0; i < length; ++i)
        score +=
            score_of_position(statistic, ++position, static_cast<int>(midranks.size())) / length;
    }
  }
  return scores;
}

// Both are Daniels's general coefficient: of the differences, or of their signs.
Value plain_correlation(Statistic statistic, const std::vector<Rational>& x,
                        const std::vector<Rational>& y) {
  const auto gap = [statistic](const Rational& a, const Rational& b) {
    return statistic == Statistic::kendall ? Rational((a - b).sign()) : a - b;
  };
  Rational xy;
  Rational xx;
  Rational yy;
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      xy += gap(x[i], x[j]) * gap(y[i], y[j]);
      xx += gap(x[i], x[j]) * gap(x[i], x[j]);
      yy += gap(y[i], y[j]) * gap(y[i], y[j]);
    }
  }
  return xy == 0 ? Value() : Value::root(xy, 1 / (xx * yy));
}

}  // namespace exactrank::testing
