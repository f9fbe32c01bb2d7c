// The state is the number of values that each group has so far. A run that gives d_u values to
// group u adds Σ d_u·weight(u, v)·c_v to the form, where c_v counts group v's higher values. So a
// state holds one number for each ζ, where an exact count holds a whole polynomial. The counts keep
// near their means, and only a window of them is held. Cost: for k groups, about N^((k+1)/2)
// states, times the ways to split a run.
#include "engine/numerical/form_spectrum/form_dealing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "engine/arithmetic/numbers.hpp"
#include "engine/model/approximate_counts.hpp"

namespace exactrank::engine::spectrum {
namespace {

double log_choose(int n, int k) {
  return log_factorial(n) - log_factorial(k) - log_factorial(n - k);
}

double log_poisson(double mean, int count) {
  return count * std::log(mean) - mean - log_factorial(count);
}

/// About how many vectors of counts a window holds, after so many values.
double window_cells(const Counts& sizes, int all, int dealt, double depth) {
  const double half = static_cast<double>(sizes.size() - 1) / 2;
  double ball = std::pow(2 * std::numbers::pi * depth * dealt * (all - dealt) / all, half) /
                std::tgamma(half + 1);
  for (const int size : sizes) ball *= std::sqrt(1.0 * size / all);
  return std::max(1.0, std::min(ball, split_count(dealt, sizes)));
}

}  // namespace

// Prices are from a profile of three, four and five groups.
double FormDealing::operations(const Counts& sizes, const Counts& lengths, double depth) {
  constexpr double term = 1.6;
  constexpr double row_set_up = 12;
  constexpr double power = 5;
  const int all = std::reduce(sizes.begin(), sizes.end());
  double operations = 500;
  double largest_gain = 0;
  double before = 1;
  for (int dealt = 0; const int length : lengths) {
    largest_gain = std::max(largest_gain, 1.0 * length * dealt);
    const double cells = window_cells(sizes, all, dealt += length, depth);
    const double row = std::pow(std::min(cells, before), 1 / static_cast<double>(sizes.size() - 1));
    operations += cells * std::min(before, split_count(length, sizes)) * (term + row_set_up / row);
    before = cells;
  }
  return operations + power * largest_gain;
}

FormDealing::FormDealing(const Form& form, const Counts& sizes, Counts lengths, double depth)
    : form_(&form),
      sizes_(&sizes),
      outer_(sizes.size() - 2),
      all_(std::reduce(sizes.begin(), sizes.end())),
      lengths_(std::move(lengths)) {
  const int values = std::reduce(lengths_.begin(), lengths_.end());
  int heaviest = 0;
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    std::vector<double>& ways = log_ways_.emplace_back();
    for (int count = 0; count <= std::min(values, sizes[j]); ++count)
      ways.push_back(log_choose(sizes[j], count));
    for (std::size_t l = 0; l < j; ++l) heaviest = std::max(heaviest, std::abs(form(j, l)));
  }
  // A multinomial chance is a product of Poisson chances, over that of their total.
  const auto chances_of = [&](int length) {
    std::array<std::vector<double>, most_groups> chances;
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      for (int count = 0; count <= std::min(length, sizes[j]); ++count)
        chances[j].push_back(std::exp(log_poisson(1.0 * length * sizes[j] / all_, count) -
                                      (j == 0 ? log_poisson(length, length) : 0)));
    }
    return chances;
  };
  levels_.push_back(level_at(0, depth));
  for (const int length : lengths_) {
    const int dealt = levels_.back().dealt;
    largest_gain_ = std::max(largest_gain_, Coordinate{heaviest} * length * dealt);
    split_chances_.push_back(chances_of(length));
    cells_ += static_cast<double>(levels_.emplace_back(level_at(dealt + length, depth)).cells);
  }

  const Level& last = levels_.back();
  const auto chances = chances_of(values);
  Vector counts = last.low;
  for (const Row& row : last.rows) {
    const int rest = values - std::reduce(counts.begin(), counts.begin() + outer_);
    for (int count = row.first; count < row.first + row.length; ++count) {
      double chance = chances[outer_][count] * chances[outer_ + 1][rest - count];
      for (std::size_t j = 0; j < outer_; ++j) chance *= chances[j][counts[j]];
      mass_ += chance;
    }
    if (!advance(counts, last)) break;
  }
}

