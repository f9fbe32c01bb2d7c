// Integers modulo a prime of 48 bits that has roots of unity of a given order.
#pragma once

#include <cstdint>
#include <vector>

namespace exactrank::engine {

/// Numbers lie from 0 to the prime less 1.
class PrimeField {
 public:
  /// Every prime is below this, which residues.hpp needs.
  static constexpr std::int64_t limit = std::int64_t{15} << 44;
  static constexpr double log_prime = 33.2;  ///< ln of each, rounded down

  /// With the largest prime below `bound` that is 1 modulo `order`.
  PrimeField(int order, std::int64_t bound);

  [[nodiscard]] std::int64_t prime() const { return prime_; }
  /// ω^exponent, for an exponent from 0 to the order less 1.
  [[nodiscard]] std::int64_t root(int exponent) const { return roots_[exponent]; }

  /// A double gives the quotient to within 1, and wrapping words the rest.
  [[nodiscard]] std::int64_t times(std::int64_t a, std::int64_t b) const {
    const auto quotient =
        static_cast<std::int64_t>(static_cast<double>(a) * static_cast<double>(b) * reciprocal_);
    const auto rest = static_cast<std::int64_t>(static_cast<std::uint64_t>(a) * b -
                                                static_cast<std::uint64_t>(quotient) * prime_);
    return rest < 0 ? rest + prime_ : rest >= prime_ ? rest - prime_ : rest;
  }
  [[nodiscard]] std::int64_t power(std::int64_t base, std::int64_t exponent) const;
  [[nodiscard]] std::int64_t inverse(std::int64_t a) const { return power(a, prime_ - 2); }

  /// To and from the form of residues.hpp.
  [[nodiscard]] double centred(std::int64_t a) const {
    return static_cast<double>(2 * a > prime_ ? a - prime_ : a);
  }
  [[nodiscard]] std::int64_t whole(double residue) const {
    return static_cast<std::int64_t>(residue) + (residue < 0 ? prime_ : 0);
  }

 private:
  std::int64_t prime_;
  double reciprocal_;
  std::vector<std::int64_t> roots_;
};

}  // namespace exactrank::engine
