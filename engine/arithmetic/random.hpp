// Random numbers that are the same on every platform, in as many streams as there are tasks.
// Source: SplitMix64 (Steele, Lea and Flood, 2014).
#pragma once

#include <cstdint>

#include "engine/arithmetic/words.hpp"

namespace exactrank::engine {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(mix(seed)) {}

  /// An independent stream for each number. This one is left as it is.
  [[nodiscard]] Random stream(std::uint64_t number) const {
    return Random(state_ + mix(number + increment));
  }

  Word operator()() { return mix(state_ += increment); }

  /// Uniform on (0, 1).
  double unit() { return (static_cast<double>((*this)() >> 12) + 0.5) * 0x1p-52; }

 private:
  static constexpr Word increment = 0x9E3779B97F4A7C15;

  static Word mix(Word z) {
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
    return z ^ (z >> 31);
  }

  Word state_;
};

/// Returns a uniform number below the bound, by multiplication and rejection.
inline Word uniform_below(Random& random, Word bound) {
  while (true) {
    const Wide product = Wide{random()} * bound;
    const auto low = static_cast<Word>(product);
    if (low >= bound || low >= -bound % bound) return static_cast<Word>(product >> word_bits);
  }
}

}  // namespace exactrank::engine
