#include "engine/exact/interpolation/necklaces.hpp"

#include <numeric>

#include "engine/arithmetic/fixed_size.hpp"
#include "engine/exact/interpolation/scheme.hpp"

namespace exactrank::engine {

Necklaces::Necklaces(int period, int groups, int modulus)
    : period_(period),
      groups_(groups),
      modulus_(modulus),
      remainders_(static_cast<std::size_t>(groups + 1) * period),
      counts_(static_cast<std::size_t>(period + 1) * groups * modulus * (period + 1)),
      starts_(period + 2) {
  for (std::size_t sum = 0; sum < remainders_.size(); ++sum)
    remainders_[sum] = static_cast<int>(sum % modulus);
  for (int widest = 1; widest <= period; ++widest) {
    // The ways to fill the positions before this one, given its frequency.
    const auto ways = [&](int position, int own, int later) -> std::uint32_t {
      if (position == 1) return own <= widest && remainders_[own + later] == 0 ? 1 : 0;
      const std::uint32_t* below = counts_below(widest, position - 1, remainders_[own + later]);
      return below[own + 1] - below[std::max(0, own - widest)];
    };
    for (int position = 1; position + 1 < groups; ++position) {
      for (int later = 0; later < modulus; ++later) {
        std::uint32_t* below =
            counts_.data() + (counts_below(widest, position, later) - counts_.data());
        for (int own = 0; own < period; ++own)
          below[own + 1] = below[own] + ways(position, own, later);
      }
    }
    starts_[widest + 1] = starts_[widest] + ways(groups - 1, period - widest, 0);
  }
}

Sums Necklaces::vector_at(std::size_t number) const {
  if (groups_ == 2) return {0, static_cast<int>(number)};
  const auto widest =
      static_cast<int>(std::ranges::upper_bound(starts_, number) - starts_.begin()) - 1;
  auto rest = static_cast<std::uint32_t>(number - starts_[widest]);
  Sums vector{};
  vector[groups_ - 1] = period_ - widest;
  for (int i = groups_ - 2, sum = 0; i > 0; --i) {
    const std::uint32_t* below = counts_below(widest, i, remainders_[sum += vector[i + 1]]);
    const int least = std::max(0, vector[i + 1] - widest);
    const std::uint32_t base = below[least];
    vector[i] = static_cast<int>(std::partition_point(
                                     below + least, below + vector[i + 1] + 1,
                                     [&](std::uint32_t count) { return count - base <= rest; }) -
                                 below) -
                1;
    rest -= below[vector[i]] - base;
  }
  return vector;
}

NecklaceSources::NecklaceSources(const Necklaces& parent, const Necklaces& child, double most_words,
                                 const Context& context)
    : parent_(&parent), child_(&child), stored_(context.memory()) {
  const std::size_t tiles = (child.size() - 1) / lanes + 1;
  const std::size_t words = tiles * parent.period() * sizeof(Row) / sizeof(Word);
  if (step() > 1 || static_cast<double>(words) > most_words) return;
  stored_.resize(words);
  parallel_ranges(tiles, 16, [&](std::size_t begin, std::size_t end) {
    context.check();
    std::array<int, lanes> remainders{};
    for (std::size_t tile = begin; tile < end; ++tile)
      find(tile * lanes, reinterpret_cast<Row*>(stored_.data()) + tile * parent.period(),
           remainders);
  });
}

const NecklaceSources::Row* NecklaceSources::rows(std::size_t first, std::vector<Row>& spare,
                                                  std::array<int, lanes>& remainders) const {
  if (!stored_.words().empty())
    return reinterpret_cast<const Row*>(stored_.data()) + first / lanes * parent_->period();
  spare.resize(parent_->period());
  find(first, spare.data(), remainders);
  return spare.data();
}

// The new frequency splits one gap of the lane's vector. The widest gap is then one of its two
// parts, or else the widest of the others.
void NecklaceSources::find(std::size_t first, Row* rows, std::array<int, lanes>& remainders) const {
  const int period = parent_->period();
  const int step = this->step();
  with_fixed_size<3, Scheme::most_groups>(parent_->groups(), [&](auto size) {
    constexpr int groups = size();
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      Sums vector = child_->vector_at(std::min(first + lane, child_->size() - 1));
      int frequency = remainders[lane] =
          (groups * period - std::reduce(vector.begin(), vector.end())) % step;
      vector[groups - 1] = period;
      Row* row = rows;
      for (int place = 1; place < groups; ++place) {
        if (frequency >= vector[place]) continue;
        std::array<int, 2 * groups + 1> circle{};
        for (int i = 0; i < groups; ++i)
          circle[i + groups] = (circle[i] = vector[i < place ? i : i - 1]) + period;
        int other_gap = -1;
        int other = 0;
        for (int i = groups - 1; i > 0; --i) {
          if (i == place || vector[i] - vector[i - 1] <= other_gap) continue;
          other_gap = vector[i] - vector[i - 1];
          other = i < place ? i : (i + 1) % groups;
        }
        for (; frequency < vector[place]; frequency += step, ++row) {
          circle[place + groups] = (circle[place] = frequency) + period;
          const int before = frequency - vector[place - 1];
          const int after = vector[place] - frequency;
          const int start = other_gap >= std::max(before, after) ? other
                            : after >= before                    ? (place + 1) % groups
                                                                 : place;
          row->numbers[lane] = parent_->number(circle.data(), start, groups);
          row->shifts[lane] = static_cast<std::uint8_t>(circle[start]);
        }
      }
    }
  });
}

}  // namespace exactrank::engine
