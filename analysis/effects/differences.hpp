// Order statistics of all the differences between two groups within blocks. The differences are
// never written out, since there can be 10^11 of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "analysis/sample.hpp"

namespace exactrank::analysis {

/// One group's values, block by block, and ascending within each.
struct Column {
  struct Run {
    double value;
    std::int64_t count = 1;
  };
  std::vector<Run> runs{};
  std::vector<std::size_t> ends{};  ///< Each block's runs end at this place.

  [[nodiscard]] std::span<const Run> block(std::size_t b) const {
    return std::span(runs).first(ends[b]).subspan(b == 0 ? 0 : ends[b - 1]);
  }
};

std::vector<Column> columns_of(const Sample& sample);

/// The number of values in some runs.
std::int64_t size_of(std::span<const Column::Run> runs);

/// Of b less a. The columns must outlive it.
class Differences {
 public:
  /// If `walsh`, a is b negated, and each sum of two, or of one with itself, counts once. Those are
  /// twice Walsh's averages.
  Differences(const Column& a, const Column& b, bool walsh = false);

  [[nodiscard]] std::int64_t size() const { return size_; }

  using Pair = std::pair<const Column::Run*, const Column::Run*>;
  /// The runs of a and b that give the `place`-th smallest, counted from 1.
  [[nodiscard]] Pair pair_at(std::int64_t place) const;
  /// That difference, between the decimals as they were written.
  [[nodiscard]] Rational at(std::int64_t place) const;

 private:
  /// How many differences are at most a bound, the largest of those, and the least of the rest.
  struct Cut {
    std::int64_t count = 0;
    Pair below;
    double above;
  };
  [[nodiscard]] Cut cut_at(double bound) const;

  const Column* a_;
  const Column* b_;
  bool walsh_;
  std::int64_t size_ = 0;
  Pair least_{};
  Pair largest_{};
};

}  // namespace exactrank::analysis
