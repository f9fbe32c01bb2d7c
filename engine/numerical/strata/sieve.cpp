// A stratum's generating function is periodic, and small but for its peaks; the product matters
// only where most strata have a peak at once. So the frequencies are cut into cells, and each size
// of stratum has a table of its least decay in the cells of one period. The tables are added a
// segment at a time, in bytes, as in a sieve for primes.
#include "engine/numerical/strata/sieve.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <map>
#include <numbers>
#include <span>

#include "engine/arithmetic/words.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {
namespace {

/// Decays are in thirds, up to 127, so that two add without overflow.
constexpr double parts_of_decay = 3;
constexpr std::uint8_t full_decay = 127;
constexpr std::int64_t segment_cells = 4096;
constexpr std::int64_t segments_in_task = 256;
/// More of one size would add little: they have their peaks in common.
constexpr int most_tabulated = 16;

std::uint8_t capped_sum(std::uint8_t a, std::uint8_t b) {
  return std::min(static_cast<std::uint8_t>(a + b), full_decay);
}

/// Halves the cells until the factor has its full decay on them. Each is `width` wide.
void add_factor(const TiltedFactor& factor, double width, std::size_t first,
                std::span<std::uint8_t> cells) {
  const double half = static_cast<double>(cells.size()) / 2;
  const double enough = full_decay / parts_of_decay;
  const double decay =
      factor.decay((static_cast<double>(first) + half) * width, half * width, enough);
  if (decay < enough && cells.size() > 1) {
    add_factor(factor, width, first, cells.first(cells.size() / 2));
    return add_factor(factor, width, first + cells.size() / 2, cells.subspan(cells.size() / 2));
  }
  const auto parts = static_cast<std::uint8_t>(std::min(decay, enough) * parts_of_decay);
  for (std::uint8_t& cell : cells) cell = capped_sum(cell, parts);
}

}  // namespace

FrequencySieve::FrequencySieve(const StrataGrid& grid, const TiltedFactors& factors,
                               std::int64_t period, std::int64_t last)
    : last_(last) {
  const Rational per_cell = period / (grid.unit * grid.cells_per_turn);
  frequencies_ = static_cast<std::int64_t>(numerator(per_cell));
  cells_ = static_cast<std::int64_t>(denominator(per_cell));
  cell_count_ = static_cast<std::int64_t>(SignedWide{last} * cells_ / frequencies_) + 1;
  const double width = 2 * std::numbers::pi / to_double(grid.unit * grid.cells_per_turn);
  std::map<int, std::pair<Decays, int>, std::greater<>> by_cycle;
  for (std::size_t f = 0; f < factors.size(); ++f) {
    auto& [table, tabulated] = by_cycle[grid.cycles[f]];
    table.resize(std::min(std::int64_t{grid.cycles[f]} * grid.cells_per_turn, cell_count_));
    if (tabulated++ < most_tabulated) add_factor(*factors[f], width, 0, table);
  }
  for (auto& [cycle, entry] : by_cycle) {
    Decays& table = tables_.emplace_back(std::move(entry.first));
    for (std::int64_t i = 0; i < segment_cells; ++i) table.push_back(+table[i]);
  }
}

double FrequencySieve::operations() const {
  constexpr Price cell{0.5, 0.05};  // It grows with the tables, of which 20 give a full decay.
  return static_cast<double>(cell_count_) * cell(std::min(20.0, 1.0 * tables_.size()));
}

std::int64_t FrequencySieve::first_in(std::int64_t cell) const {
  const SignedWide first = (SignedWide{cell} * frequencies_ + cells_ - 1) / cells_;
  return static_cast<std::int64_t>(std::min<SignedWide>(first, last_ + 1));
}

std::uint8_t FrequencySieve::add_decays(std::int64_t first_cell, Decays& sums) const {
  std::ranges::fill(sums, 0);
  std::uint8_t least = 0;
  for (auto table = tables_.begin(); table != tables_.end() && least < full_decay; ++table) {
    const std::uint8_t* __restrict own =
        &(*table)[first_cell % (std::ssize(*table) - segment_cells)];
    std::uint8_t* __restrict sum = sums.data();
    least = full_decay;
    for (std::int64_t i = 0; i < segment_cells; ++i)
      least = std::min(least, sum[i] = capped_sum(sum[i], own[i]));
  }
  return least;
}

std::optional<std::pair<FrequencySieve::Intervals, double>> FrequencySieve::sift(
    const std::function<double(std::int64_t)>& weight, double tolerance, double most,
    const Context& context) const {
  context.spend(operations());
  std::array<double, full_decay + 1> moduli{};
  for (std::size_t parts = 0; parts < moduli.size(); ++parts)
    moduli[parts] = std::exp(-static_cast<double>(parts) / parts_of_decay);
  const std::int64_t most_in_cell = (frequencies_ + cells_ - 1) / cells_;
  const auto in_cell = static_cast<double>(most_in_cell);
  constexpr std::int64_t task_cells = segments_in_task * segment_cells;
  std::vector<std::pair<Intervals, double>> tasks((cell_count_ + task_cells - 1) / task_cells);
  std::atomic<std::int64_t> open = 0;
  const auto is_too_many = [&] { return static_cast<double>(open) > std::min(most, 1e7); };
  parallel_ranges(cell_count_, task_cells, [&](std::int64_t begin, std::int64_t end) {
    context.check();
    auto& [intervals, neglected] = tasks[begin / task_cells];
    Decays sums(segment_cells);
    for (std::int64_t first = begin; first < end && !is_too_many(); first += segment_cells) {
      const double heaviest = in_cell * weight(first_in(first));
      // Most segments are left out whole, on the least decay of their cells.
      if (const double bound = heaviest * moduli[add_decays(first, sums)] * segment_cells;
          bound <= tolerance / 100) {
        neglected += bound;
        continue;
      }
      double left_out = 0;
      for (std::int64_t cell = first; cell < std::min(end, first + segment_cells); ++cell) {
        if (const double bound = heaviest * moduli[sums[cell - first]]; bound <= tolerance) {
          left_out += bound;
        } else if (first_in(cell) < first_in(cell + 1)) {
          intervals.emplace_back(first_in(cell), first_in(cell + 1) - 1);
          ++open;
        }
      }
      neglected += left_out;
    }
  });
  if (is_too_many()) return {};
  std::pair<Intervals, double> all;
  for (const auto& [intervals, neglected] : tasks) {
    all.first.insert(all.first.end(), intervals.begin(), intervals.end());
    all.second += neglected;
  }
  return all;
}

}  // namespace exactrank::engine
