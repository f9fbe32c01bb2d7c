// The summaries of an allocation that kernels can ask for, and how dealing ranks builds them.
//
// All but placements, risk sets and paths derive from the pair differences
//   D(u,v) = #(u's value below v's) − #(v's value below u's) = 2U(u,v) − n_u n_v,
// which are integers with or without ties, and have mean 0. Scores other than ranks serve only for
// rank sums, and for the forms that are linear in those.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/model/fine_scores.hpp"
#include "engine/model/layout.hpp"
#include "engine/model/path.hpp"
#include "engine/model/risk_sets.hpp"

namespace exactrank::engine {

using Coordinate = std::int64_t;
using Summary = std::span<const Coordinate>;

/// Σ_{u<v} weight(u,v) · D(u,v), held as an antisymmetric matrix. A trend needs no matrix.
class Form {
 public:
  explicit Form(std::size_t groups) : groups_(groups), weights_(groups * groups) {}

  /// The form Σ_j weights[j] · (group j's rank sum), with rank sums as in `SummaryKind`.
  static Form of_rank_sums(const Counts& weights);
  /// The trend that `of_rank_sums` would give for these ascending levels.
  static Form of_levels(Counts levels);
  /// The trend in which every weight is 1.
  static Form of_order(std::size_t groups);

  [[nodiscard]] bool is_trend() const { return weights_.empty() && groups_ > 0; }
  [[nodiscard]] const Counts& levels() const { return levels_; }

  void add(std::size_t u, std::size_t v, int weight) {
    weights_[u * groups_ + v] += weight;
    weights_[v * groups_ + u] -= weight;
  }
  int operator()(std::size_t u, std::size_t v) const {
    if (!weights_.empty()) return weights_[u * groups_ + v];
    return levels_.empty() ? static_cast<int>(u < v) - static_cast<int>(v < u)
                           : levels_[v] - levels_[u];
  }
  [[nodiscard]] std::size_t groups() const { return groups_; }

  /// Whether `of_rank_sums` could have made this form, with weights (*this)(0, j).
  [[nodiscard]] bool linear_in_rank_sums() const;
  /// No allocation of ranks to groups of these sizes takes the form further from 0. The second
  /// bound is for any scores.
  [[nodiscard]] Coordinate reach(const Counts& sizes) const;
  [[nodiscard]] Coordinate reach(const Layout& layout) const;
  /// What the form gains when the lowest `dealt` of the `remaining` values are one run.
  [[nodiscard]] Coordinate gain(std::span<const int> dealt, std::span<const int> remaining) const;

  bool operator==(const Form&) const = default;

 private:
  std::size_t groups_;
  std::vector<int> weights_;
  Counts levels_;
};

enum class SummaryKind {
  /// For each part and each group, the sum of its scores. That is called its rank sum, whatever the
  /// scores are; for ranks, it is twice the usual sum less its mean.
  rank_sums,
  /// The value of each form.
  forms,
  /// D(u,v) for each pair u < v in order; then, if there are ties, each pair's Σ(t³ − t)/6.
  pairs,
  /// For two groups in one block. A value's placement is twice the other group's values above it,
  /// plus those that equal it: the sum of the first group's, then each group's sum of squares.
  placements,
  /// For each group, the limbs of the sum of its fine scores.
  fine_sums,
  /// For times to an event: see risk_sets.hpp.
  risk_sets,
  /// For one block, a sum or a maximum along the path: see path.hpp.
  path,
};

/// The q-binomial coefficient that counts the interleavings of m and n things by inversions.
struct QBinomial {
  int m;
  int n;
};

struct SummarySpec {
  SummaryKind kind = SummaryKind::rank_sums;
  /// For rank sums, the part that each of the layout's blocks adds to. Empty: all add to one.
  std::vector<int> parts{};
  std::vector<Form> forms{};
  /// For one form in an untied one-way design: its generating function's factors, if it has any.
  std::vector<QBinomial> factors{};
  std::shared_ptr<const Limbs> limbs{};  ///< for fine sums
  std::shared_ptr<const RiskSets> risk_sets{};
  std::shared_ptr<const Path> path{};

