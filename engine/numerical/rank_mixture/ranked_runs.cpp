#include "engine/numerical/rank_mixture/ranked_runs.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine::mixture {

RankedRuns::RankedRuns(const Counts& lengths, const LogFactorials& factorials)
    : factorials_(&factorials), longest_(lengths), steps_(lengths.size()) {
  constexpr double bins = 12;
  runs_.reserve(lengths.size());
  below_.reserve(lengths.size() + 1);
  for (const int length : lengths) {
    runs_.push_back({2.0 * below_.back() + length + 1, static_cast<double>(length)});
    below_.push_back(below_.back() + length);
  }
  for (std::size_t r = lengths.size() - 1; r-- > 0;) {
    longest_[r] = std::max(longest_[r], longest_[r + 1]);
    const int gap = lengths[r] + lengths[r + 1];
    steps_[r] =
        steps_[r + 1] == 1 || steps_[r + 1] == gap ? steps_[r + 1] : std::gcd(gap, steps_[r + 1]);
  }
  coarse_width_ = 2 * size(1) / bins;
  coarse_ = {runs_.front()};
  std::ranges::copy(moments::coarsened(from(1), coarse_width_), std::back_inserter(coarse_));
  while (shared_ < coarse_.size() && coarse_[shared_].score == runs_[shared_].score &&
         coarse_[shared_].count == runs_[shared_].count)
    ++shared_;
}

std::span<const Share> RankedRuns::coarse_from(std::size_t first) const {
  return first <= shared_ ? std::span(coarse_).subspan(first) : from(first);
}

std::size_t RankedRuns::first_reaching(double score) const {
  return std::ranges::lower_bound(runs_, score, {}, &Share::score) - runs_.begin();
}

// The values below any run have the same sum as if they were untied.
double RankedRuns::sum_below(int count) const {
  const std::size_t run =
      std::upper_bound(below_.begin(), below_.end() - 1, count) - below_.begin() - 1;
  const double below = below_[run];
  return below * (below + 1) + (count - below) * runs_[run].score;
}

}  // namespace exactrank::engine::mixture
