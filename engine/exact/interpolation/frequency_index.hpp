// Numbering the vectors of frequencies that a symmetric function needs.
//
// The first group's frequency is 0. Position i is that of the i-th group from the last, and among
// groups of one size the frequencies ascend. Vectors are in colexicographic order, so the tables
// for all positions also number the shorter vectors that are left as the transform takes the last
// away.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/exact/interpolation/scheme.hpp"

namespace exactrank::engine {

class FrequencyIndex {
 public:
  /// Of the vectors whose sum is a multiple of `modulus`.
  FrequencyIndex(const Scheme& scheme, int modulus);

  [[nodiscard]] int period() const { return period_; }
  [[nodiscard]] int modulus() const { return modulus_; }
  /// The first position of this one's class.
  [[nodiscard]] int class_start(int position) const { return class_starts_[position]; }

  [[nodiscard]] std::size_t size(int positions) const { return terms(positions - 1, 0)[period_]; }
  /// By frequency: a position's term in the number, where the frequencies up to it have this sum.
  [[nodiscard]] const std::size_t* terms(int position, int sum) const {
    return &terms_[static_cast<std::size_t>(position * modulus_ + remainders_[sum]) *
                   (period_ + 1)];
  }
  [[nodiscard]] int remainder(int sum) const { return remainders_[sum]; }

  [[nodiscard]] Sums vector_at(std::size_t number, int positions) const;
  /// The largest frequency that a position may have, given the later ones.
  [[nodiscard]] int most(const Sums& vector, int position, int positions) const {
    return position + 1 < positions && class_starts_[position + 1] <= position
               ? vector[position + 1]
               : period_ - 1;
  }
  /// To the next vector, whatever its sum, with `first` as the lowest position that may rise.
  void advance(Sums& vector, int first, int positions) const {
    int position = 0;
    for (; position < positions &&
           (position < first || vector[position] == most(vector, position, positions));
         ++position)
      vector[position] = 0;
    if (position < positions) ++vector[position];
  }

 private:
  int period_;
  int modulus_;
  std::vector<int> class_starts_;
  std::vector<int> remainders_;
  std::vector<std::size_t> terms_;
};

}  // namespace exactrank::engine
