// The ways in which a statistic can be large. A tilted chain stays in the mode that it finds first,
// and a tiny group's mode is the easiest to find, though it may hold almost none of the tail. So
// each mode gets chains of its own, which are tilted by a guide that no other mode raises. Every
// allocation is shared out among the modes, and so their parts of a tail sum to the whole.
// Source: the union sampler of Owen, Maximov and Chertkov (2019), which has the same aim.
#pragma once

#include <cmath>
#include <memory>
#include <span>

#include "engine/simulation/lanes/lane_statistic.hpp"

namespace exactrank::engine {

/// The group `high` exceeds the group `low`. In a contrast, each stands for its class.
struct Excess {
  int low;
  int high;
  double scale = 1;         ///< This is a contrast's.
  PairVariance variance{};  ///< This is for a pair that is ranked by itself.
};

class Modes {
 public:
  virtual ~Modes() = default;

  [[nodiscard]] virtual std::size_t size() const = 0;
  /// Returns the number of modes that this one stands for, which are alike by symmetry.
  [[nodiscard]] virtual double copies(std::size_t /*mode*/) const { return 1; }
  /// This is for the modes of pairs.
  [[nodiscard]] virtual Excess excess(std::size_t /*mode*/) const { return {}; }
  /// Returns the groups whose summary of pairs is all that the guide needs. If there are none, it
  /// needs the whole summary.
  [[nodiscard]] virtual Counts pair_followed(std::size_t /*mode*/) const { return {}; }
  /// Whether the guide needs the statistic's values.
  [[nodiscard]] virtual bool needs_values() const = 0;

  /// The guide is at most the statistic, and equals it wherever the mode has a share.
  virtual void guide(std::size_t mode, std::span<const Reals> summary, const Reals& values,
                     Reals& guides) const = 0;
  /// Writes the mode's share of each allocation, from the whole summary.
  virtual void share(std::size_t mode, std::span<const Reals> summary, Reals& shares) const = 0;

  /// Each takes this many operations, for one allocation.
  double guide_operations = 0;
  double share_operations = 0;

 protected:
  /// Shares each allocation evenly among the contenders that are largest in it.
  class Contest {
   public:
    void enter(const Reals& contender) {
      each_lane([&](std::size_t lane) {
        const double own = contender[lane];
        const double others = own > best_[lane] ? 0 : winners_[lane];
        winners_[lane] = others + (own >= best_[lane] ? 1 : 0);
        best_[lane] = larger(best_[lane], own);
      });
    }
    void share(const Reals& contender, Reals& shares) const {
      each_lane([&](std::size_t lane) {
        shares[lane] = contender[lane] == best_[lane] ? 1 / winners_[lane] : 0;
      });
    }

   private:
    Reals best_{-HUGE_VAL};
    Reals winners_{0};
  };
};

/// A maximum over pairs has a mode for each pair, and for each way in which it can differ.
/// Unless they are taken `singly`, a mode of contrasts has the largest of those that are alike.
std::unique_ptr<Modes> pair_modes(const Kernel& kernel, InstructionSet set, bool singly = false);
/// Any other statistic has one for each of its leads, or else just one.
std::unique_ptr<Modes> lead_modes(const Kernel& kernel, InstructionSet set);

inline std::unique_ptr<Modes> modes_of(const Kernel& kernel, InstructionSet set) {
  const Kernel::Traits& traits = kernel.traits();
  const bool of_pairs =
      traits.pair_maximum || (traits.weighted_sums && !traits.weighted_sums->contrasts.empty());
  return of_pairs ? pair_modes(kernel, set) : lead_modes(kernel, set);
}

}  // namespace exactrank::engine
