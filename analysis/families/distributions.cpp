// Whole distributions. Their tests reject for any kind of difference, so they claim none.
#include <algorithm>
#include <span>
#include <vector>

#include "analysis/families/family.hpp"

namespace exactrank::analysis {
namespace {

class DistributionsAnalysis final : public FamilyAnalysis {
 public:
  /// The effect is the largest gap between any two groups' distribution functions.
  [[nodiscard]] Effect effect_of(const kernels::Definition& /*definition*/, const Sample& sample,
                                 const Observed& /*observed*/) const override {
    const engine::Counts sizes = sample.margins(0).sizes;
    std::vector<double> shares(sizes.size());
    double largest = 0;
    for_each_run(sample.block(0), [&](std::span<const Observation> members, int /*length*/) {
      for (const Observation& own : members)
        shares[own.group] += 1.0 * own.count / sizes[own.group];
      const auto [least, most] = std::ranges::minmax(shares);
      largest = std::max(largest, most - least);
    });
    return {{"largest_gap", largest}};
  }

  [[nodiscard]] bool orders_groups() const override { return false; }

  void add_claims(const Trial& /*trial*/, TestResult& /*result*/) const override {}

  void add_effects(const Trial& /*trial*/, const Sample& /*observed*/,
                   TestResult& result) const override {
    if (result.alternative != Alternative::two_sided) return;
    result.direction.reset();
    result.directed_hypothesis = result.hypothesis;
  }
};

}  // namespace

const FamilyAnalysis& distributions_analysis() {
  static const DistributionsAnalysis family;
  return family;
}

}  // namespace exactrank::analysis
