// Scores that are too fine for a machine word, such as normal scores. Sums of them are held in
// limbs, without carries, so that they are still vectors of words that add.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/model/layout.hpp"

namespace exactrank::engine {

/// The scores of every block's runs, fine or not, over one divisor. Weights are left out.
struct CommonScores {
  explicit CommonScores(const Layout& layout);

  std::vector<std::vector<BigInt>> blocks;
  BigInt divisor = 1;
};

/// Returns how far any score may be from the number that it stands for; 0 if none was rounded.
double score_error(const Layout& layout);

class Limbs {
 public:
  /// So many bits can be summed over the largest design in a word.
  static constexpr int bits = 38;

  explicit Limbs(const CommonScores& scores, const Layout& layout);

  /// The number of limbs in a score. The lowest comes first.
  [[nodiscard]] std::size_t size() const { return size_; }
  /// These find a run by the score that the layout lists for it.
  [[nodiscard]] std::span<const std::int64_t> of_run(std::size_t block, std::int64_t listed) const {
    return std::span(blocks_[block].own).subspan(size_ * place_of(block, listed), size_);
  }
  /// Returns the sum over that run's values and all the higher ones of its block.
  [[nodiscard]] std::span<const std::int64_t> from_run(std::size_t block,
                                                       std::int64_t listed) const {
    return std::span(blocks_[block].rest).subspan(size_ * place_of(block, listed), size_);
  }

 private:
  struct Table {
    std::vector<std::int64_t> listed;
    std::vector<std::int64_t> own;
    std::vector<std::int64_t> rest;
  };

  [[nodiscard]] std::size_t place_of(std::size_t block, std::int64_t listed) const {
    const std::vector<std::int64_t>& all = blocks_[block].listed;
    return std::ranges::lower_bound(all, listed) - all.begin();
  }

  std::size_t size_ = 1;
  std::vector<Table> blocks_;
};

/// A layout that lists fine scores without the last `shift` bits of their numerators. Doubles then
/// hold every sum of them exactly, and simulations turn to the limbs only for close calls.
struct RoundedLayout {
  RoundedLayout(Layout fine, const CommonScores& scores);

  Layout layout;
  unsigned shift = 0;
  double error = 1;  ///< No listed score is further from the true one, in its own units.
};

}  // namespace exactrank::engine
