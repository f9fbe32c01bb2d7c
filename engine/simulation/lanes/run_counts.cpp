// Fenwick's tree of the counts gives a swap's passages in logarithmic time, however far it goes.
#include "engine/simulation/lanes/run_counts.hpp"

#include <algorithm>
#include <cstdint>

namespace exactrank::engine {
namespace {

void add_lanes(Ints& to, const Ints& from, int sign) {
  each_lane([&](std::size_t lane) { to[lane] += sign * from[lane]; });
}

std::size_t lowest_bit(std::size_t node) { return node & -node; }

}  // namespace

RunCounts::RunCounts(const Places& places, Counts groups, const Context& context)
    : places_(&places),
      set_(context.resources->instruction_set),
      followed_(std::move(groups)),
      groups_(followed_.size()),
      memory_(context.memory()),
      passages_(groups_) {}

void RunCounts::count() {
  const std::vector<Places::Run>& runs = places_->runs();
  memory_.resize(2 * runs.size() * groups_ * sizeof(Ints));
  counts_.resize(runs.size() * groups_);
  tree_.resize(counts_.size());
  vectorised(set_, [&] {
    for (std::size_t n = 1; n <= runs.size(); ++n) {
      for (std::size_t w = 0; w < groups_; ++w) {
        Ints& sum = node(n, w) = counts_[(n - 1) * groups_ + w] =
            allocations_.count_in(runs[n - 1], followed_[w]);
        for (std::size_t child = n - 1; child > n - lowest_bit(n); child -= lowest_bit(child))
          add_lanes(sum, node(child, w), 1);
      }
    }
  });
  counted_ = true;
}

std::span<const RunCounts::Passage> RunCounts::passages(const Move& move) {
  if (!counted_) count();
  vectorised(set_, [&] {
    const std::size_t low_run = places_->run_of(move.low);
    const std::size_t high_run = places_->run_of(move.high);
    const Ints& rising = allocations_.labels[move.low];
    const Ints& falling = allocations_.labels[move.high];
    for (std::size_t w = 0; w < groups_; ++w) {
      Ints between(0);
      std::size_t end = high_run;
      for (; end > low_run + 1; end -= lowest_bit(end)) add_lanes(between, node(end, w), 1);
      for (std::size_t n = low_run + 1; n > end; n -= lowest_bit(n))
        add_lanes(between, node(n, w), -1);

      Passage& own = passages_[w];
      own.low = counts_[low_run * groups_ + w];
      own.high = counts_[high_run * groups_ + w];
      const std::int32_t group = followed_[w];
      each_lane([&](std::size_t lane) {
        own.delta[lane] =
            static_cast<int>(rising[lane] == group) - static_cast<int>(falling[lane] == group);
        own.passed[lane] = 2 * between[lane] + own.high[lane] + own.low[lane];
      });
    }
  });
  return passages_;
}

// From where the two runs' paths up the tree meet, their changes cancel.
void RunCounts::settle(const Move& move, const Ints& accepted) {
  vectorised(set_, [&] {
    const std::size_t low_run = places_->run_of(move.low);
    const std::size_t high_run = places_->run_of(move.high);
    for (std::size_t w = 0; w < groups_; ++w) {
      Ints delta = passages_[w].delta;
      each_lane([&](std::size_t lane) { delta[lane] &= -accepted[lane]; });
      add_lanes(counts_[low_run * groups_ + w], delta, -1);
      add_lanes(counts_[high_run * groups_ + w], delta, 1);
      std::size_t met = low_run + 1;
      for (; met <= high_run; met += lowest_bit(met)) add_lanes(node(met, w), delta, -1);
      met = std::min(met, places_->runs().size() + 1);
      for (std::size_t n = high_run + 1; n < met; n += lowest_bit(n))
        add_lanes(node(n, w), delta, 1);
    }
  });
}

}  // namespace exactrank::engine
