#include "kernels/formulas/normal_scores.hpp"

#include <boost/math/special_functions/erf.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>
#include <numbers>
#include <vector>

namespace exactrank::kernels {
namespace {

using Quad = boost::multiprecision::cpp_bin_float_quad;

/// Sums of 45 such scores fit two words, with their ties and their mean.
constexpr int refined_bits = 90;
/// Larger blocks keep doubles. Refining takes about 20 µs a score.
constexpr int most_refined = 20'000;
constexpr int plain_bits = 46;

/// Returns z with erfc(z/√2) = 2·`above`/`all`, times 2^`refined_bits`. One step of Halley's method
/// triples the digits of `near`.
BigInt refined(double near, int above, int all) {
  using boost::math::constants::one_div_root_two;
  using boost::math::constants::root_two_pi;
  const Quad z = near;
  const Quad excess = boost::math::erfc(z * one_div_root_two<Quad>()) / 2 - Quad(above) / all;
  const Quad step = excess * root_two_pi<Quad>() * exp(z * z / 2);
  return static_cast<BigInt>(round(ldexp(z + step + z * step * step / 2, refined_bits)));
}

}  // namespace

FineScores normal_scores(int size) {
  const int bits = size <= most_refined ? refined_bits : plain_bits;
  FineScores scores{std::vector<BigInt>(size), BigInt(1) << bits, bits};
  for (int above = 1; above <= size / 2; ++above) {
    const double near = std::numbers::sqrt2 * boost::math::erfc_inv(2.0 * above / (size + 1));
    BigInt& score = scores.numerators[size - above];
    score = bits == refined_bits ? refined(near, above, size + 1)
                                 : BigInt(std::llround(std::ldexp(near, bits)));
    scores.numerators[above - 1] = -score;
  }
  return scores;
}

}  // namespace exactrank::kernels
