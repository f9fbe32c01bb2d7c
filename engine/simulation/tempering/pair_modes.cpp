// A pair's guide is its own standardised difference, and it has the allocations in which that is
// the largest. Pairs that the design cannot tell apart have equal parts of every tail. If pairs are
// ranked by themselves, one stands for them all, since it is far cheaper to follow alone. Contrasts
// of rank sums are cheap, and the largest of those alike is followed, which takes fewer rungs.
#include <algorithm>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/simulation/tempering/modes.hpp"

namespace exactrank::engine {
namespace {

std::vector<Excess> excesses_of(const PairMaximum& maximum, std::size_t groups) {
  const std::vector<PairVariance> variances = pair_variances(maximum);
  std::vector<Excess> excesses;
  maximum.for_each_pair(groups, [&](std::size_t u, std::size_t v) {
    Excess own{static_cast<int>(u), static_cast<int>(v), 1, variances[pair_index(u, v, groups)]};
    excesses.push_back(own);
    std::swap(own.low, own.high);
    if (maximum.two_sided) excesses.push_back(own);
  });
  return excesses;
}

/// `alike` lists the groups of each class under the first of them.
std::vector<Excess> excesses_of(const WeightedSums& shape, const std::vector<Counts>& alike) {
  std::vector<Counts> firsts(std::ranges::max(shape.classes) + 1);
  for (const Counts& members : alike) {
    if (!members.empty()) firsts[shape.classes[members[0]]].push_back(members[0]);
  }
  std::vector<Excess> excesses;
  for (const WeightedSums::Contrast& contrast : shape.contrasts) {
    for (const int low : firsts[contrast.low]) {
      for (const int high : firsts[contrast.high]) {
        if (low != high || alike[low].size() > 1) excesses.push_back({low, high, contrast.scale});
      }
    }
  }
  return excesses;
}

class PairModes final : public Modes {
 public:
  PairModes(const Kernel& kernel, InstructionSet set, bool singly) : kernel_(&kernel), set_(set) {
    const Kernel::Traits& traits = kernel.traits();
    const std::size_t groups = kernel.layout().groups();
    const std::vector<int> classes = kernel.exchangeable_classes();
    alike_.resize(groups);
    for (int group = 0; const int first : classes) {
      alike_[singly ? group : first].push_back(group);
      ++group;
    }
    bool mirrored = traits.mirror_invariant;
    if (traits.pair_maximum) {
      excesses_ = excesses_of(*traits.pair_maximum, groups);
      mirrored = traits.pair_maximum->two_sided;
    } else if (traits.weighted_sums) {
      contrasts_ = &*traits.weighted_sums;
      excesses_ = excesses_of(*contrasts_, alike_);
    }
    mirrored = mirrored && kernel.layout().symmetric();

    std::map<std::pair<int, int>, std::size_t> kinds;
    for (const Excess& excess : excesses_) {
      std::pair kind{classes[excess.low], classes[excess.high]};
      if (mirrored && kind.first > kind.second) std::swap(kind.first, kind.second);
      const auto [known, fresh] = kinds.try_emplace(kind, modes_.size());
      if (fresh) modes_.push_back({excess, 0});
      ++modes_[known->second].copies;
    }
    const auto largest_class =
        static_cast<double>(std::ranges::max(alike_, {}, &Counts::size).size());
    const double each = contrasts_ == nullptr ? 1.2 : 0.4 + 0.4 * largest_class;
    guide_operations = 1 + each + (traits.saturation ? 0.3 * static_cast<double>(groups) : 0);
    share_operations = each * static_cast<double>(excesses_.size());
  }

  [[nodiscard]] std::size_t size() const override { return modes_.size(); }
  [[nodiscard]] double copies(std::size_t mode) const override { return modes_[mode].copies; }
  [[nodiscard]] Excess excess(std::size_t mode) const override { return modes_[mode].excess; }
  [[nodiscard]] Counts pair_followed(std::size_t mode) const override {
    const Excess& own = modes_[mode].excess;
    return contrasts_ == nullptr ? Counts{own.low, own.high} : Counts();
  }
  [[nodiscard]] bool needs_values() const override { return false; }

  void guide(std::size_t mode, std::span<const Reals> summary, const Reals& /*values*/,
             Reals& guides) const override {
    const Excess& own = modes_[mode].excess;
    vectorised(set_, [&] {
      if (contrasts_ != nullptr) {
        guides = contrast(own, summary);
        return studentize(*kernel_, summary, guides);
      }
      guides = signed_square({0, 1, 1, own.variance}, summary, 2);
      each_lane([&](std::size_t lane) { guides[lane] = signed_root(guides[lane]); });
    });
  }

  void share(std::size_t mode, std::span<const Reals> summary, Reals& shares) const override {
    const auto strength = [&](const Excess& excess) {
      return contrasts_ == nullptr ? signed_square(excess, summary, kernel_->layout().groups())
                                   : contrast(excess, summary);
    };
    vectorised(set_, [&] {
      Contest contest;
      for (const Excess& excess : excesses_) contest.enter(strength(excess));
      contest.share(strength(modes_[mode].excess), shares);
    });
  }

 private:
  struct Mode {
    Excess excess;
    double copies;
  };

  [[nodiscard, gnu::always_inline]] Reals contrast(const Excess& excess,
                                                   std::span<const Reals> sums) const {
    Reals high = sums[excess.high];
    Reals low = sums[excess.low];
    for (const int group : std::span(alike_[excess.high]).subspan(1)) {
      const Reals& sum = sums[group];
      each_lane([&](std::size_t lane) { high[lane] = larger(sum[lane], high[lane]); });
    }
    for (const int group : std::span(alike_[excess.low]).subspan(1)) {
      const Reals& sum = sums[group];
      each_lane([&](std::size_t lane) { low[lane] = smaller(sum[lane], low[lane]); });
    }
    const double high_weight = excess.scale * contrasts_->weights[excess.high];
    const double low_weight = excess.scale * contrasts_->weights[excess.low];
    each_lane(
        [&](std::size_t lane) { high[lane] = high_weight * high[lane] - low_weight * low[lane]; });
    return high;
  }

  /// Returns W·|W|, from a summary of the pairs of so many groups.
  [[gnu::always_inline]] static Reals signed_square(const Excess& excess,
                                                    std::span<const Reals> summary,
                                                    std::size_t groups) {
    const auto [u, v] = std::minmax(excess.low, excess.high);
    const std::size_t pair = pair_index(u, v, groups);
    const Reals& difference = summary[pair];
    const bool tied = summary.size() > pair_count(groups);
    const Reals ties = tied ? summary[pair_count(groups) + pair] : Reals(0);
    const double sign = excess.low < excess.high ? 1 : -1;
    const PairVariance variance = excess.variance;
    Reals result;
    each_lane([&](std::size_t lane) {
      result[lane] = variance.signed_square(sign * difference[lane], ties[lane]);
    });
    return result;
  }

  const Kernel* kernel_;
  InstructionSet set_;
  const WeightedSums* contrasts_ = nullptr;
  std::vector<Counts> alike_;
  std::vector<Excess> excesses_;
  std::vector<Mode> modes_;
};

}  // namespace

std::unique_ptr<Modes> pair_modes(const Kernel& kernel, InstructionSet set, bool singly) {
  return std::make_unique<PairModes>(kernel, set, singly);
}

}  // namespace exactrank::engine
