// Dealing the runs of one block walks a path through the lattice of the groups' counts. At each
// step every group has a term, which depends on what it is dealt and on what it had before. A
// statistic of the path is the sum of the terms, or the largest.
//
// Terms are whole numbers of one unit. If no unit suits them all they are rounded, in such a way
// that equal statistics keep equal sums, and a count is given only if the rounding cannot matter.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/arithmetic/words.hpp"
#include "engine/model/layout.hpp"

namespace exactrank::engine {

class Path {
 public:
  /// A group's excess is N times its count, less what its size would lead one to expect. It is
  /// taken of this many times the run's own values, and of so many times those below.
  struct Excess {
    int in_run;
    int below;
  };
  struct Fraction {
    std::int64_t above;
    std::int64_t below;
  };

  /// The terms are ln n! of each cell's count n, or else n·ln n.
  static Path of_logarithms(const Block& block, bool of_factorials);
  /// The terms are the squared excesses, times their run's weight and over their group's size.
  /// Their sum must be at most `highest`.
  static Path of_squares(const Block& block, Excess excess, std::span<const Fraction> run_weights,
                         double highest);
  /// The statistic is the largest excess up to the end of a run, in any group from `first_group`.
  static Path of_largest(const Block& block, std::size_t first_group);

  [[nodiscard]] const Counts& sizes() const { return sizes_; }
  [[nodiscard]] const Counts& lengths() const { return lengths_; }
  [[nodiscard]] bool is_maximum() const { return kind_ == Kind::largest; }
  /// Each term is then a convex function of one cell's count, so the order of the runs does not
  /// matter, and runs and groups can trade places.
  [[nodiscard]] bool of_cells() const { return excess_.below == 0; }
  /// That function is then the same in all cells.
  [[nodiscard]] bool has_like_cells() const { return kind_ == Kind::logarithms; }

  /// No term is negative.
  [[nodiscard]] SignedWide term(std::size_t run, std::size_t group, int dealt, int before) const {
    if (kind_ == Kind::logarithms) return of_count_[dealt];
    if (kind_ == Kind::largest || whole_weights_.empty())
      return static_cast<SignedWide>(near_term(run, group, dealt, before));
    const auto excess = static_cast<std::int64_t>(excess_in(run, group)(dealt, before));
    return whole_weights_[run] * whole_weights_[lengths_.size() + group] * excess * excess;
  }
  [[nodiscard]] double near_term(std::size_t run, std::size_t group, int dealt, int before) const {
    double own = 0;
    with_near_term(run, group, [&](const auto& term) { own = term(dealt, before); });
    return own;
  }
  /// Hands on the term as a function without branches, which a loop can vectorise.
  template <class Use>
  void with_near_term(std::size_t run, std::size_t group, const Use& use) const {
    if (kind_ == Kind::logarithms)
      return use(
          [table = near_of_count_.data()](int dealt, int /*before*/) { return table[dealt]; });
    const double weight = weights_[run] * weights_[lengths_.size() + group];
    use([weight, excess = excess_in(run, group), squared = kind_ == Kind::squares](int dealt,
                                                                                   int before) {
      const double own = excess(dealt, before);
      return weight * own * (squared ? own : own > 0 ? 1 : 0);
    });
  }
  /// A natural logarithm is scaled by this.
  [[nodiscard]] double near_logarithm_unit() const { return std::ldexp(1, fraction_bits_); }

  /// Two sums that differ by no more than this, and are not equal, may be in either order.
  [[nodiscard]] SignedWide doubt(SignedWide sum) const;
  /// Returns Σ n·ln n in the unit, rounded as the terms are.
  [[nodiscard]] SignedWide sum_of_logarithms(const Counts& counts) const;

  /// A summary holds the high and the low bits of the terms apart, so that two can be added without
  /// carries.
  static constexpr std::size_t dimension = 2;
  void deal(std::int64_t* summary, std::size_t run, std::span<const int> dealt,
            std::span<const int> remaining) const;
  /// Gives one group all the runs from this one on.
  void deal_rest(std::int64_t* summary, std::size_t run, std::size_t group) const;
  [[nodiscard]] SignedWide total_of(const std::int64_t* summary) const {
    return (SignedWide{summary[0]} << low_bits()) + summary[1];
  }
  void write(SignedWide total, std::int64_t* summary) const;
  [[nodiscard]] std::size_t run_of(std::int64_t score) const;

  /// Makes the statistic `factor` times what it was, plus `shift`.
  void transform(const Rational& factor, const Rational& shift = 0);
  [[nodiscard]] Rational value_of(SignedWide total) const { return unit_ * BigInt(total) + zero_; }
  [[nodiscard]] double near_value(double total) const { return near_unit_ * total + near_zero_; }
  /// Returns the least total whose value is at least x, or else one that no path reaches.
  [[nodiscard]] SignedWide least_reaching(const Value& x) const;

 private:
  enum class Kind { logarithms, squares, largest };

  Path(const Block& block, Kind kind, Excess excess);

  /// It gives whole numbers below 2^53.
  struct Linear {
    double per_dealt;
    double per_before;
    double expected;

    double operator()(int dealt, int before) const {
      return per_dealt * dealt + per_before * before - expected;
    }
  };
  [[nodiscard]] Linear excess_in(std::size_t run, std::size_t group) const {
    return {1.0 * below_.back() * excess_.in_run, 1.0 * below_.back() * excess_.below,
            1.0 * sizes_[group] * (excess_.in_run * lengths_[run] + excess_.below * below_[run])};
  }
  static constexpr int total_bits = 122;
  /// A largest term fits in the first word.
  [[nodiscard]] int low_bits() const { return is_maximum() ? 0 : total_bits / 2; }
  void add(std::int64_t* summary, SignedWide term) const;

  Kind kind_;
  Excess excess_;
  Counts sizes_;
  Counts lengths_;
  Counts below_{0};  ///< So many values lie below each run, and below the end.
  int fraction_bits_ = 0;
  std::vector<SignedWide> of_count_;
  std::vector<double> near_of_count_;
  std::vector<double> weights_;  ///< The runs' come first, and then the groups'.
  std::vector<SignedWide> whole_weights_;
  Rational unit_ = 1;
  Rational zero_ = 0;
  double near_unit_ = 1;
  double near_zero_ = 0;
};

}  // namespace exactrank::engine
