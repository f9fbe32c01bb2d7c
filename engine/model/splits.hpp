// Dealing runs of equal values: the order of the runs, and the ways to split one among the groups.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "engine/model/summary.hpp"

namespace exactrank::engine {

struct Run {
  std::size_t block;  ///< an index into the layout's blocks
  int length;
  Coordinate score;
  bool opens_block;
  std::size_t block_end;  ///< the index of the first run after this block
};

/// All runs, block after block with repeats written out, lowest first within each.
std::vector<Run> runs_of(const Layout& layout);

/// Deals `total` to the groups from `first` on, as late as their limits allow. False if they lack
/// room.
inline bool deal_late(int total, std::span<const int> limits, std::size_t first, Counts& split) {
  for (std::size_t j = limits.size(); j-- > first;) total -= split[j] = std::min(total, limits[j]);
  return total == 0;
}

/// To the next split of the same total, in lexicographic order. False if there is none.
inline bool next_split(std::span<const int> limits, Counts& split) {
  int later = 0;
  for (std::size_t j = limits.size(); j-- > 0; later += split[j]) {
    if (later == 0 || split[j] == limits[j]) continue;
    ++split[j];
    return deal_late(later - 1, limits, j + 1, split);
  }
  return false;
}

/// Visits, in lexicographic order, every x with Σx = `total` and 0 ≤ x ≤ `limits`.
template <class Visit>
void for_each_split(int total, std::span<const int> limits, const Visit& visit) {
  Counts split(limits.size());
  for (bool more = deal_late(total, limits, 0, split); more; more = next_split(limits, split))
    visit(std::as_const(split));
}

/// Multinomial coefficients from remembered rows of Pascal's triangle. One thread may use it.
class Multinomials {
 public:
  BigInt operator()(std::span<const int> parts);

 private:
  std::map<int, std::vector<BigInt>> rows_;
};

}  // namespace exactrank::engine
