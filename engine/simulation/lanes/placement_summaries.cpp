// The placements within a stretch of runs follow from those within its two halves: each value of
// the lower half gains twice the other group's count in the upper. So a binary tree of stretches
// follows a swap in logarithmic time.
#include <array>
#include <bit>
#include <memory>
#include <span>
#include <vector>

#include "engine/simulation/lanes/run_counts.hpp"
#include "engine/simulation/lanes/summaries.hpp"

namespace exactrank::engine {
namespace {

class PlacementSummaries final : public Summaries {
 public:
  PlacementSummaries(const Places& places, const Context& context)
      : places_(&places), set_(context.resources->instruction_set), memory_(context.memory()) {}

  // Nothing is kept for a swap until the first, so plain shuffles do without the tree.
  void load(const Allocations& allocations) override {
    allocations_ = allocations;
    planted_ = false;
    vectorised(set_, [&] {
      Node& whole = tree_[1] = Node();
      Node run;
      for (std::size_t r = places_->runs().size(); r-- > 0;) {
        count(run, r);
        join(whole, run, whole);
      }
    });
  }

  void try_move(const Move& move) override {
    if (!planted_) plant();
    shift(move, [](std::size_t /*lane*/) { return 1; });
  }

  void settle(const Move& move, const Ints& accepted) override {
    shift(move, [&accepted](std::size_t lane) { return accepted[lane] - 1; });
  }

  [[nodiscard]] std::span<const Reals> summary() const override { return tree_[1].placements; }

 private:
  struct Node {
    Reals first{0};  ///< the groups' counts
    Reals second{0};
    std::array<Reals, 3> placements{Reals(0), Reals(0), Reals(0)};
  };

  static void fill_run(Node& run) {
    each_lane([&](std::size_t lane) {
      const double pairs = run.placements[0][lane] = run.first[lane] * run.second[lane];
      run.placements[1][lane] = pairs * run.second[lane];
      run.placements[2][lane] = pairs * run.first[lane];
    });
  }

  void count(Node& node, std::size_t r) const {
    const Places::Run& run = places_->runs()[r];
    const Ints second = allocations_.count_in(run, 1);
    const double length = run.places.size();
    each_lane([&](std::size_t lane) {
      node.second[lane] = second[lane];
      node.first[lane] = length - second[lane];
    });
    fill_run(node);
  }

  /// The two groups' placements sum to twice the pairs.
  static void join(Node& both, const Node& low, const Node& high) {
    each_lane([&](std::size_t lane) {
      const double first_gain = 2 * high.second[lane];
      const double second_gain = 2 * high.first[lane];
      const double first_sum = low.placements[0][lane];
      const double second_sum = 2 * low.first[lane] * low.second[lane] - first_sum;
      both.placements[0][lane] =
          first_sum + high.placements[0][lane] + first_gain * low.first[lane];
      both.placements[1][lane] = low.placements[1][lane] + high.placements[1][lane] +
                                 first_gain * (2 * first_sum + first_gain * low.first[lane]);
      both.placements[2][lane] = low.placements[2][lane] + high.placements[2][lane] +
                                 second_gain * (2 * second_sum + second_gain * low.second[lane]);
      both.first[lane] = low.first[lane] + high.first[lane];
      both.second[lane] = low.second[lane] + high.second[lane];
    });
  }

  void rejoin(std::size_t node) { join(tree_[node], tree_[2 * node], tree_[2 * node + 1]); }

  void plant() {
    const std::size_t leaves = std::bit_ceil(places_->runs().size());
    memory_.resize(2 * leaves * sizeof(Node));
    tree_.resize(2 * leaves);
    vectorised(set_, [&] {
      for (std::size_t r = 0; r < places_->runs().size(); ++r) count(tree_[leaves + r], r);
      for (std::size_t node = leaves - 1; node > 0; --node) rejoin(node);
    });
    planted_ = true;
  }

  template <class Times>
  void shift(const Move& move, const Times& times) {
    vectorised(set_, [&] {
      std::size_t low = tree_.size() / 2 + places_->run_of(move.low);
      std::size_t high = tree_.size() / 2 + places_->run_of(move.high);
      const Ints& rising = allocations_.labels[move.low];
      const Ints& falling = allocations_.labels[move.high];
      for (const int side : {-1, 1}) {
        Node& run = tree_[side < 0 ? low : high];
        each_lane([&](std::size_t lane) {
          const double gain = side * times(lane) * (rising[lane] - falling[lane]);
          run.second[lane] += gain;
          run.first[lane] -= gain;
        });
        fill_run(run);
      }
      while (low > 1) {
        rejoin(low /= 2);
        if ((high /= 2) != low) rejoin(high);
      }
    });
  }

  const Places* places_;
  InstructionSet set_;
  Reservation memory_;
  Allocations allocations_;
  bool planted_ = false;
  std::vector<Node> tree_{2};  ///< the root is node 1, and node n's halves are 2n and 2n + 1
};

}  // namespace

std::unique_ptr<Summaries> placement_summaries(const Places& places, const Context& context) {
  return std::make_unique<PlacementSummaries>(places, context);
}

}  // namespace exactrank::engine
