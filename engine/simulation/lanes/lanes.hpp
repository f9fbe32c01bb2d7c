// Allocations are simulated side by side, one in each lane.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "engine/arithmetic/random.hpp"
#include "engine/runtime/lanes.hpp"
#include "engine/runtime/vectorised.hpp"

namespace exactrank::engine {

/// Unlike `std::max` and `std::min`, these are one instruction on vectors.
inline double larger(double a, double b) { return a > b ? a : b; }
inline double smaller(double a, double b) { return a < b ? a : b; }

inline double signed_root(double x) { return std::copysign(std::sqrt(std::abs(x)), x); }

/// A generator for each lane. Source: xoshiro128++ (Blackman and Vigna, 2021).
class LaneRandom {
 public:
  explicit LaneRandom(Random& seeds) {
    for (auto& words : state_) {
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        words[lane] = static_cast<std::uint32_t>(seeds());
    }
  }

  std::uint32_t operator()(std::size_t lane) {
    const std::uint32_t a = state_[0][lane];
    const std::uint32_t b = state_[1][lane];
    const std::uint32_t c = state_[2][lane] ^ a;
    const std::uint32_t d = state_[3][lane];
    state_[0][lane] = a ^ b ^ d;
    state_[1][lane] = b ^ c;
    state_[2][lane] = c ^ (b << 9);
    state_[3][lane] = std::rotl(b ^ d, 11);
    return std::rotl(a + d, 7) + a;
  }

  /// Returns a number that is uniform on (0, 1).
  double unit(std::size_t lane) {
    const std::uint64_t high = (*this)(lane);
    return (static_cast<double>(high << 20 | (*this)(lane) >> 12) + 0.5) * 0x1p-52;
  }

  /// Returns one with only 31 bits, which is quicker.
  double coarse_unit(std::size_t lane) {
    return (static_cast<std::int32_t>((*this)(lane) >> 1) + 0.5) * 0x1p-31;
  }

  /// Uniform on [0, bound), by multiplication. If one lane must reject its number, all do.
  void below(std::uint32_t bound, Ints& numbers) {
    const std::uint32_t unfair = -bound % bound;
    for (std::uint32_t rejected = 1; rejected != 0;) {
      rejected = 0;
#pragma omp simd reduction(| : rejected)
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        const std::uint32_t bits = (*this)(lane);
        numbers[lane] = static_cast<std::int32_t>(std::uint64_t{bits} * bound >> 32);
        rejected |= static_cast<std::uint32_t>(bits * bound < unfair);
      }
    }
  }

 private:
  std::array<Lanes<std::uint32_t>, 4> state_{};
};

/// ln x for a normal x > 0, to single precision, in operations that vectorise. With x = m·2^e and
/// m within √2 of 1, it sums the series of ln m = 2·artanh((m − 1)/(m + 1)).
inline float lane_log(float x) {
  constexpr auto root_half = std::bit_cast<std::int32_t>(0.70710678F);
  const auto bits = std::bit_cast<std::int32_t>(x);
  const std::int32_t exponent = (bits - root_half) >> 23;
  const auto m = std::bit_cast<float>(bits - exponent * (1 << 23));
  const float s = (m - 1) / (m + 1);
  const float q = s * s;
  return static_cast<float>(exponent) * std::numbers::ln2_v<float> +
         s * (2 + q * (2.0F / 3 + q * (2.0F / 5 + q * (2.0F / 7))));
}

}  // namespace exactrank::engine
