#include "engine/exact/interpolation/orbits.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "engine/arithmetic/fixed_size.hpp"

namespace exactrank::engine {
namespace {

/// Each write waits here while its line of the cache is fetched.
class ScatteredWrites {
 public:
  ScatteredWrites() { waiting_.fill({&unused_, 0}); }
  ScatteredWrites(const ScatteredWrites&) = delete;
  ScatteredWrites& operator=(const ScatteredWrites&) = delete;
  ~ScatteredWrites() {
    for (const auto& [target, value] : waiting_) *target = value;
  }

  void add(double* target, double value) {
    __builtin_prefetch(target, 1);
    auto& oldest = waiting_[added_++ % waiting_.size()];
    *oldest.first = oldest.second;
    oldest = {target, value};
  }

 private:
  double unused_ = 0;
  std::array<std::pair<double*, double>, 32> waiting_;
  std::size_t added_ = 0;
};

}  // namespace

template <class Visit>
void Orbits::for_each_image(const Sums& point, int factor, const Necklaces* necklaces,
                            const Visit& visit) const {
  const int period = scheme_->period;
  const int groups = scheme_->groups();
  const Counts& sizes = scheme_->sizes();
  const int total = scheme_->total_sum() % period;
  // Each class's frequencies in order, and then again a turn later: a shift reads a window of them.
  std::array<int, 2 * Scheme::most_groups> turns{};
  const auto shifted = [&](int phase, int shift) {
    return (phase + (period - shift) * total % period) % period;
  };
  const auto rotations = [&](int phase) {
    const auto gap_before = [&](int first) {
      return turns[first + groups] - turns[first + groups - 1];
    };
    int widest = 0;
    for (int first = 0; first < groups; ++first) widest = std::max(widest, gap_before(first));
    for (int first = 0; first < groups; ++first) {
      if (gap_before(first) == widest)
        visit(necklaces->number(turns.data(), first, groups), shifted(phase, turns[first]));
    }
  };
  const auto shifts = [&](int phase) {
    if (necklaces != nullptr) return rotations(phase);
    for (int pinned = 0; pinned < class_bounds_[1]; ++pinned) {
      const int shift = turns[pinned];
      if (pinned > 0 && shift == turns[pinned - 1]) continue;
      std::size_t number = 0;
      int position = 0;
      int sum = 0;
      for (std::size_t c = class_bounds_.size() - 1; c-- > 0;) {
        const int* own = &turns[2 * static_cast<std::size_t>(class_bounds_[c])];
        const int size = class_bounds_[c + 1] - class_bounds_[c];
        own = c == 0 ? own + pinned + 1 : std::lower_bound(own, own + size, shift);
        for (const int frequency : std::span(own, c == 0 ? size - 1 : size))
          number += index_->terms(position++, sum += frequency - shift)[frequency - shift];
      }
      visit(number, shifted(phase, shift));
    }
  };
  const auto arrange = [&](const Sums& frequencies) {
    for (std::size_t c = 0; c + 1 < class_bounds_.size(); ++c) {
      int* own = &turns[2 * static_cast<std::size_t>(class_bounds_[c])];
      with_fixed_size<1, Scheme::most_groups>(
          class_bounds_[c + 1] - class_bounds_[c], [&](auto size) {
            std::array<int, size()> sorted{};
            std::copy_n(&frequencies[class_bounds_[c]], size(), sorted.begin());
            sort_small(sorted);
            for (std::size_t i = 0; i < size(); ++i)
              own[i + size()] = (own[i] = sorted[i]) + period;
          });
    }
  };

  Sums frequencies{};
  for (int j = 0; j < groups; ++j) frequencies[j] = point[j] * factor % period;
  arrange(frequencies);
  shifts(0);
  if (!scheme_->mirrored()) return;
  Coordinate weighted = 0;
  for (int j = 0; j < groups; ++j) {
    frequencies[j] = frequencies[j] == 0 ? 0 : period - frequencies[j];
    weighted += Coordinate{frequencies[j]} * sizes[j];
  }
  arrange(frequencies);
  const Coordinate top_score =
      2 * Coordinate{scheme_->total_sum()} / (std::ssize(scheme_->lowest) - 1);
  shifts(static_cast<int>(weighted * top_score % period));
}

Orbits::Orbits(const Scheme& scheme, const FrequencyIndex& index, const Context& context)
    : scheme_(&scheme), index_(&index) {
  const int groups = scheme.groups();
  for (int j = 1; j <= groups; ++j) {
    if (j == groups || scheme.sizes()[j] != scheme.sizes()[j - 1]) class_bounds_.push_back(j);
  }
  for (int order = 1; order <= scheme.period; ++order) {
    if (scheme.period % order != 0) continue;
    Family& family = families_.emplace_back(Family{order});
    for (int unit = 1; unit <= (scheme.mirrored() ? std::max(1, order / 2) : order); ++unit) {
      if (std::gcd(unit, order) == 1) family.units.push_back(unit);
    }
  }

  const std::size_t size = index.size(groups - 1);
  std::vector<Word> seen(size / word_bits + 1);
  for (std::size_t word = 0; word < seen.size(); ++word) {
    for (std::size_t next = 0;
         ~seen[word] != 0 && (next = word * word_bits + std::countr_one(seen[word])) < size;) {
      context.check();
      Sums point = index.vector_at(next, groups - 1);
      std::reverse(point.begin(), point.begin() + groups);
      const int divisor =
          std::accumulate(point.begin(), point.end(), scheme.period, std::gcd<int, int>);
      for (int& frequency : point) frequency /= divisor;
      Family& family = *std::ranges::find(families_, scheme.period / divisor, &Family::order);
      family.points.push_back(point);
      for (const int unit : family.units) {
        for_each_image(point, unit * divisor, nullptr, [&seen](std::size_t number, int /*phase*/) {
          seen[number / word_bits] |= Word{1} << number % word_bits;
        });
      }
    }
  }
  std::erase_if(families_, [](const Family& family) { return family.points.empty(); });
  for (Family& family : families_) {
    family.first_octet = octets_;
    octets_ += family.batches() * family.points.size();
  }
}

void Orbits::spread(const Octet* values, const PrimeField& field, const Necklaces* necklaces,
                    double* all, const Context& context) const {
  for (const Family& family : families_) {
    const std::size_t points = family.points.size();
    const std::size_t grain = 1 + 1024 / family.units.size();
    parallel_ranges(points, grain, [&](std::size_t begin, std::size_t end) {
      context.check();
      ScatteredWrites writes;
      for (std::size_t point = begin; point < end; ++point) {
        for (std::size_t u = 0; u < family.units.size(); ++u) {
          const Octet& octet = values[family.first_octet + u / Octet::size * points + point];
          const std::int64_t value = field.whole(octet.lanes[u % Octet::size]);
          const int factor = scheme_->period / family.order * family.units[u];
          for_each_image(
              family.points[point], factor, necklaces, [&](std::size_t number, int phase) {
                writes.add(all + number, field.centred(field.times(value, field.root(phase))));
              });
        }
      }
    });
  }
}

}  // namespace exactrank::engine
