// The processor's vector instructions, and what the project asks of its floating point.
#pragma once

#ifdef __x86_64__
#include <immintrin.h>
#endif

// The error bounds, and the arithmetic modulo a prime in doubles, rely on every operation being
// rounded as IEEE 754 says. With these options the results would be wrong in silence.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    __FINITE_MATH_ONLY__
#error "exactrank cannot be built with -ffast-math, -Ofast or their parts; remove that option"
#endif
