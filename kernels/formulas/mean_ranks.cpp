// With L = lcm(c_j), the weights L/c_j make either statistic a multiple of an integer score, which
// is the key. If that could overflow, the key is the summary itself.
#include "kernels/formulas/mean_ranks.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::kernels {
namespace {

struct SumOfSquares {
  template <class Number>
  Number operator()(const std::vector<Number>& weights, const Coordinate* sums) const {
    Number score = 0;
    for (std::size_t j = 0; j < weights.size(); ++j) {
      score += weights[j] * static_cast<Number>(sums[j]) * static_cast<Number>(sums[j]);
    }
    return score;
  }
};

struct LargestDifference {
  Pairs pairs;
  bool two_sided;

  template <class Number>
  Number operator()(const std::vector<Number>& weights, const Coordinate* sums) const {
    const auto mean = [&](std::size_t j) -> Number {
      return weights[j] * static_cast<Number>(sums[j]);
    };
    const Number first = mean(0);
    Number high = mean(1);
    Number low = high;
    for (std::size_t j = 2; j < weights.size(); ++j) {
      high = std::max(high, mean(j));
      low = std::min(low, mean(j));
    }
    if (pairs == Pairs::all) return std::max(high, first) - std::min(low, first);
    return two_sided ? std::max<Number>(high - first, first - low) : high - first;
  }
};

template <class Score>
class WeightedKernel : public RankKernel {
 public:
  /// `bound` is at least the size of the statistic over its factor.
  WeightedKernel(const CheckedDesign& design, Score score, const Rational& factor,
                 const BigInt& bound)
      : RankKernel(design.layout), score_(score) {
    const BigInt multiple = lcm_of(design.sizes());
    scale_ = factor / Rational(multiple);
    near_scale_ = to_double(scale_);
    narrow_ = multiple * (bound + 1) < BigInt(1) << 58;
    for (const int size : design.sizes()) {
      big_weights_.push_back(multiple / size);
      near_weights_.push_back(to_double(factor / size));
      if (narrow_) weights_.push_back(static_cast<Coordinate>(big_weights_.back()));
    }
    traits_.roles.assign(design.groups(), 0);
    traits_.key_size = narrow_ ? 1 : design.groups();
    traits_.key_count = narrow_ ? static_cast<double>(multiple * bound) + 1 : HUGE_VAL;
    traits_.key_operations = design.groups();
    traits_.highest = to_double(factor * bound);
    if (traits_.highest > 1e300) {
      throw LimitExceeded(
          "the least common multiple of the sizes takes the statistic beyond 1e300");
    }
  }

  void key(Summary summary, Coordinate* key) const final {
    if (narrow_) {
      *key = score_(weights_, summary.data());
    } else {
      std::ranges::copy(summary, key);
    }
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    return scale_ * (narrow_ ? BigInt(*key) : score_(big_weights_, key));
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const final {
    if (narrow_) {
      const double scale = near_scale_;
      for (std::size_t i = 0; i < count; ++i) values[i] = scale * static_cast<double>(keys[i]);
      return;
    }
    for (std::size_t i = 0; i < count; ++i)
      values[i] = score_(near_weights_, keys + i * traits_.key_size);
  }

 protected:
  Score score_;
  bool narrow_;
  Rational scale_;
  double near_scale_;
  std::vector<Coordinate> weights_;
  std::vector<BigInt> big_weights_;
  std::vector<double> near_weights_;
};

class SumOfSquaresKernel : public WeightedKernel<SumOfSquares> {
 public:
  // By Cauchy-Schwarz, Σ d_j²/c_j is at most the number of blocks times Σ score².
  SumOfSquaresKernel(const CheckedDesign& design, const Rational& factor)
      : WeightedKernel(design, {}, factor, design.blocks() * design.squared_scores()) {
    traits_.mirror_invariant = true;
    traits_.weighted_sums = {near_weights_};
    traits_.quadratic = true;
    traits_.keyed_by_squares = narrow_ && std::ranges::max(weights_) == 1;
    traits_.key_count /= layout().tied() ? 2 : 8;  // scores are congruent modulo this
    traits_.key_operations = 2;
  }

