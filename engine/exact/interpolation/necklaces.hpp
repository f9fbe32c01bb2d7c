// Numbering vectors of frequencies up to a shift, where all the groups are alike.
//
// Adding c to the frequencies of m groups only multiplies a generating function by ω^(c·T), where T
// is what their sums total. So only the gaps between the frequencies matter, in their order round
// the circle: a necklace. It is held as the ascending vector that starts from 0 just after a widest
// gap. That leaves about 1 in m of the vectors that `FrequencyIndex` numbers.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/exact/shared/rank_sums/region.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

class Necklaces {
 public:
  /// A shift then fits a byte.
  static constexpr int largest_period = 256;

  /// Of the vectors whose sum is a multiple of `modulus`, which divides `groups`. For two groups it
  /// has every vector that starts from 0, as the last step of a transform needs.
  Necklaces(int period, int groups, int modulus);

  [[nodiscard]] int period() const { return period_; }
  [[nodiscard]] int groups() const { return groups_; }
  [[nodiscard]] int modulus() const { return modulus_; }
  [[nodiscard]] std::size_t size() const { return groups_ == 2 ? period_ : starts_.back(); }
  [[nodiscard]] Sums vector_at(std::size_t number) const;

  /// `circle` has the frequencies in ascending order, and then again a period higher. This numbers
  /// them as shifted to start from the one at `first`, which must follow a widest gap.
  [[nodiscard]] std::uint32_t number(const int* circle, int first, int groups) const {
    const int* own = circle + first;
    const int widest = period_ - (own[groups - 1] - own[0]);
    std::uint32_t number = starts_[widest];
    for (int i = groups - 2, sum = 0; i > 0; --i) {
      const int next = own[i + 1] - own[0];
      const std::uint32_t* below = counts_below(widest, i, remainders_[sum += next]);
      number += below[own[i] - own[0]] - below[std::max(0, next - widest)];
    }
    return number;
  }

 private:
  /// For each frequency: the ways to fill the positions from 1 to this with less there, and with no
  /// gap above the widest, where the later frequencies' sum has this remainder.
  [[nodiscard]] const std::uint32_t* counts_below(int widest, int position, int remainder) const {
    return &counts_[static_cast<std::size_t>((widest * groups_ + position) * modulus_ + remainder) *
                    (period_ + 1)];
  }

  int period_;
  int groups_;
  int modulus_;
  std::vector<int> remainders_;
  std::vector<std::uint32_t> counts_;
  std::vector<std::uint32_t> starts_;  ///< The vectors with each widest gap begin here.
};

/// Where a tile finds its values: for each row and lane, the necklace that has the row's frequency
/// beside the lane's vector, and the shift from it.
class NecklaceSources {
 public:
  static constexpr std::size_t lanes = 32;
  struct Row {
    std::array<std::uint32_t, lanes> numbers;
    std::array<std::uint8_t, lanes> shifts;
  };

  /// Both must outlive it. The child has one group fewer. If they take at most `most_words`, all
  /// the sources are found now; otherwise each tile's are found when it is gathered.
  NecklaceSources(const Necklaces& parent, const Necklaces& child, double most_words,
                  const Context& context);

  [[nodiscard]] int step() const { return parent_->modulus(); }
  /// Returns the rows of the tile whose first lane is `first`, which may be put in the `spare`. If
  /// the step is above 1, it writes the lanes' least frequencies too.
  const Row* rows(std::size_t first, std::vector<Row>& spare,
                  std::array<int, lanes>& remainders) const;

 private:
  void find(std::size_t first, Row* rows, std::array<int, lanes>& remainders) const;

  const Necklaces* parent_;
  const Necklaces* child_;
  Buffer stored_;
};

}  // namespace exactrank::engine
