// A state is the rank sums so far. If no completion can reach a window about the threshold, it is
// dropped; if all must pass the window, it is banked with their number. The bounds are in floating
// point, so the window is wider than their error, and what ends inside it is compared exactly. Far
// in the tail nearly all states are dropped early; near the 5% level the dense sweep is quicker.
// Source: the network algorithm of Mehta and Patel (1983).
#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "engine/arithmetic/fixed_size.hpp"
#include "engine/exact/algorithm.hpp"
#include "engine/exact/network/square_bounds.hpp"
#include "engine/exact/shared/states/state_sweep.hpp"

namespace exactrank::engine {
namespace {

/// A state holds four rank sums to a coordinate.
Coordinate sum_in(const Coordinate* state, std::size_t j) {
  return static_cast<std::int16_t>(state[j / 4] >> (16 * (j % 4)));
}

/// Sorts the sums of exchangeable groups.
template <std::size_t Groups>
auto state_of(std::array<Coordinate, Groups> sums,
              const std::vector<std::pair<std::size_t, std::size_t>>& network) {
  for (const auto& [u, v] : network) {
    const Coordinate lower = std::min(sums[u], sums[v]);
    sums[v] += sums[u] - lower;
    sums[u] = lower;
  }
  std::array<Coordinate, (Groups + 3) / 4> state{};
  for (std::size_t j = 0; j < Groups; ++j) state[j / 4] |= (sums[j] & 0xFFFF) << (16 * (j % 4));
  return state;
}

class WindowRule final : public Rule {
 public:
  WindowRule(const Kernel& kernel, double low, double high)
      : Rule(kernel.layout(), kernel.exchangeable_classes()),
        weights_(kernel.traits().weighted_sums->weights),
        running_(running_scores(layout().blocks.front())),
        low_(low * (1 - float_error) - kernel.tolerance()),
        high_(high * (1 + float_error) + kernel.tolerance()) {}

  [[nodiscard]] std::size_t state_size() const override { return (weights_.size() + 3) / 4; }
  [[nodiscard]] double transition_operations() const override {
    return network_transition_operations(weights_.size());
  }

  void advance(const Deal& deal, const CountTable& source, std::size_t begin, std::size_t end,
               Successors& successors) const override {
    with_fixed_size<2, most_network_groups>(weights_.size(), [&](auto groups) {
      advance_states<groups()>(deal, source, begin, end, successors);
    });
  }

 private:
  template <std::size_t Groups>
  void advance_states(const Deal& deal, const CountTable& source, std::size_t begin,
                      std::size_t end, Successors& successors) const {
    const SquareBounds bounds(weights_, deal.after, running_);
    const auto network = sorting_network(deal);
    const Coordinate score = runs()[deal.run].score;
    for (std::size_t first = begin; first < end; first += bounded_together) {
      std::array<Floats, Groups> sums{};
      for (std::size_t j = 0; j < Groups; ++j) {
        const auto sum = [&](std::size_t i) {
          return static_cast<float>(sum_in(source.key(std::min(first + i, end - 1)), j));
        };
        sums[j] =
            Floats{sum(0), sum(1), sum(2), sum(3)} + static_cast<float>(score * deal.dealt[j]);
      }
      const Floats largest = bounds.largest(sums);
      const Floats least = bounds.least(sums);
      for (std::size_t i = 0; i < std::min(bounded_together, end - first); ++i) {
        if (largest[i] < low_) continue;
        if (least[i] > high_) {
          successors.bank(source.count(first + i));
          continue;
        }
        std::array<Coordinate, Groups> next{};
        for (std::size_t j = 0; j < Groups; ++j)
          next[j] = static_cast<Coordinate>(sums[deal.order[j]][i]);
        successors.add(state_of(next, network), source.count(first + i));
      }
    }
  }

  std::vector<double> weights_;
  std::vector<double> running_;
  double low_;
  double high_;
};

/// The attainable values in the window, with their tails; and how many allocations lie above it.
std::pair<std::vector<Point>, BigInt> sweep_window(const Kernel& kernel, const Value& low,
                                                   const Value& high, const Context& context) {
  const WindowRule rule(kernel, low.to_double(), high.to_double());
  StateSweep sweep(rule, context);
  sweep.run(context);
  BigInt above = sweep.banked(context.communicator);
  const CountTable states = sweep.final_states(context);

  std::map<std::vector<Coordinate>, BigInt> by_key;
  std::vector<Coordinate> key(kernel.traits().key_size);
  for (std::size_t i = 0; i < states.size(); ++i) {
    std::vector<Coordinate> sums(kernel.layout().groups());
    for (std::size_t j = 0; j < sums.size(); ++j) sums[j] = sum_in(states.key(i), j);
    kernel.key(sums, key.data());
    by_key[key] += from_digits(states.count(i), states.words());
  }
  std::map<Value, BigInt, std::greater<>> by_value;
  for (const auto& [own_key, count] : by_key) by_value[kernel.value(own_key.data())] += count;

  std::vector<Point> points;
  BigInt tail = above;
  for (const auto& [value, count] : by_value) {
    tail += count;
    if (value > high) above = tail;
    if (value >= low && value <= high) points.push_back({value, tail});
  }
  std::ranges::reverse(points);
  return {std::move(points), std::move(above)};
}

}  // namespace

// Where the first attainable value is wanted too, the window grows until it holds one.
void sweep_network(Jobs jobs, const Context& context, const Deliver& deliver) {
  const auto& [kernel, question] = jobs.front();
  const Value& x = question.thresholds.front();
  Rational width = question.margin ? Rational(1, 16) : 0;
  for (double share = 0.9;; share /= 10, width *= 8) {
    auto [points, above] = sweep_window(*kernel, x - question.margin.value_or(0), x + width,
                                        context.part(share, " window " + width.str()));
    const bool reached = !points.empty() && points.back().value >= x;
    if (!reached && above > 0 && question.margin) continue;
    if (!reached && above > 0) points.push_back({x, above, false});
    return deliver(0, {kernel->layout().total(), std::move(points)});
  }
}

}  // namespace exactrank::engine
