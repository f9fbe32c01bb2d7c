// A pair with r_u and r_v values left can still move its difference by r_u r_v either way. If it
// then cannot reach the threshold it is safe, and its difference is forgotten; if it cannot miss,
// the state is banked with its number of completions. A state whose pairs are all safe is dropped.
#include "engine/exact/tail_sweep/tail_sweep.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <functional>
#include <limits>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/arithmetic/fixed_size.hpp"
#include "engine/exact/shared/states/state_sweep.hpp"
#include "engine/exact/tail_sweep/pair_values.hpp"

namespace exactrank::engine {
namespace {

using PairCoordinate = std::int16_t;
constexpr int safe_pair = std::numeric_limits<PairCoordinate>::min();

/// In a group's signature, an open pair's mark outweighs most sums of differences, and as a prime
/// it is seldom equal to one.
constexpr int open_mark = 1021;

/// For each value of a pair's tie correction, the least difference that reaches the threshold.
struct Cuts {
  std::vector<int> difference;
  std::vector<int> first_alike;  ///< the lowest tie correction with the same cut
};

Cuts cuts_for(const PairScale& scale, Coordinate most, const Rational& signed_square) {
  Cuts cuts;
  const double threshold = signed_root(signed_square);
  for (int ties = 0; ties <= most; ++ties) {
    cuts.difference.push_back(
        static_cast<int>(least_reaching(scale, ties, signed_square, threshold)));
    const bool alike = ties > 0 && cuts.difference[ties] == cuts.difference[ties - 1];
    cuts.first_alike.push_back(alike ? cuts.first_alike.back() : ties);
  }
  return cuts;
}

/// What a deal does to one pair of the target node.
struct PairDeal {
  std::size_t source;
  int sign;  ///< −1 if the pair's groups have changed order
  int gain;
  int reach;  ///< of what is still to come
  int tie_gain;
  int tie_reach;
  const Cuts* cuts;
  int cut;  ///< without ties
};

class ThresholdRule final : public Rule {
 public:
  ThresholdRule(const Kernel& kernel, const Rational& signed_square)
      : Rule(kernel.layout(), kernel.exchangeable_classes()),
        groups_(layout().groups()),
        ties_(layout().blocks.front().ties()),
        tied_(layout().tied()),
        maximum_(&*kernel.traits().pair_maximum),
        operations_(pair_transition_operations(kernel)) {
    const Block& block = layout().blocks.front();
    maximum_->for_each_pair(groups_, [&](std::size_t u, std::size_t v) {
      cuts_.push_back(cuts_for(*maximum_->scales[cuts_.size()],
                               most_ties(ties_, 0, block.sizes[u] + block.sizes[v]),
                               signed_square));
    });
  }

  [[nodiscard]] std::size_t state_size() const override {
    return state_size_for(cuts_.size(), tied_);
  }

  [[nodiscard]] double transition_operations() const override { return operations_; }

  void advance(const Deal& deal, const CountTable& source, std::size_t begin, std::size_t end,
               Successors& successors) const override {
    with_fixed_size<2, most_pair_groups>(groups_, [&](auto groups) {
      with_fixed_size<0, 1>(tied_ ? 1 : 0, [&](auto tied) {
        if (maximum_->against_control)
          return advance_states<groups(), groups() - 1, tied() == 1>(deal, source, begin, end,
                                                                     successors);
        advance_states<groups(), pair_count(groups()), tied() == 1>(deal, source, begin, end,
                                                                    successors);
      });
    });
  }

 private:
  static constexpr std::size_t state_size_for(std::size_t pairs, bool tied) {
    return (pairs * (tied ? 2 : 1) + 3) / 4;
  }

  [[nodiscard]] std::vector<PairDeal> pair_deals(const Deal& deal) const {
    std::vector<PairDeal> pairs;
    pairs.reserve(cuts_.size());
    maximum_->for_each_pair(groups_, [&](std::size_t i, std::size_t j) {
      const int u = deal.order[i];
      const int v = deal.order[j];
      const Cuts& cuts = cuts_[pairs.size()];
      const Coordinate tie_reach = most_ties(ties_, deal.run + 1, deal.after[u] + deal.after[v]);
      pairs.push_back({pair_index(std::min(u, v), std::max(u, v), groups_), u < v ? 1 : -1,
                       deal.dealt[u] * deal.before[v] - deal.dealt[v] * deal.before[u],
                       deal.after[u] * deal.after[v],
                       static_cast<int>(tie_correction(deal.dealt[u] + deal.dealt[v])),
                       static_cast<int>(tie_reach), &cuts, cuts.difference.front()});
    });
    return pairs;
  }

