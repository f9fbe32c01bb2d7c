// The feasible vectors of rank sums for given group counts, laid out in rows without gaps.
//
// Scores are shifted and scaled to 0, 1, 2, …. A vector s is feasible when every set of groups has
// at least the sum of as many lowest scores. Groups with equal counts are exchangeable, so only
// vectors that ascend among them are kept. A row fixes the middle groups' sums (its prefix); along
// it the last group's sum rises and the first group's falls.
// docs/internals/algorithms.md draws one, with its mirror image and its border.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/model/summary.hpp"

namespace exactrank::engine {

inline constexpr std::size_t most_dense_groups = 12;
using Sums = std::array<int, most_dense_groups>;

/// What is made of the symmetry that reverses the ranks.
enum class Mirror {
  none,
  /// Keep the vectors in which one middle group, whose count no other has, is at most its mean.
  halve,
  /// With all counts equal, a row's mirror image is a row: let the two share their cells.
  alias,
};

class Region {
 public:
  enum class Image : std::uint8_t {
    none,      ///< the row stands for itself
    implied,   ///< and for its mirror image
    borrowed,  ///< its cells belong to its mirror image
  };

  struct Row {
    std::size_t offset;  ///< of its first cell
    int first;           ///< the last group's sum there
    int length;
  };

  /// `counts` ascend, and `lowest[m]` is the sum of the m lowest scores. With `slack`, the first
  /// and last groups may be that far out of order: a border around the sorted vectors. With
  /// `ball`, only the vectors whose Σ (s_j − mean_j)²/count_j is at most that, to rounding.
  Region(Counts counts, std::vector<int> lowest, Mirror mirror, int slack = 0,
         double ball = HUGE_VAL);

  [[nodiscard]] const Counts& counts() const { return counts_; }
  [[nodiscard]] const std::vector<int>& lowest() const { return lowest_; }
  [[nodiscard]] std::size_t groups() const { return counts_.size(); }
  [[nodiscard]] std::size_t cells() const { return cells_; }
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] Image image(std::size_t row) const { return images_[row]; }
  /// The vector at a row's first cell.
  [[nodiscard]] Sums start(std::size_t row) const;

  /// The position of the group that `Mirror::halve` bounds, or 0.
  [[nodiscard]] std::size_t halved() const { return halved_; }
  /// The sum of a group with this count, plus its sum in the mirror image.
  [[nodiscard]] int mirror_sum(int count) const { return count * mirror_score_; }

  /// The row with this prefix of `depth` = groups − 2 sums; null or empty if there is none.
  [[nodiscard]] const Row* find(const int* prefix, std::size_t depth) const {
    std::uint32_t at = 0;
    for (std::size_t i = 0; i < depth; ++i) {
      const Branch& branch = branches_[i][at];
      const auto child = static_cast<std::uint32_t>(prefix[i] - branch.first);
      if (child >= branch.count) return nullptr;
      at = branch.children + child;
    }
    return &rows_[at];
  }

  /// Row indices, from 0 to the number of rows, that cut the region into pieces of about this size.
  [[nodiscard]] std::vector<std::size_t> cuts(std::size_t cells_in_piece) const;

 private:
  /// A node of the trie of prefixes: the next sum takes `count` values from `first` on.
  struct Branch {
    int first;
    std::uint32_t count;
    std::uint32_t children;
  };
  struct Builder;

  void assign_cells(Mirror mirror);

  Counts counts_;
  std::vector<int> lowest_;
  int mirror_score_ = 0;
  std::size_t halved_ = 0;
  std::size_t cells_ = 0;
  std::array<std::vector<Branch>, most_dense_groups - 2> branches_;
  std::vector<Row> rows_;
  std::vector<int> prefixes_;
  std::vector<Image> images_;
};

/// How many vectors a sorted one stands for.
std::uint64_t rearrangements(const Counts& counts, const Sums& sums);

/// A region with its counts. A cell counts the allocations that give exactly its vector.
struct Grid {
  const Region* region;
  const std::uint64_t* words;
  std::size_t digits;
};

}  // namespace exactrank::engine
