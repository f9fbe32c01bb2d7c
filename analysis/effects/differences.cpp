#include "analysis/effects/differences.hpp"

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

double difference_of(Differences::Pair pair) { return pair.second->value - pair.first->value; }

}  // namespace

std::vector<Column> columns_of(const Sample& sample) {
  std::vector<Column> columns(sample.groups());
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    for (const auto& [value, group, count, censored, unit] : sample.block(b)) {
      Column& own = columns[group];
      const bool opens_block = own.runs.size() == (b == 0 ? 0 : own.ends.back());
      if (opens_block || own.runs.back().value != value) own.runs.push_back({value, 0});
      own.runs.back().count += count;
    }
    for (Column& own : columns) own.ends.push_back(own.runs.size());
  }
  return columns;
}

std::int64_t size_of(std::span<const Column::Run> runs) {
  std::int64_t size = 0;
  for (const Column::Run& run : runs) size += run.count;
  return size;
}

Differences::Differences(const Column& a, const Column& b, bool walsh)
    : a_(&a), b_(&b), walsh_(walsh) {
  for (std::size_t block = 0; block < a.ends.size(); ++block) {
    const auto from = a.block(block);
    const auto to = b.block(block);
    if (from.empty() || to.empty()) continue;
    const Pair least{&from.back(), &to.front()};
    const Pair largest{&from.front(), &to.back()};
    if (size_ == 0 || difference_of(least) < difference_of(least_)) least_ = least;
    if (size_ == 0 || difference_of(largest) > difference_of(largest_)) largest_ = largest;
    size_ += size_of(from) * size_of(to);
  }
  if (walsh) size_ = (size_ + size_of(b.runs)) / 2;
}

Differences::Cut Differences::cut_at(double bound) const {
  Cut cut{0, least_, difference_of(largest_)};
  double largest_below = difference_of(least_);
  for (std::size_t block = 0; block < a_->ends.size(); ++block) {
    const auto to = b_->block(block);
    auto next = to.begin();
    std::int64_t within = 0;
    for (const Column::Run& from : a_->block(block)) {
      while (next != to.end() && next->value - from.value <= bound) within += next++->count;
      cut.count += from.count * (within + (walsh_ && -2 * from.value <= bound ? 1 : 0));
      if (next != to.end()) cut.above = std::min(cut.above, next->value - from.value);
      if (within == 0 || next[-1].value - from.value < largest_below) continue;
      cut.below = {&from, &next[-1]};
      largest_below = difference_of(cut.below);
    }
  }
  if (walsh_) cut.count /= 2;
  return cut;
}

// Each pass counts the differences up to a bound, and finds the nearest on either side of it.
// Bounds are interpolated from the counts, and every third halves the doubles that are left.
Differences::Pair Differences::pair_at(std::int64_t place) const {
  Pair high = largest_;
  double low = difference_of(least_);
  std::int64_t under_low = 0;
  std::int64_t up_to_high = size_;
  for (int pass = 1; low < difference_of(high); ++pass) {
    const double share = (static_cast<double>(place - under_low) - 0.5) /
                         static_cast<double>(up_to_high - under_low);
    double bound = std::lerp(low, difference_of(high), share);
    if (pass % 3 == 0 || bound >= difference_of(high))
      bound = double_at(std::midpoint(index_of_double(low), index_of_double(difference_of(high))));
    if (const Cut cut = cut_at(bound); cut.count >= place) {
      std::tie(high, up_to_high) = std::tie(cut.below, cut.count);
    } else {
      std::tie(low, under_low) = std::tie(cut.above, cut.count);
    }
  }
  return high;
}

Rational Differences::at(std::int64_t place) const {
  const auto [from, to] = pair_at(place);
  return decimal_rational(to->value) - decimal_rational(from->value);
}

}  // namespace exactrank::analysis
