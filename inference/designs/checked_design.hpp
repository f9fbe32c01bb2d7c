// Checking a user's design against a statistic.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "exactrank/design.hpp"
#include "inference/designs/block_scorer.hpp"
#include "kernels/definition.hpp"

namespace exactrank::inference {

using kernels::CheckedDesign;
using kernels::Definition;

inline constexpr int most_observations = 20'000'000;

/// Throws `InvalidInput` or `LimitExceeded`. If `negated`, the result is for the negated data.
CheckedDesign check_design(const Definition& definition, const Design& design,
                           bool negated = false);

/// What the check of any kind of design works with.
struct DesignCheck {
  const Definition& definition;
  const Design& design;
  bool negated;
  BlockScorer scorer{definition, design, negated};

  /// Each refuses a statistic that does not take its kind.
  CheckedDesign operator()(const Design::OneWay& kind);
  CheckedDesign operator()(const Design::Complete& kind);
  CheckedDesign operator()(const Design::Incomplete& kind);
  CheckedDesign operator()(const Design::Strata& kind);
  CheckedDesign operator()(const Design::Paired& kind);
  CheckedDesign operator()(const Design::Variables& kind);

  /// Throws `InvalidInput`, which says what the statistic takes, unless the design `fits`.
  void require_kind(bool fits) const;
};

void check_observations(double count);
/// `ties` must be runs of `size` such `things`.
void check_ties(const engine::Counts& ties, std::int64_t size, const std::string& where,
                std::string_view things);
void check_group_count(const Definition& definition, std::int64_t groups);

/// Throws `InvalidInput` unless a chain of shared blocks joins every two treatments.
void check_connected(const std::vector<engine::Block>& blocks, std::size_t groups,
                     const std::vector<std::string>& labels);

}  // namespace exactrank::inference
