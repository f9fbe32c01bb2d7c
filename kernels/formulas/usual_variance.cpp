// The usual χ² for times, with the hypergeometric variance of each allocation. The key is the whole
// summary of the risk sets.
#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {
namespace {

class RiskSetKernel final : public RankKernel {
 public:
  explicit RiskSetKernel(const CheckedDesign& design)
      : RankKernel(design.layout),
        one_sided_(design.one_sided),
        sets_(std::make_shared<engine::RiskSets>(design.layout)) {
    traits_.summary = {.kind = engine::SummaryKind::risk_sets, .risk_sets = sets_};
    if (!one_sided_) traits_.roles.assign(design.groups(), 0);
    traits_.quadratic = !one_sided_;
    traits_.key_size = sets_->dimension();
    traits_.key_operations = 20 + 8 * static_cast<double>(traits_.key_size);
    // By Cauchy and Schwarz, Q is at most the sum of each time's own χ², which is below its n.
    for (const engine::Block& block : layout().blocks) {
      for (int run = 0, at_risk = block.size(); const int weight : block.event_weights) {
        if (weight != 0) traits_.highest += 1.0 * block.repeat * (at_risk - 1);
        at_risk -= block.listed[run++].count;
      }
    }
    traits_.lowest = one_sided_ ? -traits_.highest : 0;
    // With n below 2^21, rounding at 2^−160 moves U by under 2^−118, and no link is below 2^−63.
    if (sets_->rounded()) traits_.root_error = 0x1p-70;
  }

  void key(Summary summary, Coordinate* key) const override { std::ranges::copy(summary, key); }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    const Summary summary(key, traits_.key_size);
    return one_sided_ ? signed_value(summary) : sets_->form_of(summary).value;
  }

  [[nodiscard]] Value signed_value(Summary summary) const override {
    const engine::RiskSets::Form form = sets_->form_of(summary);
    return form.value * form.first_sign;
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    std::vector<double> near(layout().groups() + sets_->links());
    for (std::size_t i = 0; i < count; ++i) {
      sets_->approximate(keys + i * traits_.key_size, near);
      const double side = one_sided_ ? near.front() : 1;
      values[i] = std::copysign(sets_->near_form(near), side);
    }
  }

  [[nodiscard]] std::optional<Rational> centre() const override {
    return one_sided_ ? std::optional(Rational(0)) : std::nullopt;
  }

  [[nodiscard]] std::optional<double> observed_df(Summary summary) const override {
    return sets_->form_of(summary).rank;
  }

 private:
  bool one_sided_;
  std::shared_ptr<const engine::RiskSets> sets_;
};

}  // namespace

KernelPointer usual_variance_kernel(const CheckedDesign& design) {
  return std::make_shared<RiskSetKernel>(design);
}

}  // namespace exactrank::kernels
