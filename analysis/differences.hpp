// Order statistics of all the differences between two lists, which are never written out: there can
// be 10^11 of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace exactrank::analysis {

/// Of b less a, where both ascend.
struct Differences {
  const std::vector<double>& a;
  const std::vector<double>& b;
  /// a is b negated, and each sum of two, or of one with itself, counts once: twice Walsh's
  /// averages.
  bool walsh = false;

  [[nodiscard]] std::int64_t size() const {
    return walsh ? std::ssize(b) * (std::ssize(b) + 1) / 2 : std::ssize(a) * std::ssize(b);
  }

  /// The `place`-th smallest, from 1.
  [[nodiscard]] double at(std::int64_t place) const;
  /// The places in a and b that give it.
  [[nodiscard]] std::pair<std::size_t, std::size_t> pair_at(std::int64_t place) const;
  [[nodiscard]] double median() const;
};

}  // namespace exactrank::analysis
