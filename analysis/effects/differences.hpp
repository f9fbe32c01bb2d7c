// Order statistics of all the differences between two groups within blocks. The differences are
// never written out, since there can be 10^11 of them.
#pragma once

#include <algorithm>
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

/// Of b less a. Each has its block's weight, which is van Elteren's, and is 1 in the largest block.
/// A place among them is a sum of weights. The columns must outlive it.
class Differences {
 public:
  /// If `walsh`, each block has one value of each, and these are Walsh's averages of the blocks'
  /// differences: of each two, and of each with itself.
  Differences(const Column& a, const Column& b, bool walsh = false);
  Differences(const Differences&) = delete;
  Differences& operator=(const Differences&) = delete;
  ~Differences() = default;

  [[nodiscard]] double size() const { return size_; }
  /// At the true shift, the weight of those below it has this variance.
  [[nodiscard]] double variance() const { return variance_; }
  /// Whether no shift leaves two values tied but for those at which they cross.
  [[nodiscard]] bool untied() const { return untied_; }

  /// Returns the least that reaches this place, between the decimals as they were written.
  [[nodiscard]] Rational at(double place) const { return exact(pair_at(place)); }
  [[nodiscard]] Rational median() const;
  /// Equal differences, with the places of the one before them and of their last.
  struct Tie {
    Rational value;
    double before;
    double last;
  };
  [[nodiscard]] Tie tie_at(double place) const;
  /// A place may be out by its rounding, but by less than this.
  [[nodiscard]] double slack() const { return std::max(1e-7, 0x1p-50 * size_); }

  using Pair = std::pair<const Column::Run*, const Column::Run*>;

 private:
  /// The weight of those that are at most a bound, the largest of them, and the least of the rest.
  struct Cut {
    double weight = 0;
    Pair below;
    double above;
  };
  void take_walsh_sums();
  [[nodiscard]] Cut cut_at(double bound) const;
  [[nodiscard]] Pair pair_at(double place) const;
  [[nodiscard]] Rational exact(Pair pair) const;

  const Column* a_;
  const Column* b_;
  bool walsh_;
  std::vector<double> weights_;
  double size_ = 0;
  double variance_ = 0;
  bool untied_ = true;
  Pair least_{};
  Pair largest_{};
  // Twice Walsh's averages are the differences of these columns, which list the blocks' own.
  Column ascending_;
  Column negated_;
  std::vector<Pair> sources_;
};

}  // namespace exactrank::analysis
