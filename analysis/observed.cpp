#include "analysis/observed.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>

#include "analysis/families/family.hpp"
#include "analysis/procedures.hpp"
#include "analysis/summary.hpp"
#include "engine/runtime/bytes.hpp"
#include "inference/designs/checked_design.hpp"
#include "inference/null_distribution.hpp"

namespace exactrank::analysis {
namespace {

void add_side(Observed& observed, const kernels::Definition& definition, const Summarise& summarise,
              bool two_sided, bool negated, const Observed* like) {
  Design design = observed.design;
  const StatisticInfo& info = definition.info;
  std::vector<std::size_t>& places = observed.places;
  places.resize(design.groups());
  std::iota(places.begin(), places.end(), 0);
  // A test that treats groups alike must simulate the same draws whatever their order.
  if (two_sided && info.alternatives.front() == Alternative::two_sided && !definition.ranks_ranges)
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
  const std::vector<engine::Coordinate>& summary = observed.summary = summarise(side, places);
  side.design.df = kernel.observed_df(summary);
  observed.peaks = kernel.peaks(summary);
  observed.centre = kernel.centre();
  observed.highest = kernel.traits().highest;
  side.design.folded = two_sided && observed.centre;

  // Negating the data reflects the statistic about its centre, and so does swapping two groups.
  std::vector<Value>& thresholds = side.question.thresholds;
  observed.value = thresholds.emplace_back(kernel.value_of(summary));
  const bool of_scores = info.has_one_sided_form && info.pairs == Pairs::none;
  if (observed.centre || of_scores) {
    Value own = kernel.signed_value(summary);
    if (negated != (places.front() != 0)) own = Value(2 * observed.centre.value_or(0)) - own;
    observed.first_is_lower = of_scores && own < Value();
    if (observed.centre) observed.value = std::move(own);
  }
  for (const auto& [a, b] : pairs_of(info.pairs, places.size())) {
    const auto [first, second] = std::minmax(places[a], places[b]);
    const Value pair = kernel.pair_value(summary, first, second) * (first == places[a] ? 1 : -1);
    thresholds.push_back(two_sided ? std::max(pair, -pair) : pair);
    observed.pair_values.push_back(negated ? -pair : pair);
  }
  observed.sides.push_back(std::move(side));
}

}  // namespace

Summarise summariser_of(Sample& sample, const kernels::Definition& definition) {
  return [&](const Side& side, const std::vector<std::size_t>& places) {
    const bool reversed = side.negated && !side.design.layout.timed();
    if (reversed) sample.negate();
    std::vector<engine::Coordinate> summary =
        summary_of(sample, definition, side, places, side.negated);
    if (reversed) sample.negate();
    return summary;
  };
}

Observed observe_design(const kernels::Definition& definition, Design design,
                        const Summarise& summarise, Alternative alternative,
                        const TestOptions& options, const Observed* like) {
  const StatisticInfo& info = definition.info;
  const bool doubled =
      alternative == Alternative::two_sided && options.two_sided == TwoSided::doubled;
  const bool two_sided = alternative == Alternative::two_sided && !doubled;
  const bool lower = alternative == (info.falls ? Alternative::greater : Alternative::less);
  design.take_sides(info, doubled ? Alternative::greater : alternative);
  design.variance = options.variance;
  Observed observed{std::move(design)};
  if (!lower) add_side(observed, definition, summarise, two_sided, false, like);
  if (lower || doubled) add_side(observed, definition, summarise, false, true, like);
  return observed;
}

Observed observe_statistic(const kernels::Definition& definition, Sample& sample,
                           Alternative alternative, const TestOptions& options,
                           const Observed* like) {
  return family_of(definition).observe(definition, sample, alternative, options, like);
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
      if (scored) out.array(block.event_weights);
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
