#include "engine/simulation/lanes/places.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace exactrank::engine {

// A group's count in a run costs about as much as the labels of 20 values.
int least_long_run(const Layout& layout) {
  const int least = 60 + 10 * static_cast<int>(layout.groups());
  std::int64_t held = 0;
  for (const Block& block : layout.blocks) {
    for (const ScoreRun& run : block.listed)
      held += run.count >= least ? std::int64_t{block.repeat} * run.count : 0;
  }
  return 2 * held > layout.observations() ? least : std::numeric_limits<int>::max();
}

// At about 20 groups the two ways cost the same. Long runs are still better dealt whole.
bool shuffles_by_swaps(const Layout& layout) {
  return layout.groups() > 30 && least_long_run(layout) == std::numeric_limits<int>::max();
}

Places::Places(const Layout& layout) : layout_(&layout), by_swaps_(shuffles_by_swaps(layout)) {
  const auto here = [this] { return static_cast<std::uint32_t>(size()); };
  const int least_long = least_long_run(layout);
  for (std::uint32_t kind = 0; kind < layout.blocks.size(); ++kind) {
    const Block& block = layout.blocks[kind];
    const ScoreRuns runs = block.runs();
    longest_block_ = std::max<double>(longest_block_, block.size());
    for (int copy = 0; copy < block.repeat; ++copy) {
      const Stretch whole{here(), here() + block.size()};
      for (const auto& [score, length] : runs) {
        const auto run = static_cast<std::uint32_t>(runs_.size());
        runs_.push_back({{here(), here() + length}, whole, kind, score, -1});
        run_of_.insert(run_of_.end(), length, run);
        if (runs.size() > 1) movable_runs_.push_back(run);
        if (length < least_long) continue;
        runs_.back().first_count = static_cast<int>(long_counts_);
        long_counts_ += layout.groups();
      }
      for (std::uint32_t place = whole.begin; runs.size() > 1 && place < whole.end; ++place)
        movable_.push_back(place);
    }
  }
  if (long_counts_ > 0) hypergeometric_ = Hypergeometric(static_cast<int>(longest_block_));
}

// Each place takes one of the labels that are left, which lie in order of group. Long runs come
// last, when the least is left to chance.
void Places::draw(std::span<Ints> labels, std::span<Ints> counts, LaneRandom& random,
                  InstructionSet set) const {
  if (by_swaps_) return vectorised(set, [&] { draw_by_swaps(labels, random); });
  std::vector<Ints> left_up_to(layout_->groups() - 1);
  std::vector<const Run*> long_runs;
  const auto draw_label = [&](Ints& label, std::uint32_t left) {
    Ints taken;
    random.below(left, taken);
    label.fill(0);
    for (Ints& up_to : left_up_to) {
      each_lane([&](std::size_t lane) {
        const int beyond = static_cast<int>(taken[lane] >= up_to[lane]);
        label[lane] += beyond;
        up_to[lane] += beyond - 1;
      });
    }
  };
  vectorised(set, [&] {
    std::uint32_t left = 0;
    for (const Run& run : runs_) {
      if (run.places.begin == run.block.begin) {
        left = run.block.size();
        const int* size = layout_->blocks[run.kind].sizes.data();
        for (int sum = 0; Ints & up_to : left_up_to) up_to.fill(sum += *size++);
      }
      if (counts.empty() || run.first_count < 0) {
        for (Ints& label : labels.subspan(run.places.begin, run.places.size()))
          draw_label(label, left--);
      } else {
        long_runs.push_back(&run);
      }
      for (; run.places.end == run.block.end && !long_runs.empty(); long_runs.pop_back()) {
        draw_counts(*long_runs.back(), static_cast<int>(left), left_up_to, counts, random);
        left -= long_runs.back()->places.size();
      }
    }
  });
}

// This is Fisher and Yates's shuffle, done as the labels are written.
void Places::draw_by_swaps(std::span<Ints> labels, LaneRandom& random) const {
  for (const Block& block : layout_->blocks) {
    for (int copy = 0; copy < block.repeat; ++copy) {
      std::uint32_t written = 0;
      for (int group = 0; group < std::ssize(block.sizes); ++group) {
        for (int i = 0; i < block.sizes[group]; ++i, ++written) {
          Ints other;
          random.below(written + 1, other);
          labels[written].fill(group);
          for (std::size_t lane = 0; lane < lane_count; ++lane)
            std::swap(labels[written][lane], labels[other[lane]][lane]);
        }
      }
      labels = labels.subspan(written);
    }
  }
}

void Places::draw_counts(const Run& run, int left, std::span<Ints> left_up_to,
                         std::span<Ints> counts, LaneRandom& random) const {
  const auto length = static_cast<int>(run.places.size());
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    std::size_t count = run.first_count;
    int before = 0;  // So many values of the earlier groups were left,
    int taken = 0;   // and the run has taken so many of them.
    for (Ints& up_to : left_up_to) {
      const int own = up_to[lane] - before;
      before = up_to[lane];
      taken += counts[count++][lane] =
          length == left ? own
                         : hypergeometric_(own, left - before, length - taken, random.unit(lane));
      up_to[lane] -= taken;
    }
    counts[count][lane] = length - taken;
  }
}

// Half of the moves start from a random run and not a random place, lest one long run of ties take
// them all. One in eight may go anywhere, which lets a group's stray values come and go.
Move Places::propose(double reach, Random& random) const {
  const auto pick = [&random](std::size_t count) {
    return static_cast<std::uint32_t>(uniform_below(random, count));
  };
  const Word bits = random();
  const Run* from = &runs_[(bits & 1) == 0 ? run_of_[movable_[pick(movable_.size())]]
                                           : movable_runs_[pick(movable_runs_.size())]];
  const std::uint32_t below = from->places.begin - from->block.begin;
  const std::uint32_t above = from->block.end - from->places.end;
  const auto limit =
      static_cast<std::uint32_t>((bits & 14) == 0 ? longest_block_ : std::max(1.0, reach));
  const std::uint32_t lower_choices = std::min(below, limit);
  const std::uint32_t choice = pick(lower_choices + std::min(above, limit));
  const Run* to =
      &runs_[run_of_[choice < lower_choices ? from->places.begin - 1 - choice
                                            : from->places.end + choice - lower_choices]];
  if (to < from) std::swap(from, to);
  const auto within = [&pick](Stretch run) {
    return run.size() == 1 ? run.begin : run.begin + pick(run.size());
  };
  return {within(from->places), within(to->places)};
}

}  // namespace exactrank::engine
