#include "analysis/evidence.hpp"

#include <algorithm>
#include <tuple>

#include "analysis/observed.hpp"
#include "analysis/procedures.hpp"
#include "analysis/ranges.hpp"
#include "inference/checked_design.hpp"
#include "inference/tail.hpp"

namespace exactrank::analysis {
namespace {

/// `design` is the sample's, as it stands negated or not.
void add_side(Evidence& evidence, const kernels::Definition& definition, const Sample& sample,
              Design design, bool two_sided, bool negated) {
  const StatisticInfo& info = definition.info;
  Side side{inference::check_design(definition, design), negated};
  const kernels::KernelPointer kernel = definition.kernel(side.checked);
  const std::vector<engine::Coordinate> summary =
      summary_of(sample, *kernel, side.checked.block_weights);
  std::optional<double> df;
  if (definition.observed_df != nullptr) df = definition.observed_df(side.checked, summary);
  // A test that treats groups alike must simulate the same draws whatever their order.
  if (two_sided && info.alternatives.front() == Alternative::two_sided &&
      side.checked.block_weights.empty())
    side.checked =
        inference::check_design(definition, in_fixed_order(std::move(design), info.has_control));
  side.checked.df = df;

  evidence.peaks = kernel->peaks(summary);
  evidence.centre = kernel->centre();
  evidence.highest = kernel->traits().highest;
  side.checked.folded = two_sided && evidence.centre;
  const Value value = kernel->value_of(summary);
  const Value reflected = evidence.centre ? Value(2 * *evidence.centre) - value : value;
  evidence.value = negated ? reflected : value;
  side.thresholds.push_back(two_sided ? std::max(value, reflected) : value);
  for (const auto& [a, b] : pairs_of(info.pairs, sample.groups())) {
    const Value pair = kernel->pair_value(summary, a, b);
    side.thresholds.push_back(two_sided ? std::max(pair, -pair) : pair);
    evidence.pair_values.push_back(negated ? -pair : pair);
  }
  evidence.sides.push_back(std::move(side));
}

}  // namespace

Evidence gather_evidence(const kernels::Definition& definition, Sample& sample,
                         Alternative alternative, const TestOptions& options) {
  const StatisticInfo& info = definition.info;
  std::optional<RankedBlocks> ranked;
  if (definition.ranks_ranges || info.shape == Shape::paired)
    ranked = rank_blocks(sample, definition, options.zeros);
  Sample& own = ranked ? ranked->sample : sample;
  const bool doubled =
      alternative == Alternative::two_sided && options.two_sided == TwoSided::doubled;
  const bool two_sided = alternative == Alternative::two_sided && !doubled;
  const auto design = [&] {
    Design made = design_of(own, info, options.peak);
    made.one_sided = definition.has_one_sided_form && !two_sided;
    if (ranked) std::tie(made.ties, made.zeros) = std::tie(ranked->ties, ranked->zeros);
    return made;
  };

  Evidence evidence{design()};
  const bool lower = alternative == (definition.falls ? Alternative::greater : Alternative::less);
  if (!lower) add_side(evidence, definition, own, evidence.design, two_sided, false);
  if (lower || doubled) {
    own.negate();
    add_side(evidence, definition, own, design(), false, true);
    own.negate();
  }
  return evidence;
}

Tail of_sides(std::span<const Tail> tails) {
  return inference::times(*std::ranges::min_element(tails, inference::is_smaller), tails.size());
}

}  // namespace exactrank::analysis
