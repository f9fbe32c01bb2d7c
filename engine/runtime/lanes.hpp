// Numbers side by side, one in each vector lane. Every lane does the same IEEE operations whatever
// the width of the processor's vectors, so the results do not depend on that.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace exactrank::engine {

/// Enough to hide the latency of a division, and the cost of a virtual call.
inline constexpr std::size_t lane_count = 32;

/// `work(lane)` must touch only its own lane.
template <class Work>
[[gnu::always_inline]] inline void each_lane(const Work& work) {
#pragma omp simd
  for (std::size_t lane = 0; lane < lane_count; ++lane) work(lane);
  asm volatile(
      "");  // Without this, GCC may fuse two passes into one loop that it cannot vectorise.
}

template <class Number>
class alignas(64) Lanes {
 public:
  Lanes() = default;
  explicit Lanes(Number all) { fill(all); }
  Lanes(const Lanes& other) { *this = other; }
  Lanes& operator=(const Lanes& other) {  // NOLINT(*-self-assignment): it does no harm
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chunks; ++i)
      reinterpret_cast<Chunk*>(this)[i] = reinterpret_cast<const Chunk*>(&other)[i];
    return *this;
  }
  ~Lanes() = default;

  void fill(Number all) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chunks; ++i) reinterpret_cast<Chunk*>(this)[i] = Chunk{} + all;
  }
  Number& operator[](std::size_t lane) { return numbers_[lane]; }
  const Number& operator[](std::size_t lane) const { return numbers_[lane]; }

 private:
  /// Left alone, a compiler fills and copies by narrower stores, which stall the next wide load.
  using Chunk [[gnu::vector_size(32), gnu::may_alias]] = Number;
  static constexpr std::size_t chunks = lane_count * sizeof(Number) / 32;

  std::array<Number, lane_count> numbers_;
};

using Ints = Lanes<std::int32_t>;
using Reals = Lanes<double>;

}  // namespace exactrank::engine
