#include "engine/exact/tail_sweep/pair_values.hpp"

#include <algorithm>
#include <boost/dynamic_bitset.hpp>
#include <cmath>

#include "engine/exact/tail_sweep/tail_sweep.hpp"

namespace exactrank::engine {
namespace {

/// The tie corrections of all ways to take `values` from the runs.
std::vector<Coordinate> possible_corrections(const Counts& runs, int values) {
  if (runs.empty()) return {0};
  using Corrections = boost::dynamic_bitset<>;
  std::vector taken(values + 1, Corrections(most_ties(runs, 0, values) + 1));
  taken[0].set(0);
  for (const int length : runs) {
    for (int count = values; count > 0; --count) {
      for (int x = 1; x <= std::min(length, count); ++x)
        taken[count] |= taken[count - x] << tie_correction(x);
    }
  }
  std::vector<Coordinate> corrections;
  for (auto i = taken[values].find_first(); i != Corrections::npos;
       i = taken[values].find_next(i)) {
    corrections.push_back(static_cast<Coordinate>(i));
  }
  return corrections;
}

}  // namespace

double signed_root(const Rational& signed_square) {
  return signed_square.sign() * std::sqrt(std::abs(to_double(signed_square)));
}

Value value_from_square(const Rational& signed_square) {
  return Value::root(signed_square.sign(), abs(signed_square));
}

Rational signed_square_of(const Value& value) {
  if (value.terms().empty()) return 0;
  const auto& [coefficient, radicand] = value.terms().front();
  return coefficient * abs(coefficient) * radicand;
}

Coordinate least_reaching(const PairScale& scale, Coordinate ties, const Rational& signed_square,
                          double root) {
  const double deviation = scale.deviation(ties);
  if (deviation == 0) return signed_square > 0 ? 1 : 0;
  const double beyond = static_cast<double>(scale.reach()) + 1;
  const double cut = root * deviation;
  if (std::abs(cut) >= beyond) return static_cast<Coordinate>(std::copysign(beyond, cut));
  const Coordinate nearest = std::llround(cut);
  if (std::abs(cut - static_cast<double>(nearest)) > 1e-6) return std::llround(std::ceil(cut));
  return scale.signed_square(nearest, ties) >= signed_square ? nearest : nearest + 1;
}

// Without ties, give a pair any order, and put half of every other group below it and half above,
// in mirror order. Other pairs' differences are then 0, or at most a group's size where an odd one
// is left over. So every value from there up is some allocation's maximum.
PairValues::PairValues(const Kernel& kernel)
    : tied_(kernel.layout().tied()), two_sided_(kernel.traits().pair_maximum->two_sided) {
  const Block& block = kernel.layout().blocks.front();
  const PairMaximum& maximum = *kernel.traits().pair_maximum;
  maximum.for_each_pair(block.sizes.size(), [&](std::size_t u, std::size_t v) {
    const PairScale* scale = maximum.scales[pair_index(u, v, block.sizes.size())].get();
    if (std::ranges::count(kinds_, scale, &Kind::scale) > 0) return;
    kinds_.push_back({scale, possible_corrections(block.ties(), block.sizes[u] + block.sizes[v])});
    attained_from_ =
        std::max(attained_from_, scale->signed_square(std::max(block.sizes[u], block.sizes[v]), 0));
  });
}

std::optional<Rational> PairValues::nearest(const Rational& x, bool upwards, bool strictly) const {
  // W is odd in the difference, so "above x" is the mirror image of "below −x".
  const Rational target = strictly ? -x : x;
  const double root = signed_root(target);
  const Coordinate direction = upwards ? 1 : -1;
  std::optional<Rational> best;
  double best_root = HUGE_VAL;
  for (const auto& [scale, tie_corrections] : kinds_) {
    for (const Coordinate ties : tie_corrections) {
      const Coordinate highest = scale->deviation(ties) == 0 ? 0 : scale->reach();
      const Coordinate lowest = two_sided_ ? 0 : -highest;
      const Coordinate cut = least_reaching(*scale, ties, target, root);
      Coordinate difference =
          upwards ? std::max(strictly ? 1 - cut : cut, lowest) : std::min(cut - 1, highest);
      if (!tied_ && (difference - highest) % 2 != 0) difference += direction;
      if (difference < lowest || difference > highest) continue;
      const double own_root = static_cast<double>(direction) * scale->approximate(difference, ties);
      if (own_root > best_root + 1e-9) continue;
      const Rational square = scale->signed_square(difference, ties);
      if (!best || direction * square < direction * *best) best = square;
      best_root = std::min(best_root, own_root);
    }
  }
  return best;
}

}  // namespace exactrank::engine
