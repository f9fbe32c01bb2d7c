// A mode has the allocations in which one of its leads is the largest of all. Its guide is the
// statistic, shrunk by the ratio of its own best lead to that largest one. For a quadratic in the
// rank sums, the leads are each group's standardised sum and its negative.
#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "engine/simulation/tempering/modes.hpp"

namespace exactrank::engine {
namespace {

/// Each mode costs a pilot run, so groups of many sizes are put in this many bands at most.
constexpr std::size_t most_bands = 8;

/// Returns the variance of each group's rank sum, or of its score in a quadratic form.
std::vector<double> sum_variances(const Kernel& kernel) {
  const Layout& layout = kernel.layout();
  const Counts& parts = kernel.traits().summary.parts;
  const std::optional<QuadraticForm>& form = kernel.traits().quadratic_form;
  std::vector<double> variances(layout.groups());
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    const Block& block = layout.blocks[b];
    const double m = block.size();
    const double weight = form && !parts.empty() ? form->part_weights[parts[b]] : 1;
    const double squares =
        weight * weight * static_cast<double>(block.repeat * block.squared_scores());
    for (std::size_t j = 0; j < variances.size() && m > 1; ++j)
      variances[j] += squares * block.sizes[j] * (m - block.sizes[j]) / (m * (m - 1));
  }
  return variances;
}

/// Returns each group's band. The sizes within a band differ by as small a ratio as will do.
std::vector<std::size_t> bands_of(const Layout& layout) {
  std::vector<std::pair<double, std::size_t>> sizes;
  for (std::size_t j = 0; j < layout.groups(); ++j) {
    double size = 0;
    for (const Block& block : layout.blocks) size += 1.0 * block.repeat * block.sizes[j];
    sizes.emplace_back(std::max(size, 1.0), j);
  }
  std::ranges::sort(sizes);
  std::vector<std::size_t> bands(sizes.size());
  for (int widening = 0;; ++widening) {
    const double ratio = std::pow(1.05, widening);
    std::size_t band = 0;
    for (double least = sizes.front().first; const auto& [size, group] : sizes) {
      if (size > ratio * least) {
        least = size;
        ++band;
      }
      bands[group] = band;
    }
    if (band < most_bands) return bands;
  }
}

class LeadModes final : public Modes {
 public:
  LeadModes(const Kernel& kernel, InstructionSet set)
      : set_(set), neutral_(kernel.traits().leads.neutral), quadratic_(kernel.traits().quadratic) {
    // Where the scores are symmetric, a lead and its negative are alike.
    const bool mirrored = kernel.layout().symmetric();
    std::map<std::pair<std::size_t, bool>, std::vector<Leads::Lead>> modes;
    const auto add = [&](std::size_t band, const Leads::Lead& lead) {
      modes[{band, !mirrored && lead.scale < 0}].push_back(lead);
      guide_operations += 0.25;
    };
    for (const Leads::Lead& lead : kernel.traits().leads.all) add(lead.coordinate, lead);
    // Categories have no order, so their rank sums lead nowhere.
    const Path* path = kernel.traits().summary.path.get();
    if (quadratic_ && (path == nullptr || !path->of_cells())) {
      const std::vector<std::size_t> bands = bands_of(kernel.layout());
      for (std::size_t j = 0; const double variance : sum_variances(kernel)) {
        for (const double sign : {1, -1}) {
          if (variance > 0) add(bands[j], {j, sign / std::sqrt(variance)});
        }
        ++j;
      }
    }
    for (auto& [kind, leads] : modes) modes_.push_back(std::move(leads));
    share_operations = guide_operations = size() == 1 ? 0 : guide_operations + 1.5;
  }

  [[nodiscard]] std::size_t size() const override {
    return std::max<std::size_t>(1, modes_.size());
  }
  [[nodiscard]] bool needs_values() const override { return true; }

  void guide(std::size_t mode, std::span<const Reals> summary, const Reals& values,
             Reals& guides) const override {
    vectorised(set_, [&] {
      guides = values;
      if (size() == 1) return;
      const Reals own = best_of(modes_[mode], summary, Reals(-HUGE_VAL));
      Reals best = own;
      for (const auto& leads : modes_) {
        if (&leads != &modes_[mode]) best = best_of(leads, summary, best);
      }
      const double neutral = neutral_;
      const bool quadratic = quadratic_;
      each_lane([&](std::size_t lane) {
        const double ratio = own[lane] < best[lane] ? own[lane] / larger(best[lane], 1e-9) : 1;
        const double kept = quadratic ? ratio * larger(ratio, 0) : larger(ratio, -1);
        guides[lane] -= std::abs(guides[lane] - neutral) * (1 - kept);
      });
    });
  }

  void share(std::size_t mode, std::span<const Reals> summary, Reals& shares) const override {
    if (size() == 1) return shares.fill(1);
    vectorised(set_, [&] {
      Contest contest;
      for (const auto& leads : modes_) contest.enter(best_of(leads, summary, Reals(-HUGE_VAL)));
      contest.share(best_of(modes_[mode], summary, Reals(-HUGE_VAL)), shares);
    });
  }

 private:
  /// Returns the largest of `best` and these leads.
  [[gnu::always_inline]] static Reals best_of(const std::vector<Leads::Lead>& leads,
                                              std::span<const Reals> summary, Reals best) {
    for (const Leads::Lead& lead : leads) {
      const Reals& coordinate = summary[lead.coordinate];
      const double scale = lead.scale;
      const double centre = lead.centre;
      each_lane([&](std::size_t lane) {
        best[lane] = larger(best[lane], scale * (coordinate[lane] - centre));
      });
    }
    return best;
  }

  InstructionSet set_;
  double neutral_;
  bool quadratic_;
  std::vector<std::vector<Leads::Lead>> modes_;
};

}  // namespace

std::unique_ptr<Modes> lead_modes(const Kernel& kernel, InstructionSet set) {
  return std::make_unique<LeadModes>(kernel, set);
}

}  // namespace exactrank::engine
