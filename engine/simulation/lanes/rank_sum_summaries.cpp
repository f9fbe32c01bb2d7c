// A swap moves the rise in score from one group's rank sum to another's. That is two additions a
// lane however many the groups, which vectors would not better.
#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/simulation/lanes/summaries.hpp"

namespace exactrank::engine {
namespace {

/// Up to here, a pass in vectors for each group beats one pass a lane at a time.
constexpr std::size_t most_masked_groups = 10;

class RankSumSummaries final : public Summaries {
 public:
  RankSumSummaries(const Places& places, const SummarySpec& spec, InstructionSet set)
      : places_(&places),
        spec_(&spec),
        set_(set),
        sums_(spec.part_count() * places.layout().groups()) {
    for (std::size_t i = 0; spec.limbs != nullptr && i < places.runs().size(); ++i)
      limbs_.push_back(spec.limbs->of_run(places.runs()[i].kind, places.runs()[i].score).data());
    if (places.layout().groups() > most_masked_groups || places.layout().largest_sum() >= 0x1p31)
      return;
    for (const Places::Run& run : places.runs()) {
      scores_.insert(scores_.end(), run.places.size(), static_cast<std::int32_t>(run.score));
      if (parts_.empty() || parts_.back().sums != sums_for(run))
        parts_.push_back({run.places, sums_for(run)});
      parts_.back().places.end = run.places.end;
    }
  }

  void load(const Allocations& allocations) override {
    allocations_ = allocations;
    std::ranges::fill(sums_, Reals(0));
    if (!scores_.empty() && allocations.counts.empty()) {
      return vectorised(set_, [this] {
        for (const Part& part : parts_) sum_by_masks(part);
      });
    }
    for (const Places::Run& run : places_->runs()) {
      Reals* sums = sums_for(run);
      const auto score = static_cast<double>(run.score);
      if (allocations.counted(run)) {
        for (std::size_t j = 0; j < places_->layout().groups(); ++j) {
          const Ints count = allocations.count_in(run, j);
          each_lane([&](std::size_t lane) { sums[j][lane] += score * count[lane]; });
        }
        continue;
      }
      for (const Ints& label : allocations.labels.subspan(run.places.begin, run.places.size())) {
        for (std::size_t lane = 0; lane < lane_count; ++lane) sums[label[lane]][lane] += score;
      }
    }
  }

  void try_move(const Move& move) override {
    shift(move, [](std::size_t /*lane*/) { return 1; });
  }

  void settle(const Move& move, const Ints& accepted) override {
    shift(move, [&accepted](std::size_t lane) { return accepted[lane] - 1; });
  }

  [[nodiscard]] std::span<const Reals> summary() const override { return sums_; }

  void write(std::size_t lane, std::vector<Coordinate>& own) const override {
    if (spec_->limbs == nullptr) return Summaries::write(lane, own);
    const std::size_t size = spec_->limbs->size();
    own.assign(sums_.size() * size, 0);
    for (auto next = limbs_.begin(); const Places::Run& run : places_->runs()) {
      const Coordinate* limbs = *next++;
      allocations_.for_each_member(run, lane, sums_.size(), [&](std::size_t group, int count) {
        for (std::size_t i = 0; i < size; ++i) own[group * size + i] += count * limbs[i];
      });
    }
  }

 private:
  /// These neighbouring places all add to one part of the summary.
  struct Part {
    Places::Stretch places;
    Reals* sums;
  };

  void sum_by_masks(const Part& part) {
    for (std::int32_t group = 0; Reals & total : std::span(part.sums, places_->layout().groups())) {
      Ints sum(0);
      for (std::size_t place = part.places.begin; place < part.places.end; ++place) {
        const Ints& label = allocations_.labels[place];
        const std::int32_t score = scores_[place];
        each_lane([&](std::size_t lane) {
          sum[lane] += score & -static_cast<int>(label[lane] == group);
        });
      }
      each_lane([&](std::size_t lane) { total[lane] += sum[lane]; });
      ++group;
    }
  }

  Reals* sums_for(const Places::Run& run) {
    return &sums_[spec_->parts.empty() ? 0 : spec_->parts[run.kind] * places_->layout().groups()];
  }

  template <class Times>
  void shift(const Move& move, const Times& times) {
    const Places::Run& low = places_->runs()[places_->run_of(move.low)];
    const auto rise =
        static_cast<double>(places_->runs()[places_->run_of(move.high)].score - low.score);
    const Ints& rising = allocations_.labels[move.low];
    const Ints& falling = allocations_.labels[move.high];
    Reals* sums = sums_for(low);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const double change = times(lane) * rise;
      sums[rising[lane]][lane] += change;
      sums[falling[lane]][lane] -= change;
    }
  }

  const Places* places_;
  const SummarySpec* spec_;
  InstructionSet set_;
  std::vector<std::int32_t> scores_;  ///< of each place, if the sums are by masks
  std::vector<Part> parts_;
  std::vector<const Coordinate*> limbs_;  ///< of each run, if the scores are fine
  Allocations allocations_;
  std::vector<Reals> sums_;
};

}  // namespace

std::unique_ptr<Summaries> rank_sum_summaries(const Places& places, const SummarySpec& spec,
                                              const Context& context) {
  return std::make_unique<RankSumSummaries>(places, spec, context.resources->instruction_set);
}

}  // namespace exactrank::engine
