// Floating-point numbers whose rounding is accounted for.
#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <limits>

namespace exactrank::engine {

/// A hundred thousand factors in doubles would use up most of the error allowed. Every bound on
/// rounding is in this type's own epsilon, so it holds where the type is only a double, as the
/// tests under the sanitizers make it. No more than 64 digits are counted on, since the pairs of
/// doubles on POWER do not round as their epsilon claims.
#if defined(EXACTRANK_DOUBLES_ONLY) || defined(__wasm__)  // There a long double is emulated.
using Real = double;
#else
using Real = long double;
#endif
using Complex = std::complex<Real>;
inline constexpr double real_epsilon =
    std::max<double>(std::numeric_limits<Real>::epsilon(), 0x1p-63);

/// Without the checks for infinities that the standard's product makes.
template <class Number>
std::complex<Number> times(const std::complex<Number>& a, const std::complex<Number>& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
template <class Number>
std::complex<Number> power(std::complex<Number> base, std::int64_t exponent) {
  std::complex<Number> result = exponent % 2 == 1 ? base : 1;
  while ((exponent /= 2) > 0) {
    base = times(base, base);
    if (exponent % 2 == 1) result = times(result, base);
  }
  return result;
}

/// Kahan's sum, whose error is that of a few roundings however many terms of one sign it has.
struct CompensatedSum {
  void add(Real term) {
    term -= lost;
    const Real next = value + term;
    lost = (next - value) - term;
    value = next;
  }
  Real value = 0;
  Real lost = 0;
};

/// ln n!
Real log_permutations(std::int64_t n);

/// The angle 2π · index/period.
struct Frequency {
  std::int64_t index;
  std::int64_t period;

  /// The angle of `multiple` such turns, in (−π, π]. It is reduced in integers, so loses no digits.
  [[nodiscard]] Real angle(std::int64_t multiple) const;
  /// 1 − q^multiple for q = e^(−tilt + iφ), without cancellation.
  [[nodiscard]] Complex complement(Real tilt, std::int64_t multiple) const;
  [[nodiscard]] Complex turn(std::int64_t multiple) const {
    return std::polar<Real>(1, angle(multiple));
  }
};

/// A number within `error` of the true one.
struct Rounded {
  Complex value;
  double error;
};

/// A probability within a share `relative_error` of e^log_p.
struct BoundedTail {
  Real log_p = 0;
  double relative_error = 0;
};

}  // namespace exactrank::engine
