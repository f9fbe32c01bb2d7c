// Exact arithmetic modulo a prime p < 15·2^44, in vectors of doubles. A residue is a whole number
// of either sign. A fused multiply-add gives a product's rounding error exactly, so nothing is
// lost. Source: van der Hoeven, Lecerf and Quintin (2016); for the sums of products, Emmart, Zheng
// and Weems (2018). A processor without that instruction takes the products' low bits from wrapping
// integers instead.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "platform/processor.hpp"

namespace exactrank::engine {

/// Eight residues in memory.
struct alignas(64) Octet {
  static constexpr std::size_t size = 8;
  std::array<double, size> lanes;
};

template <std::size_t Width>
struct Register {
  // NOLINTBEGIN(*-use-using): GCC keeps these attributes only in this form
  typedef double Vector __attribute__((vector_size(8 * Width)));
  typedef double InMemory __attribute__((vector_size(8 * Width), aligned(8), may_alias));
  // NOLINTEND(*-use-using)
};

// Compilers vectorise a loop of `fma` only in part, so these name the instruction. GCC inlines them
// only if every function between them and `vectorised` is `always_inline`.
#ifdef __x86_64__
[[gnu::target("avx2,fma")]] inline void add_product_to(Register<4>::Vector& sum,
                                                       const Register<4>::Vector& a,
                                                       const Register<4>::Vector& b) {
  sum = _mm256_fmadd_pd(a, b, sum);
}
[[gnu::target("avx512f")]] inline void add_product_to(Register<8>::Vector& sum,
                                                      const Register<8>::Vector& a,
                                                      const Register<8>::Vector& b) {
  sum = _mm512_fmadd_pd(a, b, sum);
}
#endif
inline void add_product_to(Register<2>::Vector& sum, const Register<2>::Vector& a,
                           const Register<2>::Vector& b) {
  sum = Register<2>::Vector{__builtin_fma(a[0], b[0], sum[0]), __builtin_fma(a[1], b[1], sum[1])};
}

/// Eight residues, held in registers of `Width` doubles each.
template <std::size_t Width>
class Residues {
 public:
  [[gnu::always_inline]] explicit Residues(double all = 0) {
    each([&](std::size_t i) { parts_[i] = all - Vector{}; });
  }
  /// `lanes` need not be aligned.
  [[gnu::always_inline]] explicit Residues(const double* lanes) {
    each([&](std::size_t i) { parts_[i] = reinterpret_cast<const InMemory*>(lanes)[i]; });
  }
  // NOLINTNEXTLINE(google-explicit-constructor): the two differ only in where they are held
  [[gnu::always_inline]] Residues(const Octet& octet) : Residues(octet.lanes.data()) {}

  /// Returns the values at eight places of a table.
  template <class Place>
  [[gnu::always_inline]] static Residues gathered(const double* table, const Place* places) {
    Residues result;
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < Octet::size; ++lane)
      result.parts_[lane / Width][lane % Width] = table[places[lane]];
    return result;
  }

  [[gnu::always_inline]] double operator[](std::size_t lane) const {
    return parts_[lane / Width][lane % Width];
  }
  [[gnu::always_inline]] void store(double* lanes) const {
    each([&](std::size_t i) { reinterpret_cast<InMemory*>(lanes)[i] = parts_[i]; });
  }
  [[gnu::always_inline]] void store(Octet& octet) const { store(octet.lanes.data()); }

  [[gnu::always_inline]] friend Residues operator+(const Residues& a, const Residues& b) {
    Residues sum;
    each([&](std::size_t i) { sum.parts_[i] = a.parts_[i] + b.parts_[i]; });
    return sum;
  }
  [[gnu::always_inline]] friend Residues operator-(const Residues& a, const Residues& b) {
    Residues difference;
    each([&](std::size_t i) { difference.parts_[i] = a.parts_[i] - b.parts_[i]; });
    return difference;
  }
  [[gnu::always_inline]] friend Residues operator*(const Residues& a, const Residues& b) {
    Residues product;
    each([&](std::size_t i) { product.parts_[i] = a.parts_[i] * b.parts_[i]; });
    return product;
  }
  /// Returns a·b + Sign·c, rounded only once.
  template <int Sign = 1>
  [[gnu::always_inline]] static Residues fused(const Residues& a, const Residues& b,
                                               const Residues& c) {
    Residues result;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < parts; ++i) {
      result.parts_[i] = Sign > 0 ? c.parts_[i] : -c.parts_[i];
      add_product_to(result.parts_[i], a.parts_[i], b.parts_[i]);
    }
    return result;
  }

 private:
  static constexpr std::size_t parts = Octet::size / Width;
  using Vector = typename Register<Width>::Vector;
  using InMemory = typename Register<Width>::InMemory;
  Vector parts_[parts];  // NOLINT(*-c-arrays): a template argument would lose its attributes

  template <class Work>
  [[gnu::always_inline]] static void each(const Work& work) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < parts; ++i) work(i);
  }
};

