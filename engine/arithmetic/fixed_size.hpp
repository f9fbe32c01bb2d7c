// Loops over a handful of groups run several times as fast when the compiler knows how many.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

namespace exactrank::engine {

/// Calls `work` with `size`, which lies in Least … Most, as a compile-time constant.
template <std::size_t Least, std::size_t Most, class Work>
void with_fixed_size(std::size_t size, const Work& work) {
  if constexpr (Least < Most) {
    if (size != Least) return with_fixed_size<Least + 1, Most>(size, work);
  }
  work(std::integral_constant<std::size_t, Least>());
}

/// A sorting network: no branches to mispredict.
template <class Item, std::size_t Size>
void sort_small(std::array<Item, Size>& items) {
#pragma GCC unroll 8
  for (std::size_t end = 1; end < Size; ++end) {
#pragma GCC unroll 8
    for (std::size_t i = end; i > 0; --i) {
      const Item left = items[i - 1];
      const Item right = items[i];
      items[i - 1] = left < right ? left : right;
      items[i] = left < right ? right : left;
    }
  }
}

}  // namespace exactrank::engine
