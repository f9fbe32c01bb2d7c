// SM = AᵀC⁻A. Blocks of s observations add √(3/(s+1))·d to A, where d is twice their centred rank
// sums, so the summary has a part for each block size, and
//   SM = Σ_{s,s'} 3/√((s+1)(s'+1)) · d_sᵀ C⁻ d_s'.
// C is the Laplacian of the treatments' graph; without its last row and column it has an inverse,
// which is an integer matrix over a common denominator. The key is the integer products above, or
// the summary itself if they could overflow.
#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "kernels/formulas/matrix.hpp"
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {
namespace {

int common_repeat(const Layout& layout) {
  int common = 0;
  for (const engine::Block& block : layout.blocks) common = std::gcd(common, block.repeat);
  return common;
}

/// Over the blocks' common repeat, which keeps the numbers of the inversion short.
Matrix<BigInt> reduced_laplacian(const Layout& layout) {
  const int common = common_repeat(layout);
  const std::size_t order = layout.groups() - 1;
  Matrix<BigInt> laplacian(order, std::vector<BigInt>(order));
  for (const engine::Block& block : layout.blocks) {
    const int copies = block.repeat / common;
    for (std::size_t u = 0; u < order; ++u) {
      if (block.sizes[u] == 0) continue;
      laplacian[u][u] += copies * block.size();
      for (std::size_t v = 0; v < order; ++v) laplacian[u][v] -= copies * block.sizes[v];
    }
  }
  return laplacian;
}

class SkillingsMackKernel final : public RankKernel {
 public:
  explicit SkillingsMackKernel(const CheckedDesign& design)
      : RankKernel(design.layout), groups_(design.groups()), inverse_(reduced_laplacian(layout())) {
    const BigInt denominator = invert(inverse_) * common_repeat(layout());
    std::vector<Coordinate> reach(groups_);  // of a treatment's sums over all parts
    for (const engine::Block& block : layout().blocks) {
      const auto part = std::ranges::find(block_sizes_, block.size()) - block_sizes_.begin();
      if (part == std::ssize(block_sizes_)) block_sizes_.push_back(block.size());
      traits_.summary.parts.push_back(static_cast<int>(part));
      for (std::size_t j = 0; j < groups_; ++j)
        reach[j] += Coordinate{block.repeat} * block.sizes[j] * block.size();
    }
    for (std::size_t a = 0; a < block_sizes_.size(); ++a) {
      for (std::size_t b = a; b < block_sizes_.size(); ++b) {
        const Value weight =
            Value::root(Rational(a == b ? 3 : 6, denominator),
                        Rational(1, (block_sizes_[a] + 1) * (block_sizes_[b] + 1)));
        products_.push_back({a * groups_, b * groups_, weight, weight.to_double()});
      }
    }
    const BigInt bound = bilinear(inverse_, reach.data(), reach.data());  // no entry is negative
    narrow_ = bound < BigInt(1) << 62;
    for (const auto& row : inverse_) {
      auto& near_row = near_inverse_.emplace_back();
      for (const BigInt& entry : row) near_row.push_back(engine::ratio(entry, denominator));
      if (narrow_) small_inverse_.emplace_back(row.begin(), row.end());
    }
    engine::QuadraticForm& form = traits_.quadratic_form.emplace();
    for (const int size : block_sizes_) form.part_weights.push_back(std::sqrt(3.0 / (size + 1)));
    for (std::size_t j = 0; j + 1 < groups_; ++j) form.groups.push_back(j);
    form.matrix = near_inverse_;
    traits_.roles.assign(groups_, 0);
    traits_.mirror_invariant = true;
    traits_.quadratic = true;
    traits_.key_size = narrow_ ? products_.size() : block_sizes_.size() * groups_;
    traits_.key_operations = 0.65 * static_cast<double>(groups_ * groups_ * products_.size());
    traits_.highest = engine::ratio(3 * bound, (std::ranges::min(block_sizes_) + 1) * denominator);
  }

  void key(Summary summary, Coordinate* key) const override {
    if (!narrow_) return static_cast<void>(std::ranges::copy(summary, key));
    for (const Product& product : products_) {
      *key++ = bilinear(small_inverse_, &summary[product.left], &summary[product.right]);
    }
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    Value sum;
    for (std::size_t i = 0; i < products_.size(); ++i) {
      const Product& product = products_[i];
      sum +=
          product.weight *
          (narrow_ ? BigInt(key[i]) : bilinear(inverse_, key + product.left, key + product.right));
    }
    return sum;
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    for (std::size_t i = 0; i < count; ++i, keys += traits_.key_size) {
      values[i] = narrow_ ? 0 : from_summary(keys);
      for (std::size_t p = 0; narrow_ && p < products_.size(); ++p) {
        values[i] += products_[p].near_weight * static_cast<double>(keys[p]);
      }
    }
  }

 private:
  struct Product {
    std::size_t left;  ///< the first coordinates of two parts
    std::size_t right;
    Value weight;
    double near_weight;
  };

  [[nodiscard]] double from_summary(const Coordinate* sums) const {
    std::vector<double> scores(groups_);
    for (const int size : block_sizes_) {
      const double scale = std::sqrt(3.0 / (size + 1));
      for (double& score : scores) score += scale * static_cast<double>(*sums++);
    }
    return bilinear(near_inverse_, scores.data(), scores.data());
  }

  std::size_t groups_;
  Matrix<BigInt> inverse_;
  Matrix<Coordinate> small_inverse_;
  Matrix<double> near_inverse_;
  Counts block_sizes_;  ///< of each part
  std::vector<Product> products_;
  bool narrow_;
};

}  // namespace

Definition skillings_mack() {
  return {
      .info = {.name = "skillings-mack",
               .alias = "durbin",
               .title = "Skillings-Mack",
               .symbol = "SM",
               .purpose = "Do treatments differ in blocks with missing cells?",
               .shape = Shape::incomplete_blocks,
               .definition = "SM is the squared length of the treatments' weighted rank sums, "
                             "measured by their covariance."},
      .hypotheses = friedman().hypotheses,
      .most_groups = 100,
      .kernel = [](const CheckedDesign& design) -> KernelPointer {
        return std::make_shared<SkillingsMackKernel>(design);
      },
      .law = between_groups_law,
  };
}

}  // namespace exactrank::kernels
