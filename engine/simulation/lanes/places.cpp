#include "engine/simulation/lanes/places.hpp"

#include <algorithm>

namespace exactrank::engine {

Places::Places(const Layout& layout) : layout_(&layout) {
  const auto here = [this] { return static_cast<std::uint32_t>(size()); };
  for (std::uint32_t kind = 0; kind < layout.blocks.size(); ++kind) {
    const Block& block = layout.blocks[kind];
    const ScoreRuns runs = block.runs();
    longest_block_ = std::max<double>(longest_block_, block.size());
    for (int copy = 0; copy < block.repeat; ++copy) {
      const Stretch whole{here(), here() + block.size()};
      for (const auto& [score, length] : runs) {
        const auto run = static_cast<std::uint32_t>(runs_.size());
        runs_.push_back({{here(), here() + length}, whole, kind, score});
        run_of_.insert(run_of_.end(), length, run);
        if (runs.size() > 1) movable_runs_.push_back(run);
      }
      for (std::uint32_t place = whole.begin; runs.size() > 1 && place < whole.end; ++place)
        movable_.push_back(place);
    }
  }
}

// Each place takes one of the labels that are left, which lie in order of group.
void Places::draw(std::span<Ints> labels, LaneRandom& random, InstructionSet set) const {
  std::vector<Ints> left_up_to(layout_->groups() - 1);
  vectorised(set, [&] {
    for (std::size_t place = 0; place < size();) {
      const Run& first = runs_[run_of_[place]];
      const int* size = layout_->blocks[first.kind].sizes.data();
      for (int sum = 0; Ints & left : left_up_to) left.fill(sum += *size++);
      for (; place < first.block.end; ++place) {
        Ints taken;
        random.below(static_cast<std::uint32_t>(first.block.end - place), taken);
        Ints& label = labels[place];
        label.fill(0);
        for (Ints& left : left_up_to) {
          each_lane([&](std::size_t lane) {
            const int beyond = static_cast<int>(taken[lane] >= left[lane]);
            label[lane] += beyond;
            left[lane] += beyond - 1;
          });
        }
      }
    }
  });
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
