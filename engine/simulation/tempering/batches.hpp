// The batches of allocations that climb one mode's ladder, and their estimates of its part of each
// tail.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/simulation/tempering/ladder.hpp"

namespace exactrank::engine {

class Batches {
 public:
  /// What some batches found at one threshold.
  struct Estimate {
    [[nodiscard]] double relative_variance() const {
      return sum == 0 ? 0 : std::max(0.0, squares / std::pow(sum / count, 2) - count) / (count - 1);
    }

    double count = 0;
    double sum = 0;  ///< This is in a unit of the threshold's own.
    double squares = 0;
    std::uint64_t hits = 0;
    std::uint64_t looks = 0;
  };

  Batches(const Ladder& ladder, const Thresholds& thresholds, double tolerance);

  /// Climbs as high as the threshold `t` needs, and returns estimates for all that it passes. Any
  /// number of threads may call this at once.
  std::vector<Estimate> run(std::size_t t, Judge& judge, Random random,
                            const Context& context) const;
  void add(const std::vector<Estimate>& batch);
  /// Forgets the batches so far. Later ones are twice as large, and move more.
  void enlarge();
  [[nodiscard]] bool enlarged() const { return patience_ > 1; }

  [[nodiscard]] const Estimate& at(std::size_t t) const { return estimates_[t]; }
  [[nodiscard]] double log_tail(std::size_t t) const {
    return log_units_[t] + std::log(estimates_[t].sum / estimates_[t].count);
  }
  /// Returns the number of allocations in a batch.
  [[nodiscard]] double size() const { return static_cast<double>(size_); }
  /// Returns what a batch takes to climb to the threshold `t`.
  [[nodiscard]] double operations(std::size_t t) const {
    return size() * static_cast<double>(patience_) * ladder_->levels[tops_[t]].operations;
  }

 private:
  const Ladder* ladder_;
  double least_guide_;             ///< An allocation below this reaches no threshold.
  std::vector<std::size_t> tops_;  ///< Each threshold needs the ladder up to this level.
  std::vector<double> log_units_;  ///< Its tail is held as a multiple of e to this.
  std::vector<Estimate> estimates_;
  std::size_t size_;
  std::size_t patience_ = 1;  ///< This multiplies the ladder's moves.
};

}  // namespace exactrank::engine
