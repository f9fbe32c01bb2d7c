// The largest standardised difference among normal means of unequal precision.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace exactrank::laws {

/// The work grows about fivefold with each group, and is about a second's at these.
constexpr std::size_t most_unequal_groups(bool two_sided) { return two_sided ? 8 : 9; }

inline bool is_by_faces(const std::vector<int>& sizes, bool two_sided) {
  return sizes.size() <= most_unequal_groups(two_sided) &&
         std::ranges::min(sizes) < std::ranges::max(sizes);
}

/// Returns the function from d ≥ 0 to ln P(maximum ≥ d), for the maximum of
/// (Z_v − Z_u)/√((1/n_u + 1/n_v)/2) over u < v; or over u ≠ v, if `two_sided`.
std::function<double(double)> unequal_pairs_log_tail(const std::vector<int>& sizes, bool two_sided);

}  // namespace exactrank::laws
