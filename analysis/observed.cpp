#include "analysis/observed.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <tuple>

#include "analysis/procedures.hpp"
#include "analysis/summary.hpp"
#include "engine/runtime/bytes.hpp"
#include "inference/checked_design.hpp"
#include "inference/null_distribution.hpp"

namespace exactrank::analysis {
namespace {

/// `design` is that of the sample before it was negated.
void add_side(Observed& observed, const kernels::Definition& definition, const Sample& sample,
              Design design, bool two_sided, bool negated, const Observed* like) {
  const StatisticInfo& info = definition.info;
  std::vector<std::size_t> places(sample.groups());
  std::iota(places.begin(), places.end(), 0);
  // A test that treats groups alike must simulate the same draws whatever their order.
  const bool of_variables = info.shape == Shape::correlation;
  if (two_sided && info.alternatives.front() == Alternative::two_sided && !of_variables &&
      !definition.ranks_ranges && info.shape != Shape::paired)
    places = put_in_fixed_order(design, info.has_control);
  Side side;
  if (like != nullptr && like->design == observed.design) {
    side = like->sides[observed.sides.size()];
    side.question = {};
  } else {
    side = {{inference::check_design(definition, design, negated), {}, true}, negated};
    side.design.folded = two_sided;
    side.kernel = definition.kernel(side.design);
  }
  const kernels::RankKernel& kernel = *side.kernel;
  const std::vector<engine::Coordinate> summary =
      of_variables ? correlation_summary(sample, side, negated)
                   : summary_of(sample, definition, side, places, negated);
  if (definition.observed_df != nullptr)
    side.design.df = definition.observed_df(side.design, summary);
  observed.peaks = kernel.peaks(summary);
  observed.centre = kernel.centre();
  observed.highest = kernel.traits().highest;
  side.design.folded = two_sided && observed.centre;

  // Negating the data reflects the statistic about its centre, and so does swapping two groups.
  std::vector<Value>& thresholds = side.question.thresholds;
  observed.value = thresholds.emplace_back(kernel.value_of(summary));
  const bool of_scores = definition.scores != nullptr || info.shape == Shape::strata;
  if (observed.centre || of_scores) {
    Value own = kernel.signed_value(summary);
    if (negated != (places.front() != 0)) own = Value(2 * observed.centre.value_or(0)) - own;
    observed.first_is_lower = of_scores && own < Value();
    if (observed.centre) observed.value = std::move(own);
  }
  for (const auto& [a, b] : pairs_of(info.pairs, sample.groups())) {
    const auto [first, second] = std::minmax(places[a], places[b]);
    const Value pair = kernel.pair_value(summary, first, second) * (first == places[a] ? 1 : -1);
    thresholds.push_back(two_sided ? std::max(pair, -pair) : pair);
    observed.pair_values.push_back(negated ? -pair : pair);
  }
  observed.sides.push_back(std::move(side));
}

}  // namespace

Observed observe_statistic(const kernels::Definition& definition, Sample& sample,
                           Alternative alternative, const TestOptions& options,
                           const Observed* like) {
  const StatisticInfo& info = definition.info;
  std::optional<RankedBlocks> ranked;
  if (definition.ranks_ranges || info.shape == Shape::paired)
    ranked = rank_blocks(sample, definition, options.zeros);
  Sample& own = ranked ? ranked->sample : sample;
  const bool doubled =
      alternative == Alternative::two_sided && options.two_sided == TwoSided::doubled;
  const bool two_sided = alternative == Alternative::two_sided && !doubled;
  Observed observed{design_of(own, definition, options.peak)};
  Design& design = observed.design;
  design.one_sided = definition.has_one_sided_form && !two_sided;
  if (ranked) std::tie(design.ties, design.zeros) = std::tie(ranked->ties, ranked->zeros);
  const bool lower =
      alternative == (definition.info.falls ? Alternative::greater : Alternative::less);
  if (!lower) add_side(observed, definition, own, design, two_sided, false, like);
  if (lower || doubled) {
    const bool negates = info.shape != Shape::correlation;
    if (negates) own.negate();
    add_side(observed, definition, own, design, false, true, like);
    if (negates) own.negate();
  }
  return observed;
}

std::string design_bytes(const kernels::Definition& definition, const Observed& observed) {
  const bool scored = definition.scores != nullptr;
  std::string bytes;
  engine::Writer out(bytes);
  for (const Side& side : observed.sides) {
    out.number(side.design.layout.blocks.size());
    for (const engine::Block& block : side.design.layout.blocks) {
      out.array(block.sizes);
      out.array(block.ties());
      if (scored) out.array(engine::scores_of(block));
      if (scored) out.fine(block.fine);
      out.array(std::array<std::int64_t, 3>{block.repeat, block.weight, block.divisor});
    }
    out.array(side.design.block_weights);
  }
  return bytes;
}

Tail of_sides(std::span<const Tail> tails) {
  return inference::times(*std::ranges::min_element(tails, inference::is_smaller), tails.size());
}

}  // namespace exactrank::analysis
