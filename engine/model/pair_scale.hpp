// Statistics that are the largest, over the pairs of groups, of a standardised difference
//   W = D / √variance(T),
// where D is the pair's difference and T its tie correction (see summary.hpp). The kernel gives the
// variance. It must fall linearly with T, and is 0 only where D is; W is then 0.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <vector>

#include "engine/model/summary.hpp"

namespace exactrank::engine {

class PairScale {
 public:
  PairScale(Coordinate first_size, Coordinate second_size) : reach_(first_size * second_size) {}
  PairScale(const PairScale&) = delete;
  PairScale& operator=(const PairScale&) = delete;
  virtual ~PairScale() = default;

  [[nodiscard]] virtual Rational variance(Coordinate ties) const = 0;
  /// Its root, to a few units in the last place.
  [[nodiscard]] virtual double deviation(Coordinate ties) const = 0;

  /// n_u n_v, which bounds |D|.
  [[nodiscard]] Coordinate reach() const { return reach_; }

  [[nodiscard]] Value value(Coordinate difference, Coordinate ties) const {
    return difference == 0 ? Value() : Value::root(difference, 1 / variance(ties));
  }

  [[nodiscard]] double approximate(Coordinate difference, Coordinate ties) const {
    return difference == 0 ? 0 : static_cast<double>(difference) / deviation(ties);
  }

  /// W·|W|, which is rational and orders as W does.
  [[nodiscard]] Rational signed_square(Coordinate difference, Coordinate ties) const {
    return difference == 0 ? Rational(0)
                           : BigInt(difference) * std::abs(difference) / variance(ties);
  }

 private:
  Coordinate reach_;
};

struct PairMaximum {
  bool two_sided = false;  ///< the maximum is of |W|
  double deviation = 1;    ///< of each W under the null hypothesis
  /// Only the pairs with the first group are compared. They come first in `pair_index`.
  bool against_control = false;
  /// For each of those compared, by `pair_index`. Pairs with the same two sizes share a scale.
  std::vector<std::shared_ptr<const PairScale>> scales{};

  /// Calls `visit(u, v)` for the pairs that are compared, in order.
  template <class Visit>
  void for_each_pair(std::size_t groups, const Visit& visit) const {
    for (std::size_t u = 0; u < (against_control ? 1 : groups); ++u) {
      for (std::size_t v = u + 1; v < groups; ++v) visit(u, v);
    }
  }
};

}  // namespace exactrank::engine
