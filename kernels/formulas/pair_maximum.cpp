// The standardised difference of two groups ranked by themselves, with m = n_u + n_v:
//   W = D / √(n_u n_v (m³ − m − 6T) / (6m(m − 1))).
// That is √2 times the pair's Mann-Whitney z (Hollander, Wolfe and Chicken, chapter 6).
#include "kernels/formulas/pair_maximum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "engine/arithmetic/words.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::kernels {
namespace {

class RankSumScale final : public engine::PairScale {
 public:
  /// `variance` is that of W: 2, or 1 for z.
  RankSumScale(Coordinate first, Coordinate second, int variance)
      : PairScale(first, second),
        divisor_((first + second) * (first + second - 1) / 2 * variance),
        untied_(engine::SignedWide{first + second - 1} * (first + second) * (first + second + 1) /
                6),
        share_(static_cast<double>(reach()) / static_cast<double>(divisor_)) {}

  [[nodiscard]] Rational variance(Coordinate ties) const override {
    return {BigInt(untied_ - ties) * reach(), BigInt(divisor_)};
  }

  [[nodiscard]] double deviation(Coordinate ties) const override {
    return std::sqrt(share_ * engine::to_near(untied_ - ties));
  }

 private:
  Coordinate divisor_;
  engine::SignedWide untied_;  ///< (m³ − m)/6
  double share_;
};

/// The key is the winning pair's difference, its tie correction, and the index of its scale.
class PairMaximumKernel final : public RankKernel {
 public:
  PairMaximumKernel(const CheckedDesign& design, Pairs pairs, bool two_sided)
      : RankKernel(design.layout),
        two_sided_(two_sided),
        first_ties_(layout().tied() ? engine::pair_count(layout().groups()) : 0) {
    const bool tied = layout().tied();
    const bool against_control = pairs == Pairs::against_control;
    const int variance = against_control ? 1 : 2;
    const BigInt correction = sum_over_ties(layout().blocks.front().ties(),
                                            [](const BigInt& t) { return (t * t * t - t) / 6; });
    if (6 * correction > BigInt(1) << 63) {
      throw LimitExceeded("pairwise rankings take runs of at most about two million equal values");
    }
    const Counts& sizes = design.sizes();
    std::map<std::pair<int, int>, Coordinate> indices;
    traits_.pair_maximum = {two_sided, std::sqrt(variance), against_control};
    traits_.key_count = 0;
    traits_.pair_maximum->for_each_pair(sizes.size(), [&](std::size_t u, std::size_t v) {
      const auto [known, fresh] = indices.emplace(std::minmax(sizes[u], sizes[v]), scales_.size());
      scale_of_pair_.push_back(known->second);
      if (fresh) scales_.push_back(std::make_shared<RankSumScale>(sizes[u], sizes[v], variance));
      traits_.pair_maximum->scales.push_back(scales_[known->second]);
      if (!fresh) return;
      const RankSumScale& scale = *scales_.back();
      inverse_deviations_.push_back(1 / scale.deviation(0));
      traits_.key_count += static_cast<double>(scale.reach() + 1) / (two_sided ? 2 : 1);
      // z² is the pair's Kruskal-Wallis statistic, which is at most m − 1.
      traits_.highest = std::max(traits_.highest, tied ? std::sqrt(variance * (sizes[u] + sizes[v]))
                                                       : scale.approximate(scale.reach(), 0));
    });
    if (tied) traits_.key_count *= 2 + static_cast<double>(correction);
    traits_.summary.kind = engine::SummaryKind::pairs;
    if (two_sided || against_control) traits_.roles.assign(sizes.size(), 0);
    if (against_control) traits_.roles[0] = 1;
    traits_.key_size = 3;
    traits_.key_operations = 4 + static_cast<double>(scale_of_pair_.size()) * (tied ? 7 : 3);
    traits_.lowest = two_sided ? 0 : -traits_.highest;
  }

  void key(Summary summary, Coordinate* key) const override {
    Key best{};
    double best_value = -HUGE_VAL;
    for (std::size_t p = 0; p < scale_of_pair_.size(); ++p) {
      Key own = pair_key(summary, p);
      if (two_sided_) own.difference = std::abs(own.difference);
      const double value = near_value(own);
      const bool close = std::abs(value - best_value) < 1e-9;
      if (close ? exceeds(own, best) : value > best_value) {
        best = own;
        best_value = value;
      }
    }
    std::ranges::copy(std::array{best.difference, best.ties, best.scale}, key);
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    return scales_[key[2]]->value(key[0], key[1]);
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    for (std::size_t i = 0; i < count; ++i, keys += 3)
      values[i] = near_value({keys[0], keys[1], keys[2]});
  }

  [[nodiscard]] Value pair_value(Summary summary, std::size_t a, std::size_t b) const override {
    const Key own = pair_key(summary, engine::pair_index(a, b, layout().groups()));
    return scales_[own.scale]->value(own.difference, own.ties);
  }

 private:
  struct Key {
    Coordinate difference;
    Coordinate ties;
    Coordinate scale;
  };

  [[nodiscard]] Key pair_key(Summary summary, std::size_t pair) const {
    return {summary[pair], first_ties_ > 0 ? summary[first_ties_ + pair] : 0, scale_of_pair_[pair]};
  }

  [[nodiscard]] double near_value(const Key& key) const {
    return key.ties == 0 ? static_cast<double>(key.difference) * inverse_deviations_[key.scale]
                         : scales_[key.scale]->approximate(key.difference, key.ties);
  }

  [[nodiscard]] bool exceeds(const Key& a, const Key& b) const {
    if (a.difference == 0 || b.difference == 0 || (a.scale == b.scale && a.ties == b.ties)) {
      return a.difference > b.difference;
    }
    return scales_[a.scale]->signed_square(a.difference, a.ties) >
           scales_[b.scale]->signed_square(b.difference, b.ties);
  }

  bool two_sided_;
  std::size_t first_ties_;  ///< where the tie corrections begin in a summary; 0 if it has none
  std::vector<std::shared_ptr<const RankSumScale>> scales_;
  std::vector<double> inverse_deviations_;  ///< without ties
  std::vector<Coordinate> scale_of_pair_;
};

}  // namespace

KernelPointer pair_maximum_kernel(const CheckedDesign& design, Pairs pairs, bool two_sided) {
  return std::make_shared<PairMaximumKernel>(design, pairs, two_sided);
}

}  // namespace exactrank::kernels
