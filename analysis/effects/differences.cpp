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

Rational decimal_difference(Differences::Pair pair) {
  return decimal_rational(pair.second->value) - decimal_rational(pair.first->value);
}

/// Returns Σ(t³ − t).
double tie_term(std::span<const Column::Run> runs) {
  double sum = 0;
  for (const Column::Run& run : runs) {
    const auto t = static_cast<double>(run.count);
    sum += (t - 1) * t * (t + 1);
  }
  return sum;
}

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
  if (walsh) take_walsh_sums();
  double heaviest = 0;
  for (std::size_t block = 0; block < a_->ends.size(); ++block) {
    const auto from = a_->block(block);
    const auto to = b_->block(block);
    const auto m = static_cast<double>(size_of(from));
    const auto n = static_cast<double>(size_of(to));
    weights_.push_back(m * n == 0 ? 0 : m + n + 1);
    if (m * n == 0) continue;
    const Pair least{&from.back(), &to.front()};
    const Pair largest{&from.front(), &to.back()};
    if (heaviest == 0 || difference_of(least) < difference_of(least_)) least_ = least;
    if (heaviest == 0 || difference_of(largest) > difference_of(largest_)) largest_ = largest;
    heaviest = std::max(heaviest, m + n + 1);
  }
  for (std::size_t block = 0; block < weights_.size(); ++block) {
    if (weights_[block] == 0) continue;
    const double weight = weights_[block] = heaviest / weights_[block];
    const auto m = static_cast<double>(size_of(a_->block(block)));
    const auto n = static_cast<double>(size_of(b_->block(block)));
    const double ties = tie_term(a_->block(block)) + tie_term(b_->block(block));
    untied_ = untied_ && ties == 0;
    size_ += walsh ? n * (n + 1) / 2 : weight * m * n;
    variance_ += walsh
                     ? n * (n + 1) * (2 * n + 1) / 24 - ties / 96
                     : weight * weight * m * n / 12 * (m + n + 1 - ties / ((m + n) * (m + n - 1)));
  }
}

// Differences that are equal as decimals may not be so as doubles, so close ones are compared
// again.
void Differences::take_walsh_sums() {
  std::vector<Pair> pairs;
  for (std::size_t block = 0; block < a_->ends.size(); ++block) {
    if (!a_->block(block).empty() && !b_->block(block).empty())
      pairs.emplace_back(a_->block(block).data(), b_->block(block).data());
  }
  std::ranges::sort(pairs, {}, difference_of);
  for (const Pair& pair : pairs) {
    const double own = difference_of(pair);
    const double rounding = 0x1p-46 * (std::abs(pair.first->value) + std::abs(pair.second->value));
    if (!sources_.empty() && own - ascending_.runs.back().value <= rounding &&
        (own == ascending_.runs.back().value ||
         decimal_difference(pair) == decimal_difference(sources_.back()))) {
      ++ascending_.runs.back().count;
    } else {
      ascending_.runs.push_back({own});
      sources_.push_back(pair);
    }
  }
  for (const Column::Run& run : ascending_.runs) negated_.runs.push_back({-run.value, run.count});
  std::ranges::reverse(negated_.runs);
  negated_.ends = ascending_.ends = {sources_.size()};
  a_ = &negated_;
  b_ = &ascending_;
}

Differences::Cut Differences::cut_at(double bound) const {
  Cut cut{0, least_, difference_of(largest_)};
  double largest_below = difference_of(least_);
  for (std::size_t block = 0; block < a_->ends.size(); ++block) {
    const auto to = b_->block(block);
    auto next = to.begin();
    std::int64_t within = 0;
    std::int64_t count = 0;
    for (const Column::Run& from : a_->block(block)) {
      while (next != to.end() && next->value - from.value <= bound) within += next++->count;
      count += from.count * (within + (walsh_ && -2 * from.value <= bound ? 1 : 0));
      if (next != to.end()) cut.above = std::min(cut.above, next->value - from.value);
      if (within == 0 || next[-1].value - from.value < largest_below) continue;
      cut.below = {&from, &next[-1]};
      largest_below = difference_of(cut.below);
    }
    cut.weight += (walsh_ ? 0.5 : weights_[block]) * static_cast<double>(count);
  }
  return cut;
}

// Each pass weighs the differences up to a bound, and finds the nearest on either side of it.
// Bounds are interpolated from the weights, and every third halves the doubles that are left.
Differences::Pair Differences::pair_at(double place) const {
  Pair high = largest_;
  double low = difference_of(least_);
  double under_low = 0;
  double up_to_high = size_;
  for (int pass = 1; low < difference_of(high); ++pass) {
    const double share = std::clamp((place - under_low - 0.5) / (up_to_high - under_low), 0.0, 1.0);
    double bound = std::lerp(low, difference_of(high), share);
    if (pass % 3 == 0 || !(bound < difference_of(high)))
      bound = double_at(std::midpoint(index_of_double(low), index_of_double(difference_of(high))));
    if (const Cut cut = cut_at(bound); cut.weight >= place) {
      std::tie(high, up_to_high) = std::tie(cut.below, cut.weight);
    } else {
      std::tie(low, under_low) = std::tie(cut.above, cut.weight);
    }
  }
  return high;
}

Rational Differences::exact(Pair pair) const {
  if (!walsh_) return decimal_difference(pair);
  return (decimal_difference(sources_[&negated_.runs.back() - pair.first]) +
          decimal_difference(sources_[pair.second - ascending_.runs.data()])) /
         2;
}

Rational Differences::median() const {
  const Pair lower = pair_at(size_ / 2 - slack());
  const Cut cut = cut_at(difference_of(lower));
  return cut.weight > size_ / 2 + slack() ? exact(lower)
                                          : (exact(lower) + at(cut.weight + slack())) / 2;
}

Differences::Tie Differences::tie_at(double place) const {
  const Pair pair = pair_at(place);
  const double near = difference_of(pair);
  return {exact(pair), cut_at(double_at(index_of_double(near) - 1)).weight, cut_at(near).weight};
}

}  // namespace exactrank::analysis
