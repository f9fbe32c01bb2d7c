// The runs of equal values in one ranking, with what is needed of each set of the highest runs.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/model/layout.hpp"
#include "engine/numerical/moments/shares.hpp"

namespace exactrank::engine::mixture {

using moments::Share;
using moments::Shares;

/// ln n!, from a table for each n up to a bound.
class LogFactorials {
 public:
  explicit LogFactorials(std::size_t most) : logs_(log_factorials_to(most)) {}

  [[nodiscard]] double log_choose(int n, int k) const { return of(n) - of(k) - of(n - k); }

 private:
  [[nodiscard]] double of(int n) const {
    return n < std::ssize(logs_) ? logs_[n] : log_factorial(n);
  }
  std::vector<double> logs_;
};

/// So many values are drawn from the runs from `first` on. The event is that their scores sum to at
/// least `sum`, or to at most that if `sign` is −1.
struct Event {
  std::size_t first;
  int count;
  double sum;
  int sign;
};

/// A score is twice a midrank, and so a whole number.
class RankedRuns {
 public:
  RankedRuns(const Counts& lengths, const LogFactorials& factorials);

  [[nodiscard]] std::span<const Share> from(std::size_t first) const {
    return std::span(runs_).subspan(first);
  }
  /// Returns the same runs, but that where many are short, a few points may stand in for them.
  [[nodiscard]] std::span<const Share> coarse_from(std::size_t first) const;
  /// Those points stand for scores within this range.
  [[nodiscard]] double coarse_width() const { return coarse_width_; }

  [[nodiscard]] int size(std::size_t first = 0) const { return below_.back() - below_[first]; }
  [[nodiscard]] double mean(std::size_t first) const { return below_.back() + below_[first] + 1.0; }
  [[nodiscard]] int longest(std::size_t first) const { return longest_[first]; }
  /// The scores differ by multiples of this, which is 0 for a single run.
  [[nodiscard]] int step(std::size_t first) const { return steps_[first]; }
  [[nodiscard]] double least_sum(std::size_t first, int count) const {
    return sum_below(below_[first] + count) - sum_below(below_[first]);
  }
  [[nodiscard]] double greatest_sum(int count) const {
    return sum_below(size()) - sum_below(size() - count);
  }
  /// Returns the first run whose score is at least this.
  [[nodiscard]] std::size_t first_reaching(double score) const;

  [[nodiscard]] double log_choose(int n, int k) const { return factorials_->log_choose(n, k); }

 private:
  /// Returns the sum of so many of the lowest scores.
  [[nodiscard]] double sum_below(int count) const;

  const LogFactorials* factorials_;
  Shares runs_;
  Counts below_{0};  ///< So many values lie below each run, and below the end.
  Counts longest_;
  Counts steps_;
  Shares coarse_;
  double coarse_width_ = 0;
  std::size_t shared_ = 0;  ///< So many of the first runs are coarse points too.
};

}  // namespace exactrank::engine::mixture
