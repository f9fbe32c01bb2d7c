// Laws of allocations that give each the weight e^(θL), for a lead L with mean 0. Each is drawn
// exactly, and has a known normaliser, so its draws are independent and their weights are bounded.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/model/kernel.hpp"
#include "engine/simulation/lanes/places.hpp"

namespace exactrank::engine {

class TiltedLaw {
 public:
  /// The lead is about the `leading` groups. The other groups are dealt at random.
  TiltedLaw(const Places& places, const Counts& leading);
  virtual ~TiltedLaw() = default;

  /// Takes this θ, and returns K = ln E e^(θL).
  virtual double tilt_to(double slope) = 0;
  /// Draws an allocation in each lane. Its chance is the null one times e^(θL − K + `surplus`),
  /// and no surplus is negative.
  virtual void draw(std::span<Ints> labels, Reals& surplus, LaneRandom& random,
                    InstructionSet set) const = 0;

  double most_slope = 30;
  double table_operations = 0;  ///< `tilt_to` takes so many.

 protected:
  /// Deals the places in turn. The labels that are left lie in `order_`, and `left_up_to[j]` of
  /// them are in its first j + 1 groups. `choose(run, place, left_up_to, taken)` may change the
  /// uniform choice among them, and `after(run, left_up_to)` follows each run.
  template <class Choose, class After>
  [[gnu::always_inline]] void deal(std::span<Ints> labels, LaneRandom& random, const Choose& choose,
                                   const After& after) const {
    std::vector<Ints> left_up_to(order_.size());
    for (const Places::Run& run : places_->runs()) {
      if (run.places.begin == run.block.begin) {
        const Counts& sizes = places_->layout().blocks[run.kind].sizes;
        int sum = 0;
        for (std::size_t j = 0; j < order_.size(); ++j) left_up_to[j].fill(sum += sizes[order_[j]]);
      }
      for (std::uint32_t place = run.places.begin; place < run.places.end; ++place) {
        Ints taken;
        random.below(run.block.end - place, taken);
        choose(run, place, left_up_to, taken);
        Ints label(order_.front());
        for (std::size_t j = 0; j < order_.size(); ++j) {
          Ints& up_to = left_up_to[j];
          const int next = order_[std::min(j + 1, order_.size() - 1)];
          each_lane([&](std::size_t lane) {
            const int beyond = static_cast<int>(taken[lane] >= up_to[lane]);
            label[lane] = beyond != 0 ? next : label[lane];
            up_to[lane] += beyond - 1;
          });
        }
        labels[place] = label;
      }
      after(run, left_up_to);
    }
  }

  const Places* places_;
  Counts order_;
};

/// L is the number of pairs of values that rise along these groups, less the number that fall.
std::unique_ptr<TiltedLaw> tilted_order(const Places& places, const Counts& rising);

/// L is the sum of two groups' rank sums, each times its lead's scale. Returns null if its tables
/// would be too large.
std::unique_ptr<TiltedLaw> tilted_contrast(const Places& places, Leads::Lead first,
                                           Leads::Lead second);

}  // namespace exactrank::engine
