// The rank sum of one sample among two, as its excess over the least that it can be.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/model/single_form.hpp"

namespace exactrank::engine {

class TwoSamples {
 public:
  /// The block has two groups.
  explicit TwoSamples(Block block);

  /// The same with the order of the values reversed, whose excess is `range()` less this one's.
  [[nodiscard]] TwoSamples reflected() const;
  /// Whether that has the same distribution.
  [[nodiscard]] bool symmetric() const { return 2 * chosen_ == size() || block_.symmetric(); }

  /// The lengths of the runs of equal scores, lowest first.
  [[nodiscard]] const Counts& runs() const { return runs_; }
  [[nodiscard]] int size() const { return static_cast<int>(sums_.size()) - 1; }
  /// The size of the sample that is summed, which is the smaller.
  [[nodiscard]] int chosen() const { return chosen_; }

  /// Scores are counted from the lowest, in units of their spacing. This is the sum of those from
  /// the `begin`-th lowest, from 0, to before the `end`-th.
  [[nodiscard]] std::int64_t sum(int begin, int end) const { return sums_[end] - sums_[begin]; }
  [[nodiscard]] std::int64_t score(int place) const { return sum(place, place + 1); }
  /// The largest excess that `count` of the values from `begin` to `end` can have.
  [[nodiscard]] std::int64_t range(int begin, int end, int count) const {
    return sum(end - count, end) - sum(begin, begin + count);
  }
  [[nodiscard]] std::int64_t range() const { return range(0, size(), chosen_); }
  [[nodiscard]] double deviation() const;

 private:
  Block block_;
  Counts runs_;
  int chosen_;
  std::vector<std::int64_t> sums_{0};
};

/// A form that is `start + step · excess`, where `step` may be negative.
struct TwoSampleForm {
  TwoSamples samples;
  Coordinate start;
  Coordinate step;
};

/// Empty unless the design is one-way, and the kernel's single form tells just two samples apart.
std::optional<TwoSampleForm> two_sample_form(const Kernel& kernel);
/// For a block with two samples.
TwoSampleForm two_sample_form(const BlockForm& merged);

}  // namespace exactrank::engine