  /// Sorts exchangeable groups by a signature of their pairs. Equal signatures are rare, and
  /// only leave two equivalent states unmerged.
  template <std::size_t Groups, bool Tied, class State>
  static void sort_exchangeable(State& state,
                                const std::vector<std::pair<std::size_t, std::size_t>>& network) {
    std::array<int, Groups> signature{};
    for (std::size_t u = 0, p = 0; u < Groups; ++u) {
      for (std::size_t v = u + 1; v < Groups; ++v, ++p) {
        const int mark = state[p] == safe_pair ? 0 : open_mark;
        const int difference = state[p] == safe_pair ? 0 : state[p];
        signature[u] += mark + difference * 3 + std::abs(difference);
        signature[v] += mark - difference * 3 + std::abs(difference);
      }
    }
    std::array<std::size_t, Groups> order{};
    for (std::size_t j = 0; j < Groups; ++j) order[j] = j;
    bool moved = false;
    for (const auto& [u, v] : network) {
      if (signature[order[u]] <= signature[order[v]]) continue;
      std::swap(order[u], order[v]);
      moved = true;
    }
    if (!moved) return;
    const State old = state;
    for (std::size_t i = 0, p = 0; i < Groups; ++i) {
      for (std::size_t j = i + 1; j < Groups; ++j, ++p) {
        const std::size_t from =
            pair_index(std::min(order[i], order[j]), std::max(order[i], order[j]), Groups);
        state[p] = static_cast<PairCoordinate>(
            order[i] < order[j] ? old[from] : -old[from]);  // keeps `safe_pair`
        if constexpr (Tied) state[p + pair_count(Groups)] = old[from + pair_count(Groups)];
      }
    }
  }

  /// Against a control, a treatment has just one pair to be sorted by.
  template <std::size_t Pairs, bool Tied, class State>
  static void sort_treatments(State& state,
                              const std::vector<std::pair<std::size_t, std::size_t>>& network) {
    const auto pair_of = [&state](std::size_t j) {
      return std::pair(state[j - 1], Tied ? state[Pairs + j - 1] : 0);
    };
    for (const auto& [u, v] : network) {
      if (pair_of(u) <= pair_of(v)) continue;
      std::swap(state[u - 1], state[v - 1]);
      if constexpr (Tied) std::swap(state[Pairs + u - 1], state[Pairs + v - 1]);
    }
  }

  template <std::size_t Groups, std::size_t Pairs, bool Tied>
  void advance_states(const Deal& deal, const CountTable& source, std::size_t begin,
                      std::size_t end, Successors& successors) const {
    const bool two_sided = maximum_->two_sided;
    const std::vector<PairDeal> deals = pair_deals(deal);
    const auto network = sorting_network(deal);
    std::array<PairCoordinate, 4 * state_size_for(Pairs, Tied)> old{};
    std::array<PairCoordinate, 4 * state_size_for(Pairs, Tied)> state{};
    std::array<Coordinate, state_size_for(Pairs, Tied)> key{};
    for (std::size_t i = begin; i < end; ++i) {
      std::memcpy(old.data(), source.key(i), sizeof old);
      bool live = false;
      bool sure = false;
      for (std::size_t p = 0; p < Pairs; ++p) {
        const PairDeal& pair = deals[p];
        const int difference = pair.sign * old[pair.source] + pair.gain;
        const int distance = two_sided ? std::abs(difference) : difference;
        int easiest = pair.cut;
        int hardest = pair.cut;
        int ties = 0;
        if constexpr (Tied) {
          const std::vector<int>& cuts = pair.cuts->difference;
          ties = old[Pairs + pair.source] + pair.tie_gain;
          const int furthest = std::min(ties + pair.tie_reach, static_cast<int>(cuts.size()) - 1);
          std::tie(easiest, hardest) = std::minmax(cuts[ties], cuts[furthest]);
          if (easiest == hardest) ties = pair.cuts->first_alike[ties];
        }
        const bool open = (old[pair.source] != safe_pair) & (distance + pair.reach >= easiest);
        live |= open;
        sure |= open & (distance - pair.reach >= hardest);
        state[p] = static_cast<PairCoordinate>(open ? difference : safe_pair);
        if constexpr (Tied) state[Pairs + p] = static_cast<PairCoordinate>(open ? ties : 0);
      }
      if (sure) successors.bank(source.count(i));
      if (sure || !live) continue;
      if constexpr (Pairs < pair_count(Groups)) {
        sort_treatments<Pairs, Tied>(state, network);
      } else if (!network.empty()) {
        sort_exchangeable<Groups, Tied>(state, network);
      }
      std::memcpy(key.data(), state.data(), sizeof key);
      successors.add(key, source.count(i));
    }
  }

  std::size_t groups_;
  Counts ties_;
  bool tied_;
  const PairMaximum* maximum_;
  double operations_;
  std::vector<Cuts> cuts_;
};

}  // namespace

// The coordinate is convex in a run's length, so the longest runs, filled first, give the most.
Coordinate most_ties(const Counts& runs, std::size_t first, int values) {
  if (first >= runs.size()) return 0;
  Counts longest(runs.begin() + static_cast<int>(first), runs.end());
  std::ranges::sort(longest, std::greater());
  Coordinate most = 0;
  for (const int length : longest) {
    most += tie_correction(std::min(length, values));
    values -= std::min(length, values);
  }
  return most;
}

BigInt count_reaching(const Kernel& kernel, const Rational& signed_square, const Context& context) {
  const ThresholdRule rule(kernel, signed_square);
  StateSweep sweep(rule, context);
  sweep.run(context);
  return sweep.banked(context.communicator);
}

}  // namespace exactrank::engine
