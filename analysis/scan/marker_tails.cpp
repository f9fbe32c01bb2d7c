#include "analysis/scan/marker_tails.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "analysis/observed.hpp"
#include "analysis/scan/rows.hpp"
#include "inference/null_distribution.hpp"

namespace exactrank::analysis {

MarkerTails::MarkerTails(Alternative alternative, const ScanOptions& options, std::size_t samples)
    : alternative_(alternative),
      doubled_(options.two_sided == TwoSided::doubled),
      options_{.method = Method::automatic,
               .threads = options.threads,
               .memory = options.memory,
               .seed = options.seed,
               .cancel = options.cancel} {
  if (options.method != Method::asymptotic) factorials_.emplace(samples);
}

MarkerTails::Ranking MarkerTails::ranking_of(const engine::Counts& lengths) const {
  Ranking ranking{&lengths};
  double below = 0;
  for (const double length : lengths) {
    ranking.squares += below * length * (below + length);
    below += length;
  }
  if (factorials_ && !lengths.empty()) ranking.runs.emplace(lengths, *factorials_);
  return ranking;
}

// Where the mixture cannot keep its error, the group is tested as if by itself.
Tail MarkerTails::tail_of(const Ranking& ranking, int size, int others, double excess,
                          Alternative side) const {
  using enum Alternative;
  const int sign = side == greater || (side == two_sided && excess > 0) ? 1 : -1;
  const double mean = size * (size + others + 1.0);
  const std::array<engine::mixture::Event, 2> events{
      {{0, size, mean + excess, sign}, {0, size, mean - excess, -sign}}};
  const std::optional<engine::BoundedTail> found =
      side == two_sided && excess == 0
          ? engine::BoundedTail()
          : engine::mixture::chance_of(ranking.runs.value(),
                                       std::span(events).first(side == two_sided ? 2 : 1));
  if (!found) {
    const Rational value(BigInt(size) * others + std::llround(excess), 2);
    return pvalue(Statistic::mann_whitney, Design::one_way({size, others}, *ranking.lengths), value,
                  side, options_);
  }
  Tail tail = inference::tail_from_log(static_cast<double>(found->log_p), Method::numerical);
  tail.relative_error = found->relative_error;
  tail.error_estimated = true;
  return tail;
}

void MarkerTails::add(Scan& scan, std::size_t row, const Ranking& ranking, double sum) const {
  using enum Alternative;
  const int size = scan.sizes[0][row];
  const int others = scan.sizes[1][row];
  const double all = size + others;
  const double pairs = 1.0 * size * others;
  const double excess = sum - size * (all + 1);
  scan.value[row] = (pairs + excess) / 2;
  scan.effect[row] = excess / pairs;
  scan.highest[row] = excess > 0 ? 0 : excess < 0 ? 1 : -1;

  const double z = excess / std::sqrt(ranking.squares * pairs / (all * (all - 1)));
  const double log_p = ranking.squares == 0 ? 0
                       : alternative_ == two_sided
                           ? std::min(0.0, std::numbers::ln2 + normal_->log_tail(std::abs(z)))
                           : normal_->log_tail(alternative_ == greater ? z : -z);
  Tail tail = inference::tail_from_log(log_p, Method::asymptotic);
  scan.asymptotic_p[row] = tail.p;
  if (factorials_ && doubled_) {
    tail = of_sides(std::array{tail_of(ranking, size, others, excess, greater),
                               tail_of(ranking, size, others, excess, less)});
  } else if (factorials_) {
    tail = tail_of(ranking, size, others, excess, alternative_);
  }
  store_tail(scan, row, std::move(tail));
}

}  // namespace exactrank::analysis
