// What a file in kernels/ says about its statistic.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/model/kernel.hpp"
#include "exactrank/statistic.hpp"
#include "exactrank/test.hpp"
#include "kernels/formulas/scores.hpp"
#include "laws/law.hpp"

namespace exactrank::kernels {

using engine::Coordinate;
using engine::Counts;
using engine::Form;
using engine::Layout;
using engine::Summary;

/// A design that has been checked against its statistic.
struct CheckedDesign {
  Layout layout;
  int peak = 0;
  bool folded = false;  ///< for a two-sided test, count a value as its mirror image above the mean
  bool one_sided = false;
  bool two_sided = false;
  /// Of the design's blocks, in its order, where they are weighted or left out, which is 0.
  Counts block_weights{};
  // For a law that depends on more than the sizes:
  std::optional<double> df{};
  std::vector<double> mean_variances{};  ///< of the groups, up to a factor
  /// For a correlation, the groups are the runs of one variable. It is the second if this is set.
  bool grouped_by_second = false;
  /// A correlation tells apart the units that share a group, which multiplies every count.
  bool units_distinct = false;

  /// In a one-way design, or in each complete block.
  [[nodiscard]] const Counts& sizes() const { return layout.blocks.front().sizes; }
  [[nodiscard]] int groups() const { return static_cast<int>(layout.groups()); }
  [[nodiscard]] BigInt observations() const { return layout.observations(); }
  [[nodiscard]] BigInt blocks() const { return layout.block_count(); }
  /// Σ score² over all observations, which is where ties enter the variances.
  [[nodiscard]] BigInt squared_scores() const { return layout.squared_scores(); }
};

/// A kernel, with what a report on observed data needs beyond its value.
class RankKernel : public engine::Kernel {
 public:
  using Kernel::Kernel;

  /// For comparisons: group b against group a.
  [[nodiscard]] virtual Value pair_value(Summary /*summary*/, std::size_t /*a*/,
                                         std::size_t /*b*/) const {
    return {};
  }
  /// If all groups are ranked together, this returns that value for mean ranks that differ by 1.
  [[nodiscard]] virtual std::optional<double> per_mean_rank(Summary /*summary*/, std::size_t /*a*/,
                                                            std::size_t /*b*/) const {
    return {};
  }
  /// For statistics whose lower tail is a test too: reversing the ranks reflects them about this.
  [[nodiscard]] virtual std::optional<Rational> centre() const { return {}; }
  /// The value with its sign, where a two-sided test has folded the lower half onto the upper.
  [[nodiscard]] virtual Value signed_value(Summary summary) const { return value_of(summary); }
  [[nodiscard]] virtual std::vector<std::size_t> peaks(Summary /*summary*/) const { return {}; }
  /// Returns the large-sample law's degrees of freedom, if the data set them.
  [[nodiscard]] virtual std::optional<double> observed_df(Summary /*summary*/) const { return {}; }
};

using KernelPointer = std::shared_ptr<const RankKernel>;

enum class Procedure { rank_test, pairwise_rank_tests, anova, pooled_comparisons };

/// Which orders of the group sizes share an untied distribution.
enum class SizeOrder { any, control_first, reversible, umbrella };

/// The alternatives, in words.
struct Hypotheses {
  std::string_view two_sided{};
  std::string_view greater{};
  std::string_view less{};

  [[nodiscard]] std::string of(Alternative alternative, TwoSided rule) const {
    const std::string words(
        std::array{two_sided, greater, less}[static_cast<std::size_t>(alternative)]);
    return rule == TwoSided::doubled ? words + " (twice the smaller tail)" : words;
  }
};

struct Definition {
  StatisticInfo info;
  Hypotheses hypotheses;
  Procedure procedure = Procedure::rank_test;
  SizeOrder size_order = SizeOrder::any;
  int most_groups = 1000;
  /// If this is null, the scores are midranks.
  ScoreRule scores = nullptr;
  /// For times, this gives the same sums as the scores do, and their usual variance too.
  EventWeight event_weight = nullptr;
  /// A high score means a small spread.
  bool scores_narrowness = false;
  /// Each block's weight is twice the midrank of its range.
  bool ranks_ranges = false;
  bool estimates_shift = false;
  /// What a test calls its effect size, if the field has a name of its own for it.
  std::string_view effect_name{};
  /// The data may have only two distinct values.
  bool binary = false;
  std::string_view binary_advice = "use friedman";
  /// For pairwise rank tests: the test of each pair, and the usual adjustment.
  Statistic pair_test{};
  Adjustment adjustment = Adjustment::bonferroni;
  /// A pair is said to differ only if this comparison finds so too.
  std::optional<Statistic> confirmed_by{};
  /// A note for every report.
  std::string_view remark{};

  /// What the statistic needs that the design lacks; empty if nothing.
  std::string_view (*needs)(const CheckedDesign&) = nullptr;
  KernelPointer (*kernel)(const CheckedDesign&) = nullptr;
  /// The large-sample law, or the normal-theory one.
  laws::LawPointer (*law)(const CheckedDesign&) = nullptr;
  /// For comparisons that other programs make by adjusting each pair's own p: its law.
  laws::LawPointer (*pair_law)(const CheckedDesign&) = nullptr;
  /// Says so, if for this design `law` only stands in for the true one.
  std::string (*stand_in)(const CheckedDesign&) = nullptr;
  /// Effect sizes and the like, from the observed value.
  std::vector<Measure> (*measures)(const CheckedDesign&, double value) = nullptr;
  /// For a correlation: the standard error of its inverse hyperbolic tangent.
  double (*z_error)(double value, double units) = nullptr;
  /// A conservative p for the pair of the control and group b.
  double (*bonferroni_p)(const CheckedDesign&, std::size_t b, double value) = nullptr;
  /// For pooled comparisons: the statistic, for a difference of one standard error.
  double per_standard_error = 1;

  /// Whether the design must list the values.
  [[nodiscard]] bool scores_values() const { return scores != nullptr && info.needs_values; }
};

/// Comparisons report every pair, so they take fewer groups than tests do.
inline constexpr int most_compared_groups = 200;

Definition definition_of(Statistic statistic);

/// A ratio of two squares, with a sign, as its root. Over 0, it is 0 or infinite; and so it is
/// over less, which only summaries that no allocation has can give.
inline Value signed_root_ratio(int sign, const BigInt& above, const BigInt& below) {
  if (below <= 0) return Value::infinity() * (above == 0 ? 0 : sign);
  return Value::root(sign, Rational(above, below));
}

#define EXACTRANK_STATISTIC(name) Definition name();
#include "exactrank/statistics.def"
#undef EXACTRANK_STATISTIC

}  // namespace exactrank::kernels
