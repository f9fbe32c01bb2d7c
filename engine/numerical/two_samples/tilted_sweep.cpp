// Lower tails of a two-sample rank sum by a sweep in doubles. It serves where the contour's bound
// skips little: a small sample, one run of ties that holds nearly all values, or the last tails.
// The split-up algorithm on the chances of `Inclusions`, which stay in the range of a double where
// counts would not. Cells that must end beyond the largest excess wanted are never made. Every term
// is positive, so the relative error is at most the number of roundings on the way to a cell.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/numerical/contour/local_tails.hpp"
#include "engine/numerical/shared/inclusions.hpp"

namespace exactrank::engine {
namespace {

/// Which cells are needed once the values from `begin` to `end` are dealt.
struct Window {
  const TwoSamples* samples;
  std::int64_t largest;
  int begin;
  int end;

  /// The least excess of a whole sample that takes `count` of them. It is convex in `count`.
  [[nodiscard]] std::int64_t least_excess(int count) const {
    const int rest = samples->chosen() - count;
    const int below = std::min(rest, begin);
    return samples->sum(begin, begin + count) + samples->sum(0, below) +
           samples->sum(end, end + rest - below) - samples->sum(0, samples->chosen());
  }

  [[nodiscard]] std::int64_t length(int count) const {
    return std::min(samples->range(begin, end, count), largest - least_excess(count)) + 1;
  }

  /// The first and last counts whose rows are not empty.
  [[nodiscard]] std::pair<int, int> rows() const {
    const int best = std::clamp(samples->chosen() - begin, 0, end - begin);
    const auto furthest = [&](int limit) {
      int inside = best;
      for (int outside = limit + (limit < best ? -1 : 1); std::abs(outside - inside) > 1;) {
        const int middle = (inside + outside) / 2;
        (least_excess(middle) <= largest ? inside : outside) = middle;
      }
      return inside;
    };
    return {furthest(std::max(0, samples->chosen() - (samples->size() - (end - begin)))),
            furthest(std::min(samples->chosen(), end - begin))};
  }

  /// From a sample of the rows.
  [[nodiscard]] double cells() const {
    const auto [first, last] = rows();
    const int stride = (last - first) / 16 + 1;
    double sum = 0;
    for (int count = last; count >= first; count -= stride)
      sum += static_cast<double>(length(count)) * stride;
    return sum;
  }
};

/// The runs are split at `run`, which begins at the value `place`.
struct Split {
  std::size_t run;
  int place;
  Cost cost;
};

Cost half_cost(const TwoSamples& samples, std::int64_t largest, int begin,
               std::span<const int> runs) {
  constexpr double adding_a_cell = 0.4;
  constexpr Price run_set_up{400, 50};  // It grows with the rows that are added.
  const std::size_t stride = runs.size() / 64 + 1;
  Cost cost;
  Window window{&samples, largest, begin, begin};
  for (std::size_t d = 0; d < runs.size(); ++d) {
    const Window before = window;
    window.end += runs[d];
    const bool sampled = runs[d] < samples.size() / 64;  // a long run stands only for itself
    if (sampled && (runs.size() - 1 - d) % stride != 0) continue;
    const auto [first, last] = window.rows();
    const double terms = std::min(runs[d], last - first) + 1;
    const double own = adding_a_cell * (terms * before.cells() + window.cells()) +
                       run_set_up(terms * (last - first + 1));
    cost.then({.parallel = own, .bytes = 8 * window.cells() + 100.0 * (last - first)},
              sampled ? static_cast<double>(stride) : 1);
  }
  return cost;
}

/// Near the middle of the values or of the runs, or beside the longest run.
Split cheapest_split(const TwoSamples& samples, std::int64_t largest) {
  const std::span<const int> runs = samples.runs();
  std::vector<int> places{0};
  for (const int length : runs) places.push_back(places.back() + length);
  const std::size_t longest = std::ranges::max_element(runs) - runs.begin();
  const std::size_t middle = std::ranges::lower_bound(places, samples.size() / 2) - places.begin();
  Split best{0, 0, {.parallel = HUGE_VAL}};
  for (const std::size_t run : {middle, runs.size() / 2, longest, longest + 1}) {
    Cost cost = half_cost(samples, largest, 0, runs.first(run));
    cost += half_cost(samples, largest, places[run], runs.subspan(run));
    if (cost.operations() < best.cost.operations()) best = {run, places[run], cost};
  }
  return best;
}

using Rows = std::map<int, std::vector<double>>;

/// Deals a run in place, from the last row down, so that each row reads rows that are still old.
void deal_run(Rows& rows, const Window& window, int length, Real log_odds, const Context& context) {
  const TwoSamples& samples = *window.samples;
  const auto [first, last] = window.rows();
  const int old_first = rows.begin()->first;
  const int old_last = rows.rbegin()->first;
  const int fewest = std::max(0, first - old_last);
  std::vector<double> chances;
  for (int taken = fewest; taken <= std::min(length, last - old_first); ++taken)
    chances.push_back(static_cast<double>(binomial_chance(length, taken, log_odds)));

  for (int count = last; count >= first; --count) {
    context.check();
    std::vector<double>& row = rows[count];
    for (double& cell : row) cell *= chances.front();  // a row that was there takes none
    row.resize(window.length(count));
    for (int taken = std::max(1, count - old_last); taken <= std::min(length, count - old_first);
         ++taken) {
      const std::vector<double>& source = rows[count - taken];
      const std::int64_t shift = taken * samples.score(window.end - 1) -
                                 samples.sum(window.begin + count - taken, window.begin + count);
      const double chance = chances[taken - fewest];
      const std::int64_t cells =
          std::min<std::int64_t>(std::ssize(source), std::ssize(row) - shift);
      for (std::int64_t i = 0; i < cells; ++i) row[shift + i] += chance * source[i];
    }
  }
  std::erase_if(rows, [first = first, last = last](const auto& row) {
    return row.first < first || row.first > last;
  });
}

class TiltedSweep final : public LocalTails {
 public:
  TiltedSweep(const TwoSamples& samples, std::int64_t largest, double tilt, const Context& context)
      : split_(cheapest_split(samples, largest)),
        lower_window_{&samples, largest, 0, split_.place},
        tilt_(tilt),
        memory_(context.memory()) {
    context.spend(split_.cost.operations());
    memory_.resize(static_cast<std::uint64_t>(split_.cost.bytes));
    const Inclusions inclusions = inclusions_of(samples, tilt);
    log_scale_ = inclusions.log_scale<Real>();
    error_ = 2 * inclusions.log_scale_error() +
             0x1p-53 * (samples.size() + 3.0 * static_cast<double>(inclusions.runs.size()) + 8);
    const std::span<const Inclusions::Run> runs = inclusions.runs;
    parallel_each(2, [&](std::size_t half) {
      Window window{&samples, largest, half == 0 ? 0 : split_.place, half == 0 ? 0 : split_.place};
      for (const Inclusions::Run& run :
           half == 0 ? runs.first(split_.run) : runs.subspan(split_.run)) {
        window.end += run.length;
        deal_run(halves_[half], window, run.length, inclusions.log_odds(run), context);
      }
    });
  }

