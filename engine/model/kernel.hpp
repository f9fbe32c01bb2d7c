// All that the engine knows about a statistic. It counts allocations by their summary, such as the
// groups' rank sums. The kernel reduces a summary to a key of a few integers, such as Σ d_j², under
// which counts are merged. Only the keys that matter are then turned into exact values.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "engine/model/pair_scale.hpp"

namespace exactrank::engine {

/// Evenly spaced vectors of rank sums: each step moves `step` from one group to another.
struct Line {
  Summary start;
  std::size_t falling;
  std::size_t rising;
  Coordinate step;
  std::size_t length;
};

/// Describes a statistic of the rank sums d_j in floating point, for bounds and simulations.
struct WeightedSums {
  /// `scale` times the largest w_j d_j in one class of groups, less the least in another.
  struct Contrast {
    std::size_t high;
    std::size_t low;
    double scale;
  };

  std::vector<double> weights;  ///< They are right to a few units in the last place.
  /// The statistic is the largest of these; if there are none, it is Σ w_j d_j².
  std::vector<Contrast> contrasts{};
  std::vector<std::size_t> classes{};  ///< Each group is in one of the classes.
  /// If this is given, the statistic is the largest contrast over √(R/c), where c is the kernel's
  /// saturation and R = total_squares − Σ w_j d_j².
  std::optional<double> total_squares{};
};

/// Describes a quadratic form in floating point, for simulations.
struct QuadraticForm {
  /// A group's score is the sum of its rank sums in the parts of the summary, with these weights.
  std::vector<double> part_weights;
  std::vector<std::size_t> groups;          ///< The form is in the scores of these groups,
  std::vector<std::vector<double>> matrix;  ///< and has this symmetric matrix.
  bool takes_sign = false;                  ///< The statistic has the sign of the first score.
};

/// Describes a statistic that is large when one of several coordinates of its summary is: a
/// two-sided one, say. Simulations of far tails look for each way separately.
struct Leads {
  /// This stands for `scale`·(the coordinate − `centre`).
  struct Lead {
    std::size_t coordinate;
    double scale;
    double centre = 0;
  };

  /// Returns the leads of a statistic that grows as its first coordinate leaves `centre`.
  static Leads either_side(double centre, double neutral) {
    return {{{0, 1, centre}, {0, -1, centre}}, neutral};
  }

  std::vector<Lead> all{};  ///< The largest is never below 0.
  double neutral = 0;       ///< The statistic has about this value when all are 0.
};

/// Describes a statistic of two groups: `scale`·A², where A sums the first group's true scores.
struct SquaredSum {
  Rational scale;
  bool takes_sign = false;  ///< The statistic has the sign of A.
  /// The scores are midranks, over one more than their block's size.
  bool of_weighted_ranks = false;

  [[nodiscard]] Value at(const Rational& sum) const {
    return scale * sum * (takes_sign ? abs(sum) : sum);
  }
};

/// A statistic on one design. Different keys may have the same value.
class Kernel {
 public:
  struct Traits {
    SummarySpec summary{};
    /// Groups of one role and one size can trade places without changing the statistic.
    /// If this is empty, no two can.
    std::vector<int> roles{};
    /// Reversing the ranks leaves the statistic unchanged.
    bool mirror_invariant = false;
    /// This is set if the statistic is a maximum over pairs of groups.
    std::optional<PairMaximum> pair_maximum{};
    /// This is set if the statistic can be written in that way.
    std::optional<WeightedSums> weighted_sums{};
    std::optional<QuadraticForm> quadratic_form{};
    /// None of those three shapes needs these.
    Leads leads{};
    std::optional<SquaredSum> squared_sum{};
    /// If the scores were rounded, the statistic's root is within this of its true value.
    double root_error = 0;
    /// If its terms were rounded, two values this close may also be in the wrong order.
    double value_error = 0;
    /// The statistic grows as the square of a distance, as a chi-square does.
    bool quadratic = false;
    /// The key is the sum of the rank sums' squares.
    bool keyed_by_squares = false;
    /// A ratio has no bound, so `on_scale` gives it one, with this constant for c.
    std::optional<double> saturation{};

    std::size_t key_size = 1;
    double key_count = HUGE_VAL;  ///< Costs assume no more distinct keys than this.
    double key_operations = 3;    ///< the cost of one `key`
    double lowest = 0;            ///< bounds on the values, as `on_scale` gives them
    double highest = 0;
    double precision = 0x1p-40;  ///< of the approximations, relative to those bounds
  };

  explicit Kernel(Layout layout) : layout_(std::move(layout)) {}
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  virtual ~Kernel() = default;

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Traits& traits() const { return traits_; }

  virtual void key(Summary summary, Coordinate* key) const = 0;
  [[nodiscard]] virtual Value value(const Coordinate* key) const = 0;

  /// Puts x on the scale of the approximations. That is x itself, except for a ratio, which becomes
  /// x/√(1 + x²/c), or x/(1 + x/c) if it is quadratic.
  [[nodiscard]] double on_scale(const Value& x) const;
  /// Writes each key's value on that scale, to within `tolerance()`. No result depends on these:
  /// they only spare the exact comparisons whose outcome they make certain.
  virtual void approximate(const Coordinate* keys, std::size_t count, double* values) const = 0;
  [[nodiscard]] double tolerance() const {
    return traits_.precision * std::max({std::abs(traits_.lowest), std::abs(traits_.highest), 1.0});
  }

  /// Writes the keys along a line. A kernel overrides this if it can beat one `key` at a time.
  virtual void keys_along(const Line& line, Coordinate* keys) const;

  /// Overwrites the parts of an unfinished summary of forms or placements that cannot affect the
  /// value, however the `remaining` values fall, so that more summaries coincide.
  virtual void forget(std::span<Coordinate> /*summary*/, std::span<const int> /*remaining*/) const {
  }

  [[nodiscard]] Value value_of(Summary summary) const;

  /// Labels the groups, so that those with one label are exchangeable in design and statistic.
  [[nodiscard]] std::vector<int> exchangeable_classes() const;
  /// Returns ln of the number of ways to permute exchangeable groups.
  [[nodiscard]] double log_symmetry() const;

 protected:
  Traits traits_;

 private:
  Layout layout_;
};

}  // namespace exactrank::engine
