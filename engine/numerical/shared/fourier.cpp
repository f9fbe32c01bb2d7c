#include "engine/numerical/shared/fourier.hpp"

#include <bit>

#include "engine/numerical/contour/factor.hpp"

namespace exactrank::engine {

UnitRoots::UnitRoots(std::int64_t period)
    : fine_bits_(static_cast<int>(std::bit_width(static_cast<std::uint64_t>(period))) / 2) {
  const Frequency first{1, period};
  for (std::int64_t n = 0; n < 1 << fine_bits_; ++n) fine_.emplace_back(first.turn(n));
  for (std::int64_t n = 0; n < period; n += 1 << fine_bits_) coarse_.emplace_back(first.turn(n));
}

Phasor UnitRoots::operator()(std::int64_t n) const {
  return times(coarse_[n >> fine_bits_], fine_[n & ((1 << fine_bits_) - 1)]);
}

Fourier::Fourier(std::int64_t length) : roots_(length) {
  for (std::int64_t n = 0; n < length / 2; ++n)
    roots_[length / 2 + n] = Phasor(Frequency{1, length}.turn(n));
  for (std::int64_t n = length / 2 - 1; n > 0; --n) roots_[n] = roots_[2 * n];
}

// Cooley and Tukey's halving, from the bit-reversed order.
void Fourier::operator()(std::span<Phasor> values) const {
  const std::size_t length = values.size();
  for (std::size_t n = 0, reversed = 0; n < length; ++n) {
    if (n < reversed) std::swap(values[n], values[reversed]);
    for (std::size_t bit = length / 2; bit > 0 && ((reversed ^= bit) & bit) == 0;) bit /= 2;
  }
  for (std::size_t half = 1; half < length; half *= 2) {
    for (std::size_t start = 0; start < length; start += 2 * half) {
      for (std::size_t n = 0; n < half; ++n) {
        const Phasor turned = times(values[start + half + n], roots_[half + n]);
        values[start + half + n] = values[start + n] - turned;
        values[start + n] += turned;
      }
    }
  }
}

double Fourier::rounding() const {
  return 5 * 0x1p-53 * static_cast<double>(std::bit_width(roots_.size()));
}

}  // namespace exactrank::engine
