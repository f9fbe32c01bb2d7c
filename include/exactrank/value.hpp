// Exact numbers: counts, probabilities and the values of statistics.
#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <compare>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace exactrank {

using BigInt = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                             boost::multiprecision::et_off>;
using Rational = boost::multiprecision::number<boost::multiprecision::cpp_rational_backend,
                                               boost::multiprecision::et_off>;

/// Reads a decimal ("0.05", "5e-2") or a fraction ("1/20") literally.
Rational parse_rational(std::string_view text);

/// The shortest decimal that rounds to `number`: 0.05 becomes 1/20.
Rational decimal_rational(double number);

/// The nearest double.
double to_double(const Rational& number);

/// A sum of rational multiples of square roots, which every rank statistic here is; or infinite,
/// for a ratio whose denominator is 0. Comparisons are exact.
class Value {
 public:
  /// coefficient · √radicand. No two radicands of a value multiply to a square. An infinite value
  /// has one term, with its sign for the coefficient and a radicand of 0.
  struct Term {
    Rational coefficient;
    BigInt radicand;
  };

  Value() = default;
  Value(const Rational& number);  // NOLINT(google-explicit-constructor): every rational is one

  /// coefficient · √radicand, for radicand ≥ 0.
  static Value root(const Rational& coefficient, const Rational& radicand);

  /// Equal to itself, and above all else.
  static Value infinity();

  [[nodiscard]] bool is_infinite() const { return !terms_.empty() && terms_[0].radicand == 0; }
  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  [[nodiscard]] std::optional<Rational> rational() const;
  [[nodiscard]] double to_double() const;
  [[nodiscard]] BigInt floor() const;

  Value& operator+=(const Value& other);
  Value& operator*=(const Rational& factor);
  friend Value operator+(Value a, const Value& b) { return a += b; }
  friend Value operator*(Value a, const Rational& factor) { return a *= factor; }
  friend Value operator-(Value a) { return a *= -1; }
  friend Value operator-(Value a, const Value& b) { return a += -b; }
  friend std::strong_ordering operator<=>(const Value& a, const Value& b) { return a.compare(b); }
  friend bool operator==(const Value& a, const Value& b) { return std::is_eq(a.compare(b)); }

 private:
  void add(const Term& term);
  [[nodiscard]] std::strong_ordering compare(const Value& other) const;

  std::vector<Term> terms_;
};

}  // namespace exactrank
