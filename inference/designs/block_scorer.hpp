// Makes a design's blocks in turn, with the scores of its statistic.
#pragma once

#include <cstddef>
#include <optional>

#include "exactrank/design.hpp"
#include "kernels/definition.hpp"

namespace exactrank::inference {

class BlockScorer {
 public:
  /// Throws `InvalidInput` if the design has values or censored times that the statistic does not
  /// take, or lacks them. If `negated`, the blocks are those of the negated data.
  BlockScorer(const kernels::Definition& definition, const Design& design, bool negated);

  /// Whether blocks of the same sizes and ties may differ.
  [[nodiscard]] bool reads_runs() const {
    return !design_->values.empty() || !design_->censored.empty();
  }
  engine::Block next(engine::Counts sizes, engine::Counts ties);
  /// Throws `InvalidInput` unless the design's lists had an entry for each run.
  void finish() const;

 private:
  kernels::ScoreRule rule_;
  kernels::EventWeight event_weight_;
  std::optional<bool>
      timed_;  ///< It is found at the first block, when the sizes have been checked.
  const Design* design_;
  bool negated_;
  std::size_t runs_ = 0;
};

}  // namespace exactrank::inference
