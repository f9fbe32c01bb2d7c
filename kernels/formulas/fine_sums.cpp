// Q of fine scores. The key is the limbs of the groups' sums, but for the last group's, which the
// others imply. Floating point counts in the units of the rounded scores that the layout lists.
#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

#include "engine/arithmetic/words.hpp"
#include "engine/model/fine_scores.hpp"
#include "kernels/formulas/covariance.hpp"
#include "kernels/formulas/mean_ranks.hpp"
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {
namespace {

using engine::Limbs;

class FineSumsKernel final : public RankKernel {
 public:
  FineSumsKernel(const CheckedDesign& design, const engine::CommonScores& scores,
                 const engine::RoundedLayout& rounded)
      : RankKernel(rounded.layout), one_sided_(design.one_sided), divisor_(scores.divisor) {
    traits_.summary = {.kind = engine::SummaryKind::fine_sums,
                       .limbs = std::make_shared<Limbs>(scores, layout())};
    for (std::size_t i = 0; i < traits_.summary.limbs->size(); ++i) {
      // A limb that would be subnormal is slow, and adds nothing.
      const int exponent = static_cast<int>(i) * Limbs::bits - static_cast<int>(rounded.shift);
      limb_units_.push_back(exponent < -300 ? 0 : std::ldexp(1.0, exponent));
    }
    const Rational unit(BigInt(1) << rounded.shift, divisor_);
    if (is_sum_of_squares(design)) {
      describe_squares(design, rounded.shift);
    } else {
      inverse_.emplace(design.layout);
      traits_.quadratic_form = {{1}, inverse_->free(), inverse_->near(unit), one_sided_};
      traits_.squared_sum = inverse_->squared_sum(design);
    }
    if (!one_sided_) traits_.roles.assign(design.groups(), 0);
    traits_.quadratic = !one_sided_;
    traits_.key_size = (layout().groups() - 1) * limb_units_.size();
    traits_.key_operations = 4 + 3 * static_cast<double>(traits_.key_size);
    set_bounds(rounded.error, engine::score_error(layout()) == 0
                                  ? 0
                                  : engine::score_error(layout()) / to_double(unit));
  }

  void key(Summary summary, Coordinate* key) const override {
    std::copy_n(summary.begin(), traits_.key_size, key);
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    return value_at(key, one_sided_);
  }
  [[nodiscard]] Value signed_value(Summary summary) const override {
    return value_at(summary.data(), true);
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    std::vector<double> sums(layout().groups());
    for (std::size_t i = 0; i < count; ++i) {
      sums.back() = 0;
      for (std::size_t j = 0; j + 1 < sums.size(); ++j) {
        sums[j] = 0;
        for (const double unit : limb_units_) sums[j] += unit * static_cast<double>(*keys++);
        sums.back() -= sums[j];
      }
      values[i] = std::copysign(near_form(sums), one_sided_ ? sums[0] : 1);
    }
  }

  [[nodiscard]] std::optional<Rational> centre() const override {
    return one_sided_ ? std::optional(Rational(0)) : std::nullopt;
  }

 private:
  void describe_squares(const CheckedDesign& design, unsigned shift) {
    const BigInt multiple = lcm_of(design.sizes());
    factor_ = {design.observations() - 1, multiple * squared_numerators(layout().blocks.front())};
    std::vector<double>& near = traits_.weighted_sums.emplace().weights;
    for (const int size : design.sizes()) {
      weights_.push_back(multiple / size);
      near.push_back(
          engine::ratio(numerator(factor_) * weights_.back() << 2 * shift, denominator(factor_)));
    }
  }

  /// The form has no negative entry, so bounds on the groups' sums, or on their errors, bound it.
  void set_bounds(double listed_error, double true_error) {
    std::vector<double> reach(layout().groups());
    std::vector<double> sizes(layout().groups());
    for (const engine::Block& block : layout().blocks) {
      const double stretch = block.stretch();
      for (std::size_t j = 0; j < reach.size(); ++j) {
        reach[j] += stretch * block.repeat * block.sizes[j] * (block.size() - block.sizes[j]);
        sizes[j] += 1.0 * block.repeat * block.sizes[j];
      }
    }
    const double root_per_error = std::sqrt(near_form(sizes));
    const double slip = 2 * listed_error * root_per_error;
    const double root = std::sqrt(near_form(reach)) + slip;
    traits_.highest = root * root;
    traits_.lowest = one_sided_ ? -traits_.highest : 0;
    traits_.precision += 2 * slip * root / std::max(traits_.highest, 1.0);
    traits_.root_error = true_error * root_per_error;
  }

  [[nodiscard]] double near_form(const std::vector<double>& sums) const {
    double total = 0;
    if (const auto& form = traits_.quadratic_form) {
      for (std::size_t u = 0; u < form->groups.size(); ++u) {
        for (std::size_t v = 0; v < form->groups.size(); ++v)
          total += form->matrix[u][v] * sums[form->groups[u]] * sums[form->groups[v]];
      }
    } else if (const auto& squares = traits_.weighted_sums) {
      for (std::size_t j = 0; j < sums.size(); ++j)
        total += squares->weights[j] * sums[j] * sums[j];
    }
    return total;
  }

  [[nodiscard]] Value value_at(const Coordinate* key, bool with_sign) const {
    std::vector<BigInt> sums;
    for (std::size_t j = 0; j + 1 < layout().groups(); ++j) {
      BigInt& sum = sums.emplace_back();
      for (std::size_t i = limb_units_.size(); i-- > 0;)
        sum = sum * (Coordinate{1} << Limbs::bits) + key[j * limb_units_.size() + i];
    }
    const int sign = with_sign ? sums.front().sign() : 1;
    if (inverse_) {
      std::vector<BigInt> free_sums;
      for (const std::size_t j : inverse_->free()) free_sums.push_back(sums[j]);
      return inverse_->at(free_sums, divisor_) * sign;
    }
    sums.push_back(std::accumulate(sums.begin(), sums.end(), BigInt()));
    BigInt squares;
    for (std::size_t j = 0; j < sums.size(); ++j) squares += weights_[j] * sums[j] * sums[j];
    return factor_ * squares;
  }

  bool one_sided_;
  BigInt divisor_;
  std::vector<double> limb_units_;
  std::optional<InverseCovariance> inverse_;
  Rational factor_;              ///< Without that inverse, Q is this times
  std::vector<BigInt> weights_;  ///< the sum of the squares with these weights.
};

}  // namespace

KernelPointer fine_sums_kernel(const CheckedDesign& design) {
  const engine::CommonScores scores(design.layout);
  return std::make_shared<FineSumsKernel>(design, scores,
                                          engine::RoundedLayout(design.layout, scores));
}

}  // namespace exactrank::kernels