  /// Returns the only form, if it is a trend.
  [[nodiscard]] const Form* trend() const {
    return forms.size() == 1 && forms.front().is_trend() ? &forms.front() : nullptr;
  }
  [[nodiscard]] std::size_t part_count() const;
};

constexpr std::size_t pair_count(std::size_t groups) { return groups * (groups - 1) / 2; }

/// The place of u < v in the order 0-1, 0-2, …, 1-2, …
constexpr std::size_t pair_index(std::size_t u, std::size_t v, std::size_t groups) {
  return u * (2 * groups - u - 1) / 2 + (v - u - 1);
}

/// (t³ − t)/6
inline Coordinate tie_correction(Coordinate t) { return t * (t - 1) / 2 * (t + 1) / 3; }

/// Adds a run of `first` and `second` values to placements. `above` them lie so many of each group.
inline void add_placements(Coordinate* summary, Coordinate first, Coordinate second,
                           Coordinate first_above, Coordinate second_above) {
  const Coordinate among_second = 2 * second_above + second;
  const Coordinate among_first = 2 * first_above + first;
  summary[0] += first * among_second;
  summary[1] += first * among_second * among_second;
  summary[2] += second * among_first * among_first;
}

/// Adds to a summary as ranks are dealt from the lowest up. A value is credited at once with all
/// its comparisons to values not yet dealt, so what is still to come depends on those alone.
class Dealer {
 public:
  Dealer(const Layout& layout, const SummarySpec& spec);

  [[nodiscard]] std::size_t dimension() const { return dimension_; }

  /// Returns the part of a summary of rank sums that the block adds to.
  Coordinate* rank_sums(Coordinate* summary, std::size_t block) const {
    return summary + first_coordinate_[block];
  }

  /// Deals a run of equal values, `dealt[j]` of them to group j. `remaining` includes the run.
  void deal(Coordinate* summary, std::size_t block, Coordinate score, std::span<const int> dealt,
            std::span<const int> remaining) const;

  /// The same for a run of one.
  void deal_one(Coordinate* summary, std::size_t block, Coordinate score, std::size_t group,
                std::span<const int> remaining) const {
    if (spec_->kind == SummaryKind::rank_sums) {
      summary[first_coordinate_[block] + group] += score;
    } else if (spec_->kind == SummaryKind::fine_sums) {
      add_limbs(summary, group, spec_->limbs->of_run(block, score), 1);
    } else if (spec_->kind == SummaryKind::risk_sets || spec_->kind == SummaryKind::path) {
      deal_as_run(summary, block, score, group, remaining);
    } else {
      deal_one_to_pairs(summary, group, remaining);
    }
  }

  /// Writes the summary of a whole allocation, from those of its start and of its ending.
  void join(Summary start, const Coordinate* ending, Coordinate* whole) const {
    for (std::size_t i = 0; i < dimension_; ++i) whole[i] = start[i] + ending[i];
    if (is_maximum_) whole[0] = std::max(start[0], ending[0]);
  }

  /// Gives one group all of a block's runs from the one with the score `lowest`. Their scores and
  /// tie corrections sum as given.
  void deal_rest(Coordinate* summary, std::size_t block, Coordinate lowest, Coordinate scores,
                 Coordinate ties, std::size_t group) const;

 private:
  static void add_limbs(Coordinate* summary, std::size_t group, std::span<const Coordinate> limbs,
                        int times) {
    for (std::size_t i = 0; i < limbs.size(); ++i)
      summary[group * limbs.size() + i] += times * limbs[i];
  }
  void deal_as_run(Coordinate* summary, std::size_t block, Coordinate score, std::size_t group,
                   std::span<const int> remaining) const;
  void deal_one_to_pairs(Coordinate* summary, std::size_t group,
                         std::span<const int> remaining) const;

  const SummarySpec* spec_;
  std::size_t groups_;
  std::size_t dimension_ = 0;
  bool pair_ties_ = false;
  bool is_maximum_ = false;
  std::vector<std::size_t> first_coordinate_;
  Counts lone_one_;  ///< Each window on this is a run of one, dealt to some group.
};

}  // namespace exactrank::engine
