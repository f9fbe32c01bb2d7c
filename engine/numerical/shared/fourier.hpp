// Roots of unity, and the discrete Fourier transform, in doubles with known rounding.
#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

namespace exactrank::engine {

using Phasor = std::complex<double>;

/// e^(2πi·n/period), as a product from two short tables. Below a quarter turn, its sine has a
/// small relative error.
class UnitRoots {
 public:
  explicit UnitRoots(std::int64_t period);

  /// 0 ≤ n < period.
  Phasor operator()(std::int64_t n) const;

 private:
  int fine_bits_;
  std::vector<Phasor> coarse_;
  std::vector<Phasor> fine_;
};

/// Replaces each v_k by Σ v_n e^(2πi·kn/length). The length is a power of 2.
class Fourier {
 public:
  explicit Fourier(std::int64_t length);

  void operator()(std::span<Phasor> values) const;
  /// A bound on each result's error, as a share of Σ|v_n|: five roundings at each halving.
  [[nodiscard]] double rounding() const;

 private:
  std::vector<Phasor> roots_;  ///< for each half length h, e^(πi·n/h) at h + n
};

}  // namespace exactrank::engine