  // Along a line the score is a quadratic, so its second differences are constant.
  void keys_along(const engine::Line& line, Coordinate* keys) const override {
    if (!narrow_ || line.length < 3) return Kernel::keys_along(line, keys);
    const Coordinate falling = weights_[line.falling] * line.step;
    const Coordinate rising = weights_[line.rising] * line.step;
    const Coordinate curve = (falling + rising) * line.step;
    Coordinate slope =
        2 * (rising * line.start[line.rising] - falling * line.start[line.falling]) + curve;
    Coordinate score = score_(weights_, line.start.data());
    for (Coordinate& key : std::span(keys, line.length)) {
      key = score;
      score += slope;
      slope += 2 * curve;
    }
  }
};

/// With c = n − 1, the sum of squares c·B/A is F/(1 + F/c), which is F on its bounded scale.
class FRatioKernel final : public SumOfSquaresKernel {
 public:
  FRatioKernel(const CheckedDesign& design, const BigInt& total)
      : SumOfSquaresKernel(design, total == 0 ? Rational(0) : Rational(design.blocks() - 1, total)),
        saturation_(design.blocks() - 1) {
    traits_.saturation = to_double(saturation_);
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    const Rational x = SumOfSquaresKernel::value(key).rational().value_or(0);
    return x >= saturation_ ? Value::infinity() : Value(x * saturation_ / (saturation_ - x));
  }

 private:
  Rational saturation_;
};

class LargestDifferenceKernel final : public WeightedKernel<LargestDifference> {
 public:
  // A block's scores lie within its size of 0.
  LargestDifferenceKernel(const CheckedDesign& design, Pairs pairs, const Rational& factor)
      : WeightedKernel(design, {pairs, design.two_sided}, factor, 2 * design.observations()) {
    traits_.mirror_invariant = pairs == Pairs::all || design.two_sided;
    engine::WeightedSums& shape = traits_.weighted_sums.emplace(engine::WeightedSums{
        near_weights_, {{0, 0, 1}}, std::vector<std::size_t>(design.groups())});
    if (pairs == Pairs::against_control) {
      shape.contrasts[0].low = shape.classes[0] = 1;
      traits_.roles[0] = 1;
      traits_.lowest = design.two_sided ? 0 : -traits_.highest;
      if (design.two_sided) shape.contrasts.push_back({1, 0, 1});
    }
  }

  [[nodiscard]] Value pair_value(Summary summary, std::size_t a, std::size_t b) const override {
    return scale_ * (big_weights_[b] * summary[b] - big_weights_[a] * summary[a]);
  }

  [[nodiscard]] std::optional<double> per_mean_rank(Summary /*summary*/, std::size_t a,
                                                    std::size_t /*b*/) const override {
    return 2 * static_cast<double>(layout().block_count()) * near_weights_[a] *
           layout().blocks.front().sizes[a];
  }
};

}  // namespace

KernelPointer sum_of_squares_kernel(const CheckedDesign& design, const Rational& factor) {
  return std::make_shared<SumOfSquaresKernel>(design, factor);
}

KernelPointer chi_square_kernel(const CheckedDesign& design, const BigInt& df) {
  const BigInt squares = design.squared_scores();
  return sum_of_squares_kernel(design, squares == 0 ? Rational(0) : Rational(df, squares));
}

KernelPointer f_ratio_kernel(const CheckedDesign& design) {
  return std::make_shared<FRatioKernel>(design, design.blocks() * design.squared_scores());
}

KernelPointer largest_difference_kernel(const CheckedDesign& design, Pairs pairs,
                                        const Rational& factor) {
  return std::make_shared<LargestDifferenceKernel>(design, pairs, factor);
}

BigInt lcm_of(const Counts& sizes) {
  BigInt multiple = 1;
  for (const int size : sizes) multiple *= size / std::gcd(size, static_cast<int>(multiple % size));
  return multiple;
}

laws::LawPointer between_groups_law(const CheckedDesign& design) {
  return laws::chi_square_law(design.groups() - 1);
}

double block_rank_deviation(const CheckedDesign& design) {
  return std::sqrt(
      static_cast<double>(design.groups() * (design.observations() + design.blocks())) / 12);
}

}  // namespace exactrank::kernels
