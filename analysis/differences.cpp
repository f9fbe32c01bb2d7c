#include "analysis/differences.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <tuple>

namespace exactrank::analysis {
namespace {

/// The doubles, numbered in their order.
std::int64_t index_of_double(double x) {
  return x < 0 ? -std::bit_cast<std::int64_t>(-x) : std::bit_cast<std::int64_t>(x + 0.0);
}
double double_at(std::int64_t i) {
  return i < 0 ? -std::bit_cast<double>(-i) : std::bit_cast<double>(i);
}

}  // namespace

// Each pass counts the differences up to a bound, and finds the nearest on either side of it.
// Bounds are interpolated from the counts, and every third halves the doubles that are left.
std::pair<std::size_t, std::size_t> Differences::pair_at(std::int64_t place) const {
  std::pair<std::size_t, std::size_t> high{0, b.size() - 1};
  const auto difference = [this](std::pair<std::size_t, std::size_t> pair) {
    return b[pair.second] - a[pair.first];
  };
  double low = b.front() - a.back();
  std::int64_t under_low = 0;
  std::int64_t up_to_high = size();
  for (int pass = 1; low < difference(high); ++pass) {
    const double share = (static_cast<double>(place - under_low) - 0.5) /
                         static_cast<double>(up_to_high - under_low);
    double bound = std::lerp(low, difference(high), share);
    if (pass % 3 == 0 || bound >= difference(high))
      bound = double_at(std::midpoint(index_of_double(low), index_of_double(difference(high))));
    std::int64_t count = 0;
    std::pair<std::size_t, std::size_t> below{a.size() - 1, 0};
    double largest = low;
    double above = difference(high);
    for (std::size_t i = 0, within = 0; i < a.size(); ++i) {
      while (within < b.size() && b[within] - a[i] <= bound) ++within;
      count += static_cast<std::int64_t>(within) + (walsh && -2 * a[i] <= bound ? 1 : 0);
      if (within < b.size()) above = std::min(above, b[within] - a[i]);
      if (within == 0 || b[within - 1] - a[i] < largest) continue;
      below = {i, within - 1};
      largest = difference(below);
    }
    if ((count /= walsh ? 2 : 1) >= place) {
      std::tie(high, up_to_high) = std::tie(below, count);
    } else {
      std::tie(low, under_low) = std::tie(above, count);
    }
  }
  return high;
}

double Differences::at(std::int64_t place) const {
  const auto [from, to] = pair_at(place);
  return b[to] - a[from];
}

double Differences::median() const {
  return std::midpoint(at((size() + 1) / 2), at(size() / 2 + 1));
}

}  // namespace exactrank::analysis