  // A sample with the excess X has the chance here of its own times e^(−θX − log_scale).
  [[nodiscard]] BoundedTail at_most(std::int64_t x) const override {
    if (x > lower_window_.largest) return {0, HUGE_VAL};
    const Real fall = std::exp(Real{-tilt_});
    Real sum = 0;
    double cells = 0;
    for (const auto& [count, lower] : halves_[0]) {
      const auto upper = halves_[1].find(lower_window_.samples->chosen() - count);
      const std::int64_t room = x - lower_window_.least_excess(count);
      if (upper == halves_[1].end() || room < 0) continue;
      // `running` is Σ upper[v] e^(−θ(y − v)) over v ≤ y, and meets the lower cell `room` − y.
      const std::int64_t first = std::min<std::int64_t>(
          std::ssize(upper->second), std::max<std::int64_t>(0, room - std::ssize(lower) + 1));
      Real running = 0;
      std::int64_t y = 0;
      for (; y < first; ++y) running = running * fall + upper->second[y];
      const std::int64_t gap = std::max<std::int64_t>(0, room - std::ssize(lower) + 1 - y);
      running *= std::exp(Real{-tilt_} * static_cast<Real>(gap));
      for (y += gap; y <= room; ++y) {
        running = running * fall + (y < std::ssize(upper->second) ? upper->second[y] : 0);
        sum += running * lower[room - y];
      }
      cells += static_cast<double>(lower.size() + upper->second.size());
    }
    if (sum < 1e-200L) return {0, HUGE_VAL};  // underflow may have cost it digits
    const Real exponent = Real{tilt_} * static_cast<Real>(x);
    return {log_scale_ + exponent + std::log(sum),
            error_ + 4 * real_epsilon * (cells + static_cast<double>(exponent))};
  }

 private:
  Split split_;
  Window lower_window_;
  double tilt_;
  Reservation memory_;
  Real log_scale_;
  double error_;
  std::array<Rows, 2> halves_{Rows{{0, {1.0}}}, Rows{{0, {1.0}}}};
};

}  // namespace

Cost tilted_sweep_cost(const TwoSamples& samples, std::int64_t largest) {
  return cheapest_split(samples, largest).cost;
}

std::unique_ptr<LocalTails> tilted_sweep(const TwoSamples& samples, std::int64_t largest,
                                         double tilt, const Context& context) {
  return std::make_unique<TiltedSweep>(samples, largest, tilt, context);
}

}  // namespace exactrank::engine
