// Welch's t. Permuted, it is exact for groups that are alike, but rejects too often where a very
// small group has the larger spread. Its usual law guards against that, so both must reject.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "analysis/claims/claims.hpp"
#include "engine/arithmetic/random.hpp"
#include "inference/monte_carlo/monte_carlo.hpp"

namespace exactrank::analysis {
namespace {

struct Sums {
  double count = 0;
  long double sum = 0;
  long double squares = 0;

  void add(double value) {
    count += 1;
    sum += value;
    squares += static_cast<long double>(value) * value;
  }
  [[nodiscard]] Sums without(const Sums& part) const {
    return {count - part.count, sum - part.sum, squares - part.squares};
  }
  [[nodiscard]] double variance_of_mean() const {
    return std::max(0.0, static_cast<double>(squares - sum * sum / count)) / (count - 1) / count;
  }
};

double welch_t(const Sums& first, const Sums& second) {
  const auto difference = static_cast<double>(first.sum / first.count - second.sum / second.count);
  return difference == 0
             ? 0
             : difference / std::sqrt(first.variance_of_mean() + second.variance_of_mean());
}

}  // namespace

// The smaller group is the one that is drawn, and the order of the groups changes no draw.
Tail welch_tail(const Groups& groups, Alternative alternative, double alpha) {
  constexpr std::uint64_t draws = 10'000;
  constexpr double most_drawn = 200;
  const bool swapped =
      std::pair(groups[1].size(), groups[1]) < std::pair(groups[0].size(), groups[0]);
  std::vector<double> values = groups[swapped ? 1 : 0];
  const std::size_t size = values.size();
  values.insert(values.end(), groups[swapped ? 0 : 1].begin(), groups[swapped ? 0 : 1].end());
  // Sums about one of the values keep their digits.
  const double origin = values[size / 2];
  Sums all;
  Sums own;
  for (double& value : values) {
    all.add(value -= origin);
    if (own.count < static_cast<double>(size)) own.add(value);
  }
  const auto extremity = [&](const Sums& part) {
    const double t = welch_t(part, all.without(part));
    return alternative == Alternative::two_sided              ? std::abs(t)
           : (alternative == Alternative::greater) != swapped ? t
                                                              : -t;
  };
  const double observed = std::min(extremity(own), 1e100);
  const double a = own.variance_of_mean();
  const double b = all.without(own).variance_of_mean();
  const double df = a + b == 0 ? all.count - 2
                               : 1 / (std::pow(a / (a + b), 2) / (own.count - 1) +
                                      std::pow(b / (a + b), 2) / (all.count - own.count - 1));
  Tail law = inference::tail_from_log(
      laws::student_law(df, alternative == Alternative::two_sided)->log_tail(observed),
      Method::asymptotic);
  if (law.p <= alpha / clear_factor || law.p > alpha || own.count > most_drawn) return law;

  engine::Random random(1);
  std::uint64_t hits = 0;
  for (std::uint64_t draw = 0; draw < draws; ++draw) {
    Sums part;
    for (std::size_t i = 0; i < size; ++i) {
      std::swap(values[i], values[i + engine::uniform_below(random, values.size() - i)]);
      part.add(values[i]);
    }
    hits += extremity(part) >= observed - 1e-9 * std::abs(observed) ? 1 : 0;
  }
  return hits == 0 ? law : inference::shuffled_tail(hits, draws, 1);
}

}  // namespace exactrank::analysis
