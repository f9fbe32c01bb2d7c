// Few of a sequence's sums are wanted, and the period is arbitrary, so each is a plain inner
// product. One step of Cooley and Tukey's splitting comes first: the sums that agree modulo a radix
// r share a sequence that is folded to 1/r of the length.
#include "engine/exact/interpolation/tile.hpp"

#include <algorithm>
#include <numeric>

namespace exactrank::engine {

Tile::Tile(const std::vector<double>& powers, double prime, InstructionSet set)
    : powers_(&powers),
      period_(static_cast<int>(powers.size())),
      prime_(prime),
      set_(set),
      rows_((powers.size() + powers.size() / 2) * row_size / Octet::size),
      numbers_(powers.size()) {}

// The lanes are neighbours in the order of the vectors, and differ only at their lowest positions.
// A new frequency that comes after those leaves them neighbours among the values too.
void Tile::gather(const double* values, const FrequencyIndex& index, const FrequencyIndex& plain,
                  int positions, std::size_t first) {
  step_ = index.modulus();
  const Gathered source{values, &index, positions - 1};
  const auto count = static_cast<int>(std::min(lanes, plain.size(source.last) - first));
  std::size_t runs = 0;
  Sums vector = plain.vector_at(first, source.last);
  for (int lane = 0; lane < count; lane += runs_[runs++].length) {
    runs_[runs] = {vector, lane,
                   std::min(count - lane, plain.most(vector, 0, source.last) - vector[0] + 1)};
    plain.advance(vector, 1, source.last);
  }
  const Run& final = runs_[runs - 1];
  int top = source.last - 1;
  while (top > 0 && final.vector[top] == runs_[0].vector[top]) --top;
  const int apart = top < index.class_start(source.last)
                        ? 0
                        : final.vector[top] + (top == 0 ? final.length - 1 : 0);

  if (step_ > 1) return gather_lanes(source, std::span(runs_).first(runs), apart);
  vectorised(
      set_, [&](auto width) __attribute__((always_inline)) {
        for (const Run& run : std::span(runs_).first(runs))
          gather_run<width()>(source, run, 0, apart, false);
        gather_run<width()>(source, {runs_[0].vector, 0, count}, apart, period_, true);
      });
}

// The new frequency takes its place within the last class. Those below that place keep their terms,
// and those above it move up a position.
template <class Visit>
void Tile::for_each_number(const Gathered& source, const Sums& vector, int remainder, int end,
                           const Visit& visit) const {
  const FrequencyIndex& index = *source.index;
  const int start = index.class_start(source.last);
  Sums before{};
  std::array<std::size_t, Scheme::most_groups> moved{};
  std::size_t others = 0;
  for (int i = 0; i < source.last; ++i) {
    before[i + 1] = before[i] + vector[i];
    moved[i] = i < start ? index.terms(i, before[i + 1])[vector[i]]
                         : index.terms(i + 1, before[i + 1] + remainder)[vector[i]];
    others += moved[i];
  }
  for (int place = start, frequency = remainder;; ++place) {
    const std::size_t* own = index.terms(place, before[place] + remainder);
    for (const int stop = place == source.last ? end : std::min(end, vector[place]);
         frequency < stop; frequency += step_)
      visit(others + own[frequency]);
    if (frequency >= end) return;
    others += index.terms(place, before[place + 1])[vector[place]] - moved[place];
  }
}

// Only lanes with one remainder are neighbours, so the first of each finds the numbers for the
// rest.
void Tile::gather_lanes(const Gathered& source, std::span<const Run> runs, int apart) {
  const int terms = period_ / step_;
  std::array<std::size_t, Scheme::most_groups> earlier{};
  for (const Run& run : runs) {
    Sums vector = run.vector;
    int remainder =
        source.index->remainder(source.last * period_ - std::reduce(vector.begin(), vector.end()));
    for (int lane = run.lane; lane < run.lane + run.length;
         ++lane, ++vector[0], remainder = (remainder == 0 ? step_ : remainder) - 1) {
      remainders_[lane] = remainder;
      std::size_t* numbers = &numbers_[static_cast<std::size_t>(remainder) * terms];
      const std::size_t offset = earlier[remainder]++;
      int term = 0;
      if (offset == 0) {
        for_each_number(source, vector, remainder, period_, [&](std::size_t number) {
          __builtin_prefetch(source.values + number +
                             2 * Octet::size);  // too many streams for the processor
          numbers[term++] = number;
        });
        term = 0;
      } else if (remainder < apart) {
        for_each_number(source, vector, remainder, apart,
                        [&](std::size_t number) { row(term++)[lane] = source.values[number]; });
      }
      for (; term < terms; ++term) row(term)[lane] = source.values[numbers[term] + offset];
    }
  }
}

// The same without remainders. A run's values are neighbours, except where the new frequency is the
// lowest of all.
template <std::size_t Width>
[[gnu::always_inline]] inline void Tile::gather_run(const Gathered& source, const Run& run,
                                                    int frequency, int end, bool together) {
  const auto [values, index, last] = source;
  const auto& [vector, lane, length] = run;
  const int start = index->class_start(last);
  std::size_t others = 0;
  for (int i = 1; i < last; ++i) others += index->terms(i < start ? i : i + 1, 0)[vector[i]];
  for (int place = std::max(start, 1);; ++place) {
    const std::size_t* own = index->terms(place, 0);
    for (const int stop = place == last ? end : std::min(end, vector[place]); frequency < stop;
         ++frequency) {
      const double* from = values + others + own[frequency] + vector[0];
      double* target = row(frequency) + lane;
      const int in_order =
          start > 0 || together ? length : std::clamp(frequency - vector[0], 0, length);
      for (int i = 0; i < in_order; i += Octet::size) {
        __builtin_prefetch(from + i + 2 * lanes);
        Residues<Width>(from + i).store(target + i);
      }
      for (int i = in_order; i < length; ++i)
        target[i] = values[others + own[vector[0] + i] + frequency];
    }
    if (frequency >= end) return;
    others += own[vector[place]] - index->terms(place + 1, 0)[vector[place]];
  }
}

void Tile::gather(const double* values, const NecklaceSources& sources, const double* phases,
                  std::size_t first) {
  static_assert(lanes == NecklaceSources::lanes);
  constexpr int ahead = 8;  // The values of a row so far ahead are fetched in the meantime.
  step_ = sources.step();
  const int terms = period_ / step_;
  const NecklaceSources::Row* from = sources.rows(first, spare_sources_, remainders_);
  vectorised(
      set_, [&](auto width) __attribute__((always_inline)) {
        using Number = Residues<width()>;
        const Modulus<width()> modulus(prime_);
        for (int term = 0; term < terms; ++term) {
          const auto& [numbers, shifts] = from[term];
          const auto& later = from[std::min(term + ahead, terms - 1)].numbers;
          for (std::size_t lane = 0; lane < lanes; lane += Octet::size) {
            __builtin_prefetch(values + later[lane]);
            modulus
                .times(Number::gathered(values, &numbers[lane]),
                       Number::gathered(phases, &shifts[lane]))
                .store(row(term) + lane);
          }
        }
      });
}

void Tile::gather(const double* values, std::size_t stride, std::size_t count) {
  step_ = 1;
  for (int frequency = 0; frequency < period_; ++frequency) {
    for (std::size_t lane = 0; lane < count; ++lane)
      row(frequency)[lane] = values[lane * stride + frequency];
  }
}

int Tile::radix_for(int terms, double sums) {
  int best = 1;
  for (int radix = 2; radix * radix <= 2 * sums; ++radix) {
    if (terms % radix == 0 && passes(radix, sums) < passes(best, sums)) best = radix;
  }
  return best;
}

template <std::size_t Width>
[[gnu::always_inline]] inline void Tile::inner_product(const double* rows, std::size_t stride,
                                                       int terms, int turn, double* out) const {
  using Number = Residues<Width>;
  constexpr int most_terms = 32;
  constexpr std::size_t together = Width / 2;  // octets, whose sums fill half of the registers
  const Modulus<Width> modulus(prime_);
  const double* const powers = powers_->data();
  const int period = period_;
  for (std::size_t lane = 0; lane < lanes; lane += together * Octet::size) {
    const double* own = rows + lane;
    for (int first = 0, exponent = 0; first < terms; first += most_terms) {
      std::array<ProductSum<Width>, together> products;
      for (int i = first; i < std::min(terms, first + most_terms); ++i, own += stride) {
        const Number root(powers[exponent]);
        exponent += exponent >= period - turn ? turn - period : turn;
#pragma GCC unroll 4
        for (std::size_t o = 0; o < together; ++o)
          products[o].add(Number(own + o * Octet::size), root);
      }
#pragma GCC unroll 4
      for (std::size_t o = 0; o < together; ++o) {
        double* target = out + lane + o * Octet::size;
        const Number total = products[o].total(modulus);
        modulus.reduced(first == 0 ? total : total + Number(target)).store(target);
      }
    }
  }
}

void Tile::transform(std::span<const int> sums, double* out, std::size_t stride) {
  const int period = period_;
  const int radix = radix_for(period / step_, static_cast<double>(sums.size()));
  const int terms = period / step_ / radix;
  const double* const powers = powers_->data();
  double* const folded = radix == 1 ? row(0) : row(period);
  vectorised(
      set_, [&](auto width) __attribute__((always_inline)) {
        using Number = Residues<width()>;
        const Modulus<width()> modulus(prime_);
        for (int remainder = 0; remainder < radix; ++remainder) {
          for (int i = 0; radix > 2 && i < terms; ++i) {
            inner_product<width()>(row(i), terms * row_size, radix,
                                   (radix - remainder) % radix * (period / radix),
                                   folded + i * row_size);
          }
          for (int i = 0; radix == 2 && i < terms; ++i) {
            for (std::size_t lane = 0; lane < lanes; lane += Octet::size) {
              modulus
                  .reduced(Number::fused(Number(row(i + terms) + lane), Number(1.0 - 2 * remainder),
                                         Number(row(i) + lane)))
                  .store(folded + i * row_size + lane);
            }
          }
          for (std::size_t s = 0; s < sums.size(); ++s) {
            if (sums[s] % radix == remainder)
              inner_product<width()>(folded, row_size, terms, (period - sums[s]) * step_ % period,
                                     out + s * stride);
          }
        }
        for (std::size_t s = 0; step_ > 1 && s < sums.size(); ++s) {
          std::array<double, Scheme::most_groups> by_remainder{};
          for (int r = 0; r < step_; ++r) by_remainder[r] = powers[(period - sums[s]) * r % period];
          std::array<double, lanes> phases{};
          for (std::size_t lane = 0; lane < lanes; ++lane)
            phases[lane] = by_remainder[remainders_[lane]];
          for (std::size_t lane = 0; lane < lanes; lane += Octet::size) {
            double* target = out + s * stride + lane;
            modulus.reduced(modulus.times(Number(target), Number(&phases[lane]))).store(target);
          }
        }
      });
}

}  // namespace exactrank::engine
