// Counting functions, exact and on a log scale, and conversions of big numbers.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "exactrank/value.hpp"

namespace exactrank {

// In Boost 1.91 these give 0/2 or 1/−2, which compare wrongly. Divide by a `Rational` instead.
Rational operator/(Rational, BigInt) = delete;
Rational& operator/=(Rational&, BigInt) = delete;

}  // namespace exactrank

namespace exactrank::engine {

inline std::size_t bit_length(const BigInt& x) { return x == 0 ? 0 : msb(abs(x)) + 1; }

BigInt binomial(int n, int k);
BigInt multinomial(std::span<const int> parts);
BigInt floor_divide(const BigInt& numerator, const BigInt& denominator);
/// The same in a machine word; `denominator` is positive.
inline std::int64_t floor_divide(std::int64_t numerator, std::int64_t denominator) {
  return numerator / denominator - (numerator % denominator < 0 ? 1 : 0);
}

/// ln x!, for real x > −1.
double log_factorial(double x);
/// Returns ln n! for each n up to `most`.
std::vector<double> log_factorials_to(std::size_t most);
double log_multinomial(std::span<const int> parts);

/// e^x, held below overflow so that sums and products of a few estimates stay finite.
inline double capped_exp(double x) { return std::exp(std::fmin(x, 150.0)); }

/// The double nearest numerator/denominator, without reducing the fraction.
double ratio(const BigInt& numerator, const BigInt& denominator);
double log10_ratio(const BigInt& numerator, const BigInt& denominator);
/// The natural logarithm of a positive number, which may be beyond a double's range.
double log_of(const Rational& number);

/// The rational that a finite double stands for.
Rational binary_rational(double number);

/// A decimal d with below < d ≤ value: `value` rounded down to `places`, or more if need be.
std::string decimal_between(const Value& below, const Value& value, unsigned places);

/// Returns the shortest decimals of finite doubles, times one power of ten that makes all whole.
std::vector<BigInt> whole_decimals(std::span<const double> numbers);

/// Returns the places of the counts, from the least to the greatest.
std::vector<std::size_t> ascending_order(std::span<const int> counts);

/// Returns ln of the sum of e to each of the numbers.
double log_sum(const std::vector<double>& logs);

}  // namespace exactrank::engine
