#include "engine/simulation/tilting/approaches.hpp"

#include <algorithm>
#include <cmath>

#include "engine/model/single_form.hpp"

namespace exactrank::engine {
namespace {

/// Returns the largest tie correction that so many of the block's values can have.
Coordinate most_ties(const Block& block, int values) {
  Counts lengths = block.ties();
  std::ranges::sort(lengths, std::greater());
  Coordinate sum = 0;
  for (const int length : lengths) {
    sum += tie_correction(std::min(length, values));
    values = std::max(0, values - length);
  }
  return sum;
}

bool counts_inversions(const SummarySpec& summary) {
  if (summary.forms.size() != 1) return false;
  const Form& form = summary.forms.front();
  if (form.is_trend()) return form.levels().empty();
  for (std::size_t v = 0; v < form.groups(); ++v) {
    for (std::size_t u = 0; u < v; ++u) {
      if (form(u, v) != 1) return false;
    }
  }
  return true;
}

}  // namespace

// This is Newton's method on K′(θ) = lead. It need not be close, since any slope gives a true
// estimate.
void Approach::aim_at(double lead) {
  constexpr int most_steps = 40;
  if (slope == 0) slope = 1e-4 * std::min(1.0, law->most_slope);
  for (int step = 0; step < most_steps; ++step) {
    const double gap = slope / 100;
    const double below = law->tilt_to(slope - gap);
    const double above = law->tilt_to(slope + gap);
    log_mean = law->tilt_to(slope);
    const double miss = lead - (above - below) / (2 * gap);
    const double variance = std::max(1e-300, (above - 2 * log_mean + below) / (gap * gap));
    const double next = std::clamp(slope + miss / variance, slope / 8,
                                   std::min(std::max(8 * slope, 1 / lead), law->most_slope));
    if (miss * miss < 0.04 * variance || next == slope || step + 1 == most_steps) break;
    slope = next;
  }
}

Approaches::Approaches(const Kernel& kernel, const Places& places, InstructionSet set) {
  constexpr Price choosing_a_value{2, 0.3};  // It grows with the leading groups.
  const Kernel::Traits& traits = kernel.traits();
  const auto& sums = traits.weighted_sums;

  const auto values = static_cast<double>(places.size());
  const auto groups = static_cast<double>(kernel.layout().groups());
  operations_ = LaneOperations(kernel).load + values * (0.1 * groups);
  if (counts_inversions(traits.summary)) {
    add_trend(kernel, places);
    operations_ += values * choosing_a_value(groups);
  } else if (traits.pair_maximum || (sums && !sums->contrasts.empty() && !sums->total_squares)) {
    pairs_ = pair_modes(kernel, set, true);
    for (std::size_t mode = 0; mode < pairs_->size(); ++mode) add_pair(kernel, places, mode);
    if (std::ranges::any_of(all, [](const Approach& own) { return !own.law; })) all.clear();
    operations_ += values * choosing_a_value(2) + pairs_->share_operations;
  }
}

void Approaches::add_trend(const Kernel& kernel, const Places& places) {
  const FormOrder order(kernel);
  for (const int sign : order.signs()) {
    Counts rising = all_groups(places);
    if (sign < 0) std::reverse(rising.begin(), rising.end());
    all.push_back({tilted_order(places, rising), {{0, 1.0 * sign}}, [order](const Value& x) {
                     return static_cast<double>(order.least_reaching(x));
                   }});
  }
}

void Approaches::add_pair(const Kernel& kernel, const Places& places, std::size_t mode) {
  const Excess excess = pairs_->excess(mode);
  const auto low = static_cast<std::size_t>(excess.low);
  const auto high = static_cast<std::size_t>(excess.high);
  Approach& own = all.emplace_back();
  own.copies = pairs_->copies(mode);
  double unit = 1;  // The lead is at least the statistic, times this.
  if (const auto& maximum = kernel.traits().pair_maximum) {
    const Block& block = kernel.layout().blocks.front();
    const std::size_t pair =
        pair_index(std::min(low, high), std::max(low, high), block.sizes.size());
    own.law = tilted_order(places, {excess.low, excess.high});
    own.terms = {{pair, low < high ? 1.0 : -1.0}};
    unit = maximum->scales[pair]->deviation(most_ties(block, block.sizes[low] + block.sizes[high]));
  } else if (const auto& sums = kernel.traits().weighted_sums) {
    own.terms = {{low, -excess.scale * sums->weights[low]},
                 {high, excess.scale * sums->weights[high]}};
    own.law = tilted_contrast(places, own.terms[0], own.terms[1]);
  }
  own.least_lead = [&kernel, unit](const Value& x) {
    const double lead = unit * (kernel.on_scale(x) - kernel.tolerance());
    return kernel.traits().pair_maximum ? std::ceil(lead) : lead;
  };
}

void Approaches::judge(std::size_t approach, std::span<const Reals> summary, Reals& leads,
                       Reals& shares) const {
  leads.fill(0);
  for (const Leads::Lead& term : all[approach].terms)
    each_lane(
        [&](std::size_t lane) { leads[lane] += term.scale * summary[term.coordinate][lane]; });
  if (pairs_) return pairs_->share(approach, summary, shares);
  each_lane([&](std::size_t lane) { shares[lane] = leads[lane] > 0 ? 1 : 0; });
}

}  // namespace exactrank::engine
