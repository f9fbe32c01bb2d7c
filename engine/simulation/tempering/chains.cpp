#include "engine/simulation/tempering/chains.hpp"

#include <cstdint>

namespace exactrank::engine {

Chains::Chains(const Terrain& terrain, const Context& context)
    : modes_(terrain.modes),
      mode_(terrain.mode),
      set_(context.resources->instruction_set),
      statistic_(*terrain.kernel, *terrain.places, context) {
  if (Counts pair = modes_->pair_followed(mode_); !pair.empty())
    pair_ =
        pair_summaries(*terrain.places, std::move(pair), terrain.kernel->layout().tied(), context);
}

void Chains::find_guides(Reals& guides) {
  if (modes_->needs_values()) statistic_.update();
  modes_->guide(mode_, pair_ ? pair_->summary() : statistic_.pooled(), statistic_.values(), guides);
}

void Chains::load(std::span<Ints> labels) {
  labels_ = labels;
  followed().load({labels});
  find_guides(guides_);
}

LaneStatistic& Chains::look() {
  if (pair_) statistic_.summaries().load({labels_});
  statistic_.update();
  return statistic_;
}

Reals Chains::shares() {
  Reals shares;
  modes_->share(mode_, statistic_.pooled(), shares);
  return shares;
}

// Metropolis's rule accepts where β times the rise in height is at least ln U, for a uniform U.
void Chains::step(const Move& move, double slope, double most, Heights heights,
                  LaneRandom& random) {
  Reals proposed;
  followed().try_move(move);
  find_guides(proposed);
  Ints accepted;
  vectorised(set_, [&] {
    Lanes<float> rise;
    Reals& values = guides_;
    if (const double offset = heights.offset; heights.logarithmic) {
      each_lane([&](std::size_t lane) {
        rise[lane] = lane_log(static_cast<float>(smaller(proposed[lane], most) + offset) /
                              static_cast<float>(smaller(values[lane], most) + offset));
      });
    } else {
      each_lane([&](std::size_t lane) {
        rise[lane] =
            static_cast<float>(smaller(proposed[lane], most) - smaller(values[lane], most));
      });
    }
    const auto beta = static_cast<float>(slope);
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
  followed().settle(move, accepted);
  vectorised(set_, [&, &low = labels_[move.low], &high = labels_[move.high]] {
    each_lane([&](std::size_t lane) {
      const std::int32_t change = (low[lane] ^ high[lane]) & -accepted[lane];
      low[lane] ^= change;
      high[lane] ^= change;
    });
  });
}

}  // namespace exactrank::engine
