#include "kernels/formulas/linear.hpp"

#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>

namespace exactrank::kernels {
namespace {

class LinearKernel final : public RankKernel {
 public:
  LinearKernel(const CheckedDesign& design, Form form, Rational mean, Rational unit,
               std::vector<engine::QBinomial> factors, std::optional<Value> scale = {})
      : RankKernel(design.layout),
        mean_(std::move(mean)),
        unit_(std::move(unit)),
        scale_(std::move(scale)),
        near_mean_(to_double(mean_)),
        near_unit_(scale_ ? scale_->to_double() : to_double(unit_)),
        folded_(design.folded) {
    const auto reach = static_cast<double>(form.reach(layout()));
    if (form.groups() == 2) {  // the first rank sum is −D, and rank sums have the quicker sweeps
      weight_ = -form(0, 1);
    } else {
      traits_.summary = {.kind = engine::SummaryKind::forms,
                         .forms = {std::move(form)},
                         .factors = std::move(factors)};
    }
    traits_.key_count = (layout().tied() ? 2 : 1) * reach + 1;
    if (folded_) traits_.leads = engine::Leads::either_side(0, near_mean_);
    traits_.key_operations = 2;
    traits_.lowest = near_mean_ - near_unit_ * reach;
    traits_.highest = near_mean_ + near_unit_ * reach;
  }

  void key(Summary summary, Coordinate* key) const override {
    *key = folded_ ? std::abs(weight_ * summary[0]) : weight_ * summary[0];
  }

  [[nodiscard]] Value value(const Coordinate* key) const override { return at(*key); }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    for (std::size_t i = 0; i < count; ++i)
      values[i] = near_mean_ + near_unit_ * static_cast<double>(keys[i]);
  }

  [[nodiscard]] Value signed_value(Summary summary) const override {
    return at(weight_ * summary[0]);
  }

  [[nodiscard]] std::optional<Rational> centre() const override { return mean_; }

 private:
  [[nodiscard]] Value at(Coordinate form) const {
    return scale_ ? *scale_ * form : mean_ + unit_ * form;
  }

  Rational mean_;
  Rational unit_;
  std::optional<Value> scale_;  ///< An irrational unit takes the place of those two.
  double near_mean_;
  double near_unit_;
  bool folded_;
  Coordinate weight_ = 1;
};

}  // namespace

KernelPointer linear_kernel(const CheckedDesign& design, Form form, const Rational& mean,
                            std::vector<engine::QBinomial> factors) {
  return std::make_shared<LinearKernel>(design, std::move(form), mean, Rational(1, 2),
                                        std::move(factors));
}

KernelPointer paired_kernel(const CheckedDesign& design, const Rational& mean,
                            const Rational& unit) {
  return std::make_shared<LinearKernel>(design, Form::of_rank_sums({1, 0}), mean, unit,
                                        std::vector<engine::QBinomial>());
}

KernelPointer correlation_kernel(const CheckedDesign& design, Form form, const Rational& square,
                                 std::vector<engine::QBinomial> factors) {
  return std::make_shared<LinearKernel>(design, std::move(form), 0, 0, std::move(factors),
                                        square == 0 ? Value() : Value::root(1, 1 / square));
}

Rational concordance_variance(const CheckedDesign& design) {
  const auto h = [](const BigInt& x) { return x * (x - 1); };
  const auto f = [h](const BigInt& x) { return h(x) * (2 * x + 5); };
  const auto g = [h](const BigInt& x) { return h(x) * (x - 2); };
  const Counts& sizes = design.sizes();
  const Counts ties = design.layout.blocks.front().ties();
  const BigInt all = design.observations();
  Rational variance(f(all) - sum_over_ties(sizes, f) - sum_over_ties(ties, f), 18);
  variance += Rational(sum_over_ties(sizes, h) * sum_over_ties(ties, h), 2 * h(all));
  if (all > 2) variance += Rational(sum_over_ties(sizes, g) * sum_over_ties(ties, g), 9 * g(all));
  return variance;
}

BigInt pair_weights(const CheckedDesign& design) {
  return std::accumulate(design.block_weights.begin(), design.block_weights.end(), std::int64_t{0});
}

laws::LawPointer linear_law(const CheckedDesign& design, const Rational& mean,
                            const Rational& variance) {
  return laws::normal_law(to_double(mean), to_double(variance), design.folded);
}

Rational rank_sum_variance(const CheckedDesign& design, const BigInt& chosen) {
  const BigInt all = design.observations();
  return {chosen * (all - chosen) * design.squared_scores(), 4 * all * (all - 1)};
}

Form umbrella_form(int groups, int peak) {
  Form form(groups);
  for (int v = 1; v < groups; ++v) {
    for (int u = 0; u < v; ++u) form.add(u, v, v <= peak ? 1 : u >= peak ? -1 : 0);
  }
  return form;
}

// The factors are independent rank sums, and m values against n have variance mn(m+n+1)/12.
Rational umbrella_variance(const Counts& sizes, int peak) {
  BigInt sum;
  for (const auto [m, n] : umbrella_factors(sizes, peak)) sum += BigInt(m) * n * (m + n + 1);
  return {sum, 12};
}

std::vector<engine::QBinomial> umbrella_factors(const Counts& sizes, int peak) {
  std::vector<engine::QBinomial> factors;
  int left = 0;
  int right = 0;
  for (int j = 0; j < std::ssize(sizes); ++j) {
    if (j == peak) continue;
    int& side = j < peak ? left : right;
    if (side > 0) factors.push_back({side, sizes[j]});
    side += sizes[j];
  }
  factors.push_back({left + right, sizes[peak]});
  return factors;
}

}  // namespace exactrank::kernels
