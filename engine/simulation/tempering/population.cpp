#include "engine/simulation/tempering/population.hpp"

#include <array>
#include <utility>

namespace exactrank::engine {

Population::Population(const Terrain& terrain, std::size_t size, const Context& context)
    : places_(terrain.places),
      context_(&context),
      chains_(terrain, context),
      memory_(context.memory()),
      heights_(size) {
  memory_.resize(2 * packs() * places_->size() * sizeof(Ints));
  labels_.resize(packs() * places_->size());
  spare_.resize(labels_.size());
}

void Population::restart(Random random, Heights heights) {
  random_ = random;
  lane_random_ = LaneRandom(random_);
  scale_ = heights;
  tilt_ = {};
  most_guide_ = HUGE_VAL;
  log_normaliser_ = 0;
  for (std::size_t i = 0; i < packs(); ++i) {
    context_->check();
    places_->draw(pack(i), {}, lane_random_, context_->resources->instruction_set);
  }
}

// Systematic resampling: evenly spaced points, from one random start, on the running sum of
// weights. Copies of one parent go to different packs, where different moves part them.
void Population::tilt_to(Tilt tilt) {
  const Tilt before = std::exchange(tilt_, tilt);
  most_guide_ = scale_.guide_at(tilt.cap);
  const auto gain = [&](double height) {
    return tilt.log_weight(height) - before.log_weight(height);
  };
  const double top = gain(std::ranges::max(heights_));
  std::vector<double> sums;
  sums.reserve(heights_.size());
  double sum = 0;
  for (const double height : heights_) sums.push_back(sum += std::exp(gain(height) - top));
  const double spacing = sum / static_cast<double>(sums.size());
  log_normaliser_ += top + std::log(spacing);

  const double start = random_.unit();
  std::vector<std::size_t> parents;
  for (std::size_t parent = 0; parents.size() < sums.size(); parents.push_back(parent)) {
    const double point = (start + static_cast<double>(parents.size())) * spacing;
    while (parent + 1 < sums.size() && sums[parent] < point) ++parent;
  }
  const std::size_t places = places_->size();
  for (std::size_t i = 0; i < packs(); ++i) {
    std::array<const Ints*, lane_count> from_pack{};
    std::array<std::size_t, lane_count> from_lane{};
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      from_pack[lane] = pack(parents[lane * packs() + i] / lane_count).data();
      from_lane[lane] = parents[lane * packs() + i] % lane_count;
    }
    for (std::size_t place = 0; place < places; ++place) {
      Ints& labels = spare_[i * places + place];
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        labels[lane] = from_pack[lane][place][from_lane[lane]];
    }
  }
  labels_.swap(spare_);
}

void Population::step(double reach) {
  chains_.step(places_->propose(reach, random_), tilt_.slope, most_guide_, scale_, lane_random_);
}

void Population::move(const Rung& rung, const std::function<void(Chains&)>& look) {
  for (std::size_t i = 0; i < packs(); ++i) {
    chains_.load(pack(i));
    for (std::size_t leg = 0; leg < rung.legs; ++leg) {
      context_->check();
      for (std::size_t move = 0; move < rung.leg_moves; ++move) step(rung.reach);
      look(chains_);
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      heights_[i * lane_count + lane] = scale_.of(chains_.guides()[lane]);
  }
}

// The allocations are copies, so that what is learnt here leaves the population as it was.
Population::Jumps Population::try_moves(double reach, std::size_t moves) {
  context_->check();
  std::ranges::copy(pack(0), spare_.begin());
  chains_.load(std::span(spare_).first(places_->size()));
  Jumps jumps{0, 0};
  for (std::size_t move = 0; move < moves; ++move) {
    const Reals before = chains_.guides();
    step(reach);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const double after = chains_.guides()[lane];
      const double jump = std::abs(after - before[lane]) /
                          (scale_.logarithmic ? (after + before[lane]) / 2 + scale_.offset : 1);
      jumps = {jumps.mean_square + jump * jump, std::max(jumps.largest, jump)};
    }
  }
  jumps.mean_square /= static_cast<double>(moves * lane_count);
  return jumps;
}

}  // namespace exactrank::engine
