// With L the least common multiple of the blocks' divisors, a block has the whole weight L/divisor.
// Where those weights are too large, the summary has a part for each divisor instead.
#include "kernels/formulas/score_sums.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "kernels/formulas/covariance.hpp"
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {
namespace {

/// How the blocks' divisors enter the summary.
struct Strata {
  explicit Strata(Layout unweighted) : layout(std::move(unweighted)) {
    for (const engine::Block& block : layout.blocks) {
      parts.push_back(
          static_cast<int>(std::ranges::find(divisors, block.divisor) - divisors.begin()));
      if (parts.back() == std::ssize(divisors)) divisors.push_back(block.divisor);
      multiple = lcm(multiple, BigInt(block.divisor));
    }
    const bool too_heavy = multiple * layout.observations() >= BigInt(1) << 30 ||
                           static_cast<double>(multiple) * layout.largest_sum() >= 0x1p53;
    if (divisors.size() > 1 && too_heavy) return;
    for (engine::Block& block : layout.blocks)
      block.weight = static_cast<int>(multiple / block.divisor);
    parts.clear();
    divisors = {static_cast<Coordinate>(multiple)};
  }

  Layout layout;
  Counts parts;
  std::vector<Coordinate> divisors;  ///< There is one for the rank sums of each part.
  BigInt multiple = 1;
};

/// The key is the free groups' rank sums, part by part.
class ScoreSumsKernel final : public RankKernel {
 public:
  ScoreSumsKernel(const CheckedDesign& design, const Layout& scored, const Strata& strata,
                  bool of_ranks)
      : RankKernel(strata.layout),
        one_sided_(design.one_sided),
        divisors_(strata.divisors),
        multiple_(strata.multiple),
        inverse_(scored),
        free_(inverse_.free()),
        near_inverse_(inverse_.near(1)) {
    std::vector<double> reach;  // Each bounds the size of a free group's A.
    for (const std::size_t u : free_) {
      double& own = reach.emplace_back();
      for (const engine::Block& block : layout().blocks)
        own += 1.0 * block.repeat * block.sizes[u] * (block.size() - block.sizes[u]) *
               block.stretch() / static_cast<double>(block.divisor);
    }
    for (const Coordinate divisor : divisors_)
      reciprocals_.push_back(1 / static_cast<double>(divisor));
    traits_.quadratic_form = {reciprocals_, free_, near_inverse_, one_sided_};
    traits_.summary.parts = strata.parts;
    if (!one_sided_) traits_.roles.assign(design.groups(), 0);
    traits_.mirror_invariant = traits_.quadratic = !one_sided_;
    traits_.key_size = std::max<std::size_t>(1, free_.size() * divisors_.size());
    traits_.key_operations =
        static_cast<double>(4 + 2 * traits_.key_size + free_.size() * free_.size());
    traits_.highest = bilinear(near_inverse_, reach.data(), reach.data());  // no entry is negative
    traits_.lowest = one_sided_ ? -traits_.highest : 0;
    traits_.squared_sum = inverse_.squared_sum(design);
    if (traits_.squared_sum) traits_.squared_sum->of_weighted_ranks = of_ranks;
  }

  void key(Summary summary, Coordinate* key) const override {
    *key = 0;
    for (std::size_t part = 0; part < summary.size(); part += layout().groups()) {
      for (const std::size_t j : free_) *key++ = summary[part + j];
    }
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    return value_at(key, one_sided_);
  }

  [[nodiscard]] Value signed_value(Summary summary) const override {
    std::vector<Coordinate> own(traits_.key_size);
    key(summary, own.data());
    return value_at(own.data(), true);
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    std::array<double, most_stratified_groups> sums{};
    for (std::size_t i = 0; i < count; ++i) {
      const Coordinate* key = keys + i * traits_.key_size;
      for (std::size_t j = 0; j < free_.size(); ++j) {
        double sum = 0;
        for (std::size_t part = 0; part < reciprocals_.size(); ++part)
          sum += static_cast<double>(key[part * free_.size() + j]) * reciprocals_[part];
        sums[j] = sum;
      }
      values[i] = std::copysign(bilinear(near_inverse_, sums.data(), sums.data()),
                                one_sided_ ? sums[0] : 1);
    }
  }

  [[nodiscard]] std::optional<Rational> centre() const override {
    return one_sided_ ? std::optional(Rational(0)) : std::nullopt;
  }

 private:
  [[nodiscard]] Value value_at(const Coordinate* key, bool with_sign) const {
    std::vector<BigInt> sums(free_.size());
    for (const Coordinate divisor : divisors_) {
      for (BigInt& sum : sums) sum += multiple_ / divisor * *key++;
    }
    const int sign = with_sign && !sums.empty() ? sums[0].sign() : 1;
    return inverse_.at(sums, multiple_) * sign;
  }

  bool one_sided_;
  std::vector<Coordinate> divisors_;
  std::vector<double> reciprocals_;  ///< These are the divisors'.
  BigInt multiple_;
  InverseCovariance inverse_;
  std::vector<std::size_t> free_;
  Matrix<double> near_inverse_;
};

}  // namespace

bool is_sum_of_squares(const CheckedDesign& design) {
  return design.layout.one_way() && !design.layout.timed() && design.groups() > 2 &&
         std::ranges::min(design.sizes()) > 0;
}

KernelPointer score_sums_kernel(const CheckedDesign& design, const Layout& scored, bool of_ranks) {
  return std::make_shared<ScoreSumsKernel>(design, scored, Strata(scored), of_ranks);
}

laws::LawPointer score_sums_law(const CheckedDesign& design) {
  const double rank = design.df ? *design.df : static_cast<double>(covariance_rank(design.layout));
  if (rank == 0) return laws::normal_law(0, 0, false);
  return design.one_sided ? laws::signed_square_law() : laws::chi_square_law(rank);
}

std::string_view score_sums_need(const CheckedDesign& design) {
  if (design.one_sided && design.groups() > 2) return "exactly two groups for a one-sided test";
  static_assert(most_stratified_groups == 30 && engine::RiskSets::most_groups == 30);
  if (design.groups() <= most_stratified_groups || is_sum_of_squares(design)) return "";
  return design.layout.one_way()
             ? "at most 30 groups for the usual variance; for more, choose the variance permutation"
             : "at most 30 groups in strata";
}

Definition score_test(Definition definition) {
  using enum Alternative;
  definition.info.symbol = "Q";
  definition.info.alternatives = {two_sided, greater, less};
  definition.info.takes_blocks = definition.info.has_one_sided_form = true;
  definition.needs = score_sums_need;
  definition.kernel = [](const CheckedDesign& design) {
    if (design.layout.timed()) return usual_variance_kernel(design);
    if (design.layout.fine()) return fine_sums_kernel(design);
    return is_sum_of_squares(design) ? chi_square_kernel(design, design.observations() - 1)
                                     : score_sums_kernel(design, design.layout, false);
  };
  definition.law = [](const CheckedDesign& design) {
    return is_sum_of_squares(design) ? between_groups_law(design) : score_sums_law(design);
  };
  return definition;
}

}  // namespace exactrank::kernels
