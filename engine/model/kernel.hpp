// All that the engine knows about a statistic.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "engine/model/pair_scale.hpp"
#include "engine/model/summary.hpp"

namespace exactrank::engine {

/// Evenly spaced vectors of rank sums: each step moves `step` from one group to another.
struct Line {
  Summary start;
  std::size_t falling;
  std::size_t rising;
  Coordinate step;
  std::size_t length;
};

/// A shape of a statistic of rank sums d_j that bounds and simulations can use.
struct WeightedSums {
  /// `scale` times the largest w_j d_j in one class of groups, less the least in another.
  struct Contrast {
    std::size_t high;
    std::size_t low;
    double scale;
  };

  std::vector<double> weights;  ///< to a few units in the last place
  /// The statistic is the largest of these; if there are none, it is Σ w_j d_j².
  std::vector<Contrast> contrasts{};
  std::vector<std::size_t> classes{};  ///< of each group
  /// If given, the largest contrast x is studentized: it is x/√(R/c), where c is the saturation and
  /// R is this less Σ w_j d_j².
  std::optional<double> total_squares{};
};

/// A statistic on one design. It maps a summary to a key, and a key to an exact value.
/// Equal keys must give equal values; different keys may.
class Kernel {
 public:
  struct Traits {
    SummarySpec summary{};
    /// Groups of one role and one size can trade places without changing the statistic.
    /// Empty: no two can.
    std::vector<int> roles{};
    /// Reversing the ranks leaves the statistic unchanged.
    bool mirror_invariant = false;
    /// Given if the statistic is a maximum over pairs.
    std::optional<PairMaximum> pair_maximum{};
    /// Given if it has such a shape.
    std::optional<WeightedSums> weighted_sums{};
    /// Given for two groups in blocks, if it rises with S or |S|, where S sums the first group's
    /// unweighted rank sum in each block over one more than the block's size: its value at any S.
    std::function<Value(const Rational&)> of_strata{};
    /// It grows as the square of a distance, as a chi-square does.
    bool quadratic = false;
    /// The key is the sum of the rank sums' squares.
    bool keyed_by_squares = false;
    /// For a ratio, which has no bound: the c of `on_scale`.
    std::optional<double> saturation{};

    std::size_t key_size = 1;
    double key_count = HUGE_VAL;  ///< an upper bound on the number of distinct keys
    double key_operations = 3;    ///< the cost of one `key`
    double lowest = 0;            ///< bounds on the values, as `on_scale` gives them
    double highest = 0;
  };

  explicit Kernel(Layout layout) : layout_(std::move(layout)) {}
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  virtual ~Kernel() = default;

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Traits& traits() const { return traits_; }

  virtual void key(Summary summary, Coordinate* key) const = 0;
  [[nodiscard]] virtual Value value(const Coordinate* key) const = 0;

  /// The scale of approximations: x itself, or for a ratio the bounded x/√(1 + x²/c), which is
  /// x/(1 + x/c) if it is quadratic.
  [[nodiscard]] double on_scale(const Value& x) const;
  /// Each key's value on that scale, to within `tolerance()`. This only spares exact comparisons
  /// whose outcome it makes certain.
  virtual void approximate(const Coordinate* keys, std::size_t count, double* values) const = 0;
  [[nodiscard]] double tolerance() const {
    return 0x1p-40 * std::max({std::abs(traits_.lowest), std::abs(traits_.highest), 1.0});
  }

  /// The keys along a line; override it where that beats one `key` at a time.
  virtual void keys_along(const Line& line, Coordinate* keys) const;

  /// Overwrites the parts of an unfinished summary of forms or placements that cannot affect the
  /// value, however the `remaining` values fall, so that more summaries coincide.
  virtual void forget(std::span<Coordinate> /*summary*/, std::span<const int> /*remaining*/) const {
  }

  [[nodiscard]] Value value_of(Summary summary) const;

  /// A label for each group; groups with one label are exchangeable in design and statistic.
  [[nodiscard]] std::vector<int> exchangeable_classes() const;
  /// ln of the number of ways to permute exchangeable groups.
  [[nodiscard]] double log_symmetry() const;

 protected:
  Traits traits_;

 private:
  Layout layout_;
};

}  // namespace exactrank::engine
