// The summary of a whole allocation, from the group of each observation.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/model/summary.hpp"

namespace exactrank::engine {

/// The group of an observation.
using Label = std::uint16_t;

class Summariser {
 public:
  /// Both outlive it.
  Summariser(const Layout& layout, const SummarySpec& spec);

  void clear();

  /// Adds one of the layout's blocks, whose i-th lowest value goes to group `labels[i]`.
  void add(std::size_t block, std::span<const Label> labels) {
    if (spec_->kind == SummaryKind::placements) return place(layout_->blocks[block], labels);
    if (spec_->kind != SummaryKind::rank_sums) return add_pairs(block, labels);
    Coordinate* sums = &summary_[spec_->parts.empty() ? 0 : spec_->parts[block] * groups_];
    const Coordinate* scores = scores_[block].data();
    for (std::size_t i = 0; i < labels.size(); ++i) sums[labels[i]] += scores[i];
  }

  /// Of the blocks added since `clear`.
  Summary finish();

 private:
  void place(const Block& block, std::span<const Label> labels);
  void add_pairs(std::size_t block, std::span<const Label> labels);
  void add_run(std::span<const Label> members);

  const Layout* layout_;
  const SummarySpec* spec_;
  std::size_t groups_;
  bool pair_ties_;
  std::vector<std::vector<Coordinate>> scores_;
  std::vector<Coordinate> summary_;
  std::vector<Coordinate> exceeds_;   ///< [v][u]: the pairs in which v's value is above u's
  std::vector<Coordinate> below_;     ///< each group's values so far in the block
  std::vector<Coordinate> in_run_;    ///< and in the run
  std::vector<Coordinate> own_ties_;  ///< each group's tie correction by itself
  std::vector<Label> present_;
};

}  // namespace exactrank::engine