template <std::size_t Width>
class Modulus {
 public:
  using Number = Residues<Width>;

  [[gnu::always_inline]] explicit Modulus(double prime)
      : negated_(-prime), reciprocal_(1 / prime) {}

  /// Returns x modulo p, for |x| < 8p². Its size is at most 0.75p, or 0.501p if |x| < 2^53. Adding
  /// and subtracting `rounder` rounds x/p to a whole number.
  [[nodiscard, gnu::always_inline]] Number reduced(const Number& x) const {
    const Number rounder(0x1.8p52);
    return Number::fused(Number::fused(x, reciprocal_, rounder) - rounder, negated_, x);
  }
  /// Returns ab modulo p. If |ab| = c·p² with c < 8, its size is at most (1/2 + c/16)·p.
  [[nodiscard, gnu::always_inline]] Number times(const Number& a, const Number& b) const {
    const Number near = a * b;
    return reduced(near) + Number::template fused<-1>(a, b, near);
  }

 private:
  Number negated_;
  Number reciprocal_;
};

/// A sum of at most 32 products, whose sizes total less than 8.1p². A large offset rounds its high
/// part to multiples of 2^48, and what that drops goes to the low part.
template <std::size_t Width>
class ProductSum {
 public:
  using Number = Residues<Width>;

  [[gnu::always_inline]] void add(const Number& a, const Number& b) {
    const Number high = Number::fused(a, b, high_);
    low_ = low_ + Number::fused(a, b, high_ - high);
    high_ = high;
  }
  /// Returns the sum modulo p. Its size is at most 0.75p, plus 0.54p for each product added.
  [[nodiscard, gnu::always_inline]] Number total(const Modulus<Width>& modulus) const {
    return modulus.reduced(high_ - Number(offset)) + low_;
  }

 private:
  static constexpr double offset = 0x1.8p100;
  Number high_{offset};
  Number low_{-0.0};  // It is −0, so that the compiler can drop the first addition.
};

#if (defined(__x86_64__) && !defined(__FMA__)) || defined(__wasm__)
// Without a fused multiply-add the C library would emulate one, which is far slower than these
// versions. They keep the same bounds.
template <>
class Modulus<2> {
 public:
  using Number = Residues<2>;

  explicit Modulus(double prime) : prime_(wrapped(prime)), reciprocal_(1 / prime) {}

  static std::uint64_t wrapped(double x) { return static_cast<std::int64_t>(x); }
  /// Returns the residue of a number that is about `near`, and is exactly `low` modulo 2^64.
  [[nodiscard]] double residue(double near, std::uint64_t low) const {
    const double quotient = near * reciprocal_ + 0x1.8p52 - 0x1.8p52;
    return static_cast<double>(static_cast<std::int64_t>(low - wrapped(quotient) * prime_));
  }

  /// Here |x| must be below 2^53.
  [[nodiscard]] Number reduced(const Number& x) const { return times(x, Number(1.0)); }
  [[nodiscard]] Number times(const Number& a, const Number& b) const {
    Octet result{};
    for (std::size_t i = 0; i < Octet::size; ++i)
      result.lanes[i] = residue(a[i] * b[i], wrapped(a[i]) * wrapped(b[i]));
    return result;
  }

 private:
  std::uint64_t prime_;
  double reciprocal_;
};

template <>
class ProductSum<2> {
 public:
  using Number = Residues<2>;

  void add(const Number& a, const Number& b) {
    near_ = near_ + a * b;
    for (std::size_t i = 0; i < Octet::size; ++i)
      low_[i] += Modulus<2>::wrapped(a[i]) * Modulus<2>::wrapped(b[i]);
  }
  [[nodiscard]] Number total(const Modulus<2>& modulus) const {
    Octet result{};
    for (std::size_t i = 0; i < Octet::size; ++i)
      result.lanes[i] = modulus.residue(near_[i], low_[i]);
    return modulus.reduced(result);
  }

 private:
  Number near_;
  std::array<std::uint64_t, Octet::size> low_{};
};
#endif

}  // namespace exactrank::engine