double FormDealing::bytes() const {
  const std::size_t widest = std::ranges::max(levels_, {}, &Level::cells).cells;
  return static_cast<double>(2 * (widest + largest_gain_)) * sizeof(PhasorOctet);
}

bool FormDealing::advance(Vector& counts, const Level& level) const {
  for (std::size_t j = 0; j < outer_; ++j) {
    if (++counts[j] <= level.high[j]) return true;
    counts[j] = level.low[j];
  }
  return false;
}

FormDealing::Level FormDealing::level_at(int dealt, double depth) const {
  const Counts& sizes = *sizes_;
  const double least = log_choose(all_, dealt) - depth;
  Level level{dealt};
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    const auto is_likely = [&](int count) {
      return count >= std::max(0, dealt - all_ + sizes[j]) && count <= std::min(dealt, sizes[j]) &&
             log_ways_[j][count] + log_choose(all_ - sizes[j], dealt - count) >= least;
    };
    level.low[j] = level.high[j] = static_cast<int>((dealt + 1.0) * (sizes[j] + 1) / (all_ + 2));
    while (is_likely(level.low[j] - 1)) --level.low[j];
    while (is_likely(level.high[j] + 1)) ++level.high[j];
  }
  Vector counts = level.low;
  do {
    int rest = dealt;
    double needed = least;
    for (std::size_t j = 0; j < outer_; ++j) {
      rest -= counts[j];
      needed -= log_ways_[j][counts[j]];
    }
    int first = std::max(level.low[outer_], rest - level.high[outer_ + 1]);
    int last = std::min(level.high[outer_], rest - level.low[outer_ + 1]);
    const auto is_rare = [&](int count) {
      return log_ways_[outer_][count] + log_ways_[outer_ + 1][rest - count] < needed;
    };
    while (first <= last && is_rare(first)) ++first;
    while (first <= last && is_rare(last)) --last;
    level.cells +=
        level.rows.emplace_back(Row{first, std::max(0, last - first + 1), level.cells}).length;
  } while (advance(counts, level));
  return level;
}

/// Deals one run. Each row of the new level gathers from the rows that a split can have come from.
template <std::size_t Width>
class FormDealing::Step {
 public:
  [[gnu::always_inline]] Step(const FormDealing& whole, std::size_t run, Scratch& scratch)
      : whole_(&whole),
        outer_(whole.outer_),
        source_(&whole.levels_[run]),
        chances_(&whole.split_chances_[run]),
        length_(whole.lengths_[run]),
        from_(scratch.source.data()),
        powers_(scratch.powers.data() + whole.largest_gain_) {
    const Form& form = *whole.form_;
    for (std::size_t u = 0; u < outer_ + 2; ++u) slopes_[u] = form(u, outer_) - form(u, outer_ + 1);
  }

  [[gnu::always_inline]] void fill(const Row& row, const Vector& counts, PhasorOctet* cells) {
    const Form& form = *whole_->form_;
    const int rest =
        source_->dealt + length_ - std::reduce(counts.begin(), counts.begin() + outer_);
    for (std::size_t u = 0; u < outer_ + 2; ++u) {
      pulls_[u] = Coordinate{form(u, outer_ + 1)} * rest;
      for (std::size_t v = 0; v < outer_; ++v) pulls_[u] += Coordinate{form(u, v)} * counts[v];
    }
    Vector least{};
    Vector most{};
    for (std::size_t j = 0; j < outer_; ++j) {
      least[j] = std::max(0, counts[j] - source_->high[j]);
      most[j] = std::min(length_, counts[j] - source_->low[j]);
      if (least[j] > most[j]) return;
    }
    Vector split = least;
    int left = length_ - std::reduce(split.begin(), split.end());
    for (std::size_t j = 0; left >= 0 && j < outer_;) {
      gather(row, counts, split, left, cells);
      for (j = 0; j < outer_ && (split[j] == most[j] || left == 0); ++j)
        left += std::exchange(split[j], least[j]) - least[j];
      if (j < outer_) ++split[j], --left;
    }
  }

