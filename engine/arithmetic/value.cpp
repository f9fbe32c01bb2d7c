// Sums of square roots.
//
// Roots whose radicands differ in their square-free parts are linearly independent over the
// rationals, and √a and √b share that part exactly when ab is a square. So after like terms are
// merged a sum is rational only if it looks rational, and an irrational one is pinned down by
// narrowing an integer bracket. Nothing needs factoring.
#include <cmath>
#include <compare>
#include <optional>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "exactrank/errors.hpp"

namespace exactrank {
namespace {

/// ⌊√x⌋ by Newton's iteration from above.
BigInt integer_root(const BigInt& x) {
  if (x < 2) return x;
  BigInt root = BigInt(1) << (engine::bit_length(x) + 1) / 2;
  for (BigInt next = (root + x / root) >> 1; next < root; next = (root + x / root) >> 1) {
    root = next;
  }
  return root;
}

std::optional<BigInt> exact_root(const BigInt& x) {
  BigInt root = integer_root(x);
  if (root * root != x) return {};
  return root;
}

/// An integer less than `terms.size()` away from the sum times 2^bits.
BigInt scaled_sum(const std::vector<Value::Term>& terms, std::size_t bits) {
  BigInt sum;
  for (const auto& [coefficient, radicand] : terms) {
    const BigInt above = numerator(coefficient);
    sum += above.sign() *
           (integer_root((above * above * radicand) << 2 * bits) / denominator(coefficient));
  }
  return sum;
}

}  // namespace

Value::Value(const Rational& number) {
  if (number != 0) terms_.push_back({number, 1});
}

Value Value::root(const Rational& coefficient, const Rational& radicand) {
  if (radicand < 0) throw InvalidInput("a negative number has no square root");
  const Rational factor = coefficient / Rational(denominator(radicand));
  const BigInt whole = numerator(radicand) * denominator(radicand);
  if (const auto root = exact_root(whole)) return {factor * *root};
  Value value;
  if (factor != 0) value.terms_.push_back({factor, whole});
  return value;
}

Value Value::infinity() {
  Value value;
  value.terms_.push_back({1, 0});
  return value;
}

void Value::add(const Term& term) {
  for (auto like = terms_.begin(); like != terms_.end(); ++like) {
    if (like->radicand == term.radicand) {
      like->coefficient += term.coefficient;
    } else if (const auto root = exact_root(like->radicand * term.radicand)) {
      like->coefficient += term.coefficient * Rational(*root, like->radicand);
    } else {
      continue;
    }
    if (like->coefficient == 0) terms_.erase(like);
    return;
  }
  terms_.push_back(term);
}

Value& Value::operator+=(const Value& other) {
  if (this == &other) return *this *= 2;
  if (is_infinite() && *this == -other) throw InvalidInput("opposite infinities have no sum");
  if (other.is_infinite()) terms_ = other.terms_;
  if (is_infinite()) return *this;
  for (const Term& term : other.terms_) add(term);
  return *this;
}

Value& Value::operator*=(const Rational& factor) {
  if (factor == 0) terms_.clear();
  for (Term& term : terms_) term.coefficient *= is_infinite() ? factor.sign() : factor;
  return *this;
}

std::optional<Rational> Value::rational() const {
  if (terms_.empty()) return Rational(0);
  if (terms_.size() == 1 && terms_[0].radicand == 1) return terms_[0].coefficient;
  return {};
}

double Value::to_double() const {
  if (is_infinite()) return terms_[0].coefficient.sign() * HUGE_VAL;
  if (const auto number = rational()) return exactrank::to_double(*number);
  for (std::size_t bits = 96;; bits *= 2) {
    const BigInt sum = scaled_sum(terms_, bits);
    if (engine::bit_length(sum) > 80) return engine::ratio(sum, BigInt(1) << bits);
  }
}

BigInt Value::floor() const {
  if (is_infinite()) throw InvalidInput("an infinite value has no floor");
  if (const auto number = rational()) {
    return engine::floor_divide(numerator(*number), denominator(*number));
  }
  for (std::size_t bits = 32;; bits *= 2) {
    const BigInt sum = scaled_sum(terms_, bits);
    const BigInt unit = BigInt(1) << bits;
    BigInt lower = engine::floor_divide(sum - terms_.size(), unit);
    if (lower == engine::floor_divide(sum + terms_.size(), unit)) return lower;
  }
}

std::strong_ordering Value::compare(const Value& other) const {
  const auto end = [](const Value& x) {
    return x.is_infinite() ? x.terms_[0].coefficient.sign() : 0;
  };
  if (is_infinite() || other.is_infinite()) return end(*this) <=> end(other);
  if (terms_.size() == 1 && other.terms_.size() == 1 &&
      terms_[0].radicand == other.terms_[0].radicand) {
    const Rational& a = terms_[0].coefficient;
    const Rational& b = other.terms_[0].coefficient;
    return (numerator(a) * denominator(b)).compare(numerator(b) * denominator(a)) <=> 0;
  }
  const Value difference = *this - other;
  if (difference.terms_.empty()) return std::strong_ordering::equal;
  const bool negative =
      difference.terms_.size() == 1 ? difference.terms_[0].coefficient < 0 : difference.floor() < 0;
  return negative ? std::strong_ordering::less : std::strong_ordering::greater;
}

}  // namespace exactrank
