// A statistic of two groups rises with the first group's sum of scores, or with that sum's size.
// That is its index, which is a whole number over the scores' common divisor.
#pragma once

#include <algorithm>
#include "engine/model/fine_scores.hpp"
#include "engine/model/kernel.hpp"

namespace exactrank::engine {

class SumOrder {
 public:
  /// The kernel is a squared sum.
  SumOrder(const Kernel& kernel, const CommonScores& scores);

  [[nodiscard]] bool folded() const { return !shape_.takes_sign; }
  /// These two are the extremes of the sum,
  [[nodiscard]] const BigInt& least_sum() const { return least_sum_; }
  [[nodiscard]] const BigInt& largest_sum() const { return largest_sum_; }
  /// and these two bound the index.
  [[nodiscard]] BigInt lowest() const { return folded() ? 0 : least_sum_; }
  [[nodiscard]] BigInt highest() const {
    return folded() ? std::max(largest_sum_, -least_sum_) : largest_sum_;
  }

  [[nodiscard]] Value value(const BigInt& index) const { return shape_.at(index); }
  /// The least index whose value is at least x; `highest() + 1` if there is none.
  [[nodiscard]] BigInt least_reaching(const Value& x) const;

 private:
  SquaredSum shape_;  ///< of the index
  BigInt least_sum_;
  BigInt largest_sum_;
};

}  // namespace exactrank::engine
