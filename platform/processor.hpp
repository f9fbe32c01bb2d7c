// The processor's vector instructions, and what the project asks of its floating point.
#pragma once

#include <cfenv>

#ifdef __x86_64__
#include <immintrin.h>
#endif

// The error bounds, and the arithmetic modulo a prime in doubles, rely on every operation being
// rounded as IEEE 754 says. With these options the results would be wrong in silence.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    __FINITE_MATH_ONLY__
#error "exactrank cannot be built with -ffast-math, -Ofast or their parts; remove that option"
#endif

namespace exactrank::platform {

/// While this lasts, the thread rounds to nearest, keeps subnormal numbers, traps nothing, and
/// gives a `long double` all its digits. A host program may have set any of those otherwise.
class StandardFloatingPoint {
 public:
  StandardFloatingPoint() {
    std::fegetenv(&hosts_);
    std::fesetenv(FE_DFL_ENV);
  }
  StandardFloatingPoint(const StandardFloatingPoint&) = delete;
  StandardFloatingPoint& operator=(const StandardFloatingPoint&) = delete;
  ~StandardFloatingPoint() { std::fesetenv(&hosts_); }

 private:
  std::fenv_t hosts_{};
};

}  // namespace exactrank::platform