 private:
  [[gnu::always_inline]] void gather(const Row& row, const Vector& counts, const Vector& split,
                                     int left, PhasorOctet* cells) const {
    std::size_t place = 0;
    for (std::size_t j = outer_; j-- > 0;)
      place = place * (source_->high[j] - source_->low[j] + 1) +
              (counts[j] - split[j] - source_->low[j]);
    const Row& source = source_->rows[place];
    if (source.length == 0) return;
    double chance = 1;
    Coordinate gain = 0;
    Coordinate slope = 0;
    for (std::size_t j = 0; j < outer_; ++j) {
      chance *= (*chances_)[j][split[j]];
      gain += split[j] * pulls_[j];
      slope += split[j] * slopes_[j];
    }
    const int row_end = row.first + row.length;
    const int source_end = source.first + source.length;
    for (int own = std::max(0, row.first - source_end + 1);
         own <= std::min(left, row_end - 1 - source.first); ++own) {
      const int first = std::max(row.first, source.first + own);
      const double weight = chance * (*chances_)[outer_][own] * (*chances_)[outer_ + 1][left - own];
      const Coordinate step = slope + own * slopes_[outer_] + (left - own) * slopes_[outer_ + 1];
      Coordinate power =
          gain + own * pulls_[outer_] + (left - own) * pulls_[outer_ + 1] + first * step;
      const PhasorOctet* from = from_ + source.offset + (first - own - source.first);
      for (int count = first; count < std::min(row_end, source_end + own); ++count, power += step) {
        PhasorOctet& cell = cells[count - row.first];
        (Phasors<Width>(cell) + Phasors<Width>(*from++) * Phasors<Width>(powers_[power]) * weight)
            .store(cell);
      }
    }
  }

  const FormDealing* whole_;
  std::size_t outer_;
  const Level* source_;
  const std::array<std::vector<double>, most_groups>* chances_;
  int length_;
  const PhasorOctet* from_;
  const PhasorOctet* powers_;
  /// A value of group u gains pulls[u] + slopes[u]·(the count along the row).
  std::array<Coordinate, most_groups> pulls_{};
  std::array<Coordinate, most_groups> slopes_{};
};

std::span<const PhasorOctet> FormDealing::deal(const Arguments& arguments, const Turns& turns,
                                               Scratch& scratch, InstructionSet set) const {
  const auto power_at = [&](Coordinate gain) {
    PhasorOctet own;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double tilt = arguments.tilts[lane];
      own.set(lane, turns(arguments.frequencies[lane] * gain) *
                        (tilt == 0 ? 1 : std::exp(tilt * static_cast<double>(gain))));
    }
    return own;
  };
  // Each power is the product of one from a short table and one from a sparse table.
  scratch.powers.resize(2 * largest_gain_ + 1);
  const auto side = static_cast<std::size_t>(std::sqrt(scratch.powers.size()));
  scratch.target.resize(side);
  for (std::size_t i = 0; i < side; ++i) scratch.target[i] = power_at(static_cast<Coordinate>(i));
  scratch.source.resize(1);
  vectorised(
      set, [&](auto width) __attribute__((always_inline)) {
        using Number = Phasors<width()>;
        for (std::size_t first = 0; first < scratch.powers.size(); first += side) {
          const Number coarse(power_at(static_cast<Coordinate>(first) - largest_gain_));
          for (std::size_t i = first; i < std::min(first + side, scratch.powers.size()); ++i)
            (coarse * Number(scratch.target[i - first])).store(scratch.powers[i]);
        }
        Number(1 / mass_).store(scratch.source[0]);
        for (std::size_t run = 0; run < lengths_.size(); ++run) {
          const Level& level = levels_[run + 1];
          if (scratch.target.size() < level.cells) scratch.target.resize(level.cells);
          Step<width()> step(*this, run, scratch);
          Vector counts = level.low;
          for (const Row& row : level.rows) {
            PhasorOctet* cells = scratch.target.data() + row.offset;
            for (int i = 0; i < row.length; ++i) Number().store(cells[i]);
            if (row.length > 0) step.fill(row, counts, cells);
            if (!advance(counts, level)) break;
          }
          std::swap(scratch.source, scratch.target);
        }
      });
  return std::span(scratch.source).first(levels_.back().cells);
}

}  // namespace exactrank::engine::spectrum
