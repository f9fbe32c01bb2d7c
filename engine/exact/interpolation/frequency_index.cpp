#include "engine/exact/interpolation/frequency_index.hpp"

#include <algorithm>

namespace exactrank::engine {

// A term counts the ways to fill the positions up to its own with less there, and that remainder.
FrequencyIndex::FrequencyIndex(const Scheme& scheme, int modulus)
    : period_(scheme.period),
      modulus_(modulus),
      remainders_(static_cast<std::size_t>(scheme.groups() + 1) * period_) {
  for (std::size_t sum = 0; sum < remainders_.size(); ++sum)
    remainders_[sum] = static_cast<int>(sum % modulus);
  const Counts sizes(scheme.sizes().rbegin(), scheme.sizes().rend() - 1);
  terms_.reserve(sizes.size() * modulus * (period_ + 1));
  for (int i = 0; i < std::ssize(sizes); ++i) {
    const bool joined = i > 0 && sizes[i] == sizes[i - 1];
    class_starts_.push_back(joined ? class_starts_.back() : i);
    for (int sum = 0; sum < modulus; ++sum) {
      terms_.push_back(0);
      for (int own = 0; own < period_; ++own) {
        const int rest = sum + period_ - own;
        terms_.push_back(terms_.back() + (i > 0 ? terms(i - 1, rest)[joined ? own + 1 : period_]
                                          : remainder(rest) == 0 ? 1
                                                                 : 0));
      }
    }
  }
}

Sums FrequencyIndex::vector_at(std::size_t number, int positions) const {
  Sums vector{};
  for (int i = positions - 1, sum = 0; i >= 0; --i) {
    const std::size_t* own = terms(i, sum);
    vector[i] = static_cast<int>(std::upper_bound(own, own + period_, number) - own) - 1;
    number -= own[vector[i]];
    sum = remainder(sum + period_ - vector[i]);
  }
  return vector;
}

}  // namespace exactrank::engine
