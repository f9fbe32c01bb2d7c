#include "engine/simulation/lanes/chains.hpp"

#include <cstdint>

namespace exactrank::engine {
namespace {

std::unique_ptr<Summaries> summaries_for(const SummarySpec& spec, const Places& places,
                                         const Context& context) {
  if (spec.kind == SummaryKind::rank_sums) return rank_sum_summaries(places, spec, context);
  if (spec.kind == SummaryKind::pairs)
    return pair_summaries(places, places.layout().tied(), context);
  if (spec.kind == SummaryKind::placements) return placement_summaries(places, context);
  return form_summaries(places, spec, context);
}

}  // namespace

Chains::Chains(const Kernel& kernel, const Places& places, const Context& context)
    : set_(context.resources->instruction_set),
      kernel_(kernel, set_),
      summaries_(summaries_for(kernel.traits().summary, places, context)) {}

void Chains::load(std::span<Ints> labels, std::span<const Ints> counts) {
  labels_ = labels;
  summaries_->load({labels, counts});
  kernel_.approximate(summaries_->summary(), values_);
}

// Metropolis's rule accepts where β times the rise in height is at least ln U, for a uniform U.
void Chains::step(const Move& move, double tilt, Heights heights, LaneRandom& random) {
  Reals proposed;
  summaries_->try_move(move);
  kernel_.approximate(summaries_->summary(), proposed);
  Ints accepted;
  vectorised(set_, [&] {
    Lanes<float> rise;
    Reals& values = values_;
    if (const double offset = heights.offset; heights.logarithmic) {
      each_lane([&](std::size_t lane) {
        rise[lane] = lane_log(static_cast<float>(proposed[lane] + offset) /
                              static_cast<float>(values[lane] + offset));
      });
    } else {
      each_lane([&](std::size_t lane) {
        rise[lane] = static_cast<float>(proposed[lane] - values[lane]);
      });
    }
    const auto beta = static_cast<float>(tilt);
    each_lane([&](std::size_t lane) {
      const auto odd = static_cast<std::int32_t>(random(lane) >> 1 | 1);
      accepted[lane] =
          static_cast<int>(beta * rise[lane] >= lane_log(static_cast<float>(odd) * 0x1p-31F));
    });
    each_lane([&](std::size_t lane) {
      const double before = values[lane];
      const double after = proposed[lane];
      values[lane] = accepted[lane] != 0 ? after : before;
    });
  });
  summaries_->settle(move, accepted);
  vectorised(set_, [&, &low = labels_[move.low], &high = labels_[move.high]] {
    each_lane([&](std::size_t lane) {
      const std::int32_t change = (low[lane] ^ high[lane]) & -accepted[lane];
      low[lane] ^= change;
      high[lane] ^= change;
    });
  });
}

}  // namespace exactrank::engine
