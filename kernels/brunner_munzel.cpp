// With the placements' sums P_j and sums of squares Q_j (see summary.hpp), and D = P_1 − n₁n₂,
//   W = D / √(Σ_j (n_j Q_j − P_j²)/(n_j − 1))
// (Brunner and Munzel, 2000). Its permutation test is Neubert and Brunner's (2007).
#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <string_view>

#include "engine/arithmetic/words.hpp"
#include "exactrank/errors.hpp"
#include "kernels/definition.hpp"

namespace exactrank::kernels {
namespace {

using engine::SignedWide;

/// n_j Q_j − P_j², for each group.
std::array<SignedWide, 2> spreads_of(const Counts& sizes, const Coordinate* summary) {
  const SignedWide first = summary[0];
  const SignedWide second = 2 * SignedWide{sizes[0]} * sizes[1] - first;
  return {SignedWide{sizes[0]} * summary[1] - first * first,
          SignedWide{sizes[1]} * summary[2] - second * second};
}

/// Satterthwaite's, for a sum of the two groups' variances.
double welch_df(const Counts& sizes, double first, double second) {
  return std::pow(first + second, 2) /
         (first * first / (sizes[0] - 1) + second * second / (sizes[1] - 1));
}

/// Under the null hypothesis, each group's variance is in proportion to the other's size.
double null_df(const Counts& sizes) { return welch_df(sizes, sizes[1], sizes[0]); }

/// Only a weighted sum of the two Q matters, so the key has as much as it can of it in the first.
class BrunnerMunzelKernel final : public RankKernel {
 public:
  explicit BrunnerMunzelKernel(const CheckedDesign& design)
      : RankKernel(design.layout),
        sizes_(design.sizes()),
        folded_(design.folded),
        pairs_(Coordinate{sizes_[0]} * sizes_[1]),
        first_weight_(pairs_ - sizes_[0]),
        second_weight_(pairs_ - sizes_[1]) {
    if (12.0 * static_cast<double>(pairs_) * std::ranges::max(sizes_) >= 0x1p63)
      throw LimitExceeded("brunner-munzel takes at most about 900,000 observations in each group");
    const Coordinate common = std::gcd(first_weight_, second_weight_);
    first_weight_ /= common;
    second_weight_ /= common;
    traits_.summary.kind = engine::SummaryKind::placements;
    traits_.saturation = static_cast<double>(layout().observations() - 2);
    if (folded_) traits_.leads = engine::Leads::either_side(static_cast<double>(pairs_), 0);
    traits_.key_size = 3;
    traits_.key_operations = 12;
    // The sum takes n₁n₂ values. Given that, one group's squares take about n₁n₂N/30, and given
    // both, the other's take fewer than half the square of the smaller size. Ties make each step
    // finer.
    traits_.key_count = 1000 + std::pow(static_cast<double>(pairs_) * std::ranges::min(sizes_), 2) *
                                   static_cast<double>(layout().observations()) / 60 *
                                   (layout().tied() ? 32 : 1);
    traits_.highest = std::sqrt(*traits_.saturation);
    traits_.lowest = folded_ ? 0 : -traits_.highest;
  }

  void forget(std::span<Coordinate> summary, std::span<const int> /*remaining*/) const override {
    const Coordinate moved = summary[2] / first_weight_;
    summary[1] += moved * second_weight_;
    summary[2] -= moved * first_weight_;
  }

  void key(Summary summary, Coordinate* key) const override {
    std::ranges::copy(summary, key);
    forget({key, summary.size()}, {});
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    const BigInt difference = difference_in(key);
    return signed_root_ratio(difference.sign(), difference * difference * df_product(),
                             BigInt(variance_in(key)));
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    const auto divisor = static_cast<double>(df_product());
    const double saturation = traits_.saturation.value_or(1);
    for (std::size_t i = 0; i < count; ++i, keys += 3) {
      const auto d = static_cast<double>(difference_in(keys));
      values[i] =
          d == 0 ? 0
                 : d / std::sqrt(engine::to_near(variance_in(keys)) / divisor + d * d / saturation);
    }
  }

  [[nodiscard]] Value signed_value(Summary summary) const override {
    return value_of(summary) * (folded_ && summary[0] < pairs_ ? -1 : 1);
  }

  [[nodiscard]] std::optional<Rational> centre() const override { return 0; }

  [[nodiscard]] std::optional<double> observed_df(Summary summary) const override {
    const auto [first, second] = spreads_of(sizes_, summary.data());
    if (first + second == 0) return null_df(sizes_);
    return welch_df(sizes_, engine::to_near(first) / (sizes_[0] - 1),
                    engine::to_near(second) / (sizes_[1] - 1));
  }

 private:
  [[nodiscard]] Coordinate df_product() const { return pairs_ - sizes_[0] - sizes_[1] + 1; }
  [[nodiscard]] Coordinate difference_in(const Coordinate* key) const {
    return folded_ ? std::abs(key[0] - pairs_) : key[0] - pairs_;
  }
  /// Times `df_product`.
  [[nodiscard]] SignedWide variance_in(const Coordinate* key) const {
    const auto [first, second] = spreads_of(sizes_, key);
    return first * (sizes_[1] - 1) + second * (sizes_[0] - 1);
  }

  Counts sizes_;
  bool folded_;
  Coordinate pairs_;
  Coordinate first_weight_;
  Coordinate second_weight_;
};

}  // namespace

Definition brunner_munzel() {
  const Definition unstudentized = mann_whitney();
  return {
      .info = {.name = "brunner-munzel",
               .title = "Brunner-Munzel",
               .symbol = "W",
               .purpose = "Does one of two groups tend higher, if their spreads differ?",
               .shape = Shape::two_groups,
               .alternatives = unstudentized.info.alternatives,
               .falls = true,
               .definition = "W is the second group's Mann-Whitney count less its mean, over a "
                             "standard error from the values' placements."},
      .hypotheses = unstudentized.hypotheses,
      .needs = [](const CheckedDesign& design) -> std::string_view {
        return std::ranges::min(design.sizes()) > 1
                   ? ""
                   : "at least two observations in each group, to estimate its variance";
      },
      .kernel = [](const CheckedDesign& design) -> KernelPointer {
        return std::make_shared<BrunnerMunzelKernel>(design);
      },
      .law =
          [](const CheckedDesign& design) {
            return laws::student_law(design.df.value_or(null_df(design.sizes())), design.folded);
          },

  };
}

}  // namespace exactrank::kernels
