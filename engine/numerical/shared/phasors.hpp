// Complex numbers, eight at a time. No lane meets another, and no product is fused with a sum, so
// every instruction set gives the same digits.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/arithmetic/residues.hpp"
#include "engine/numerical/shared/fourier.hpp"

namespace exactrank::engine::spectrum {

inline constexpr std::size_t lanes = Octet::size;

/// Eight of them in memory.
struct PhasorOctet {
  Octet re{};
  Octet im{};

  Phasor operator[](std::size_t lane) const { return {re.lanes[lane], im.lanes[lane]}; }
  void set(std::size_t lane, Phasor z) {
    re.lanes[lane] = z.real();
    im.lanes[lane] = z.imag();
  }
};

/// Eight of them in registers of `Width` doubles each.
template <std::size_t Width>
struct Phasors {
  using Doubles = Residues<Width>;

  [[gnu::always_inline]] Phasors(const Doubles& real, const Doubles& imaginary)
      : re(real), im(imaginary) {}
  [[gnu::always_inline]] explicit Phasors(Phasor all = 0) : re(all.real()), im(all.imag()) {}
  [[gnu::always_inline]] explicit Phasors(const PhasorOctet& octet) : re(octet.re), im(octet.im) {}

  [[gnu::always_inline]] void store(PhasorOctet& octet) const {
    re.store(octet.re);
    im.store(octet.im);
  }
  [[gnu::always_inline]] friend Phasors operator+(const Phasors& a, const Phasors& b) {
    return {a.re + b.re, a.im + b.im};
  }
  [[gnu::always_inline]] friend Phasors operator*(const Phasors& a, const Phasors& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  [[gnu::always_inline]] friend Phasors operator*(const Phasors& a, double factor) {
    return {a.re * Doubles(factor), a.im * Doubles(factor)};
  }

  Doubles re;
  Doubles im;
};

/// The powers of ω = e^(2πi/period).
class Turns {
 public:
  explicit Turns(std::int64_t period) : period_(period), roots_(period) {}

  [[nodiscard]] std::int64_t period() const { return period_; }
  /// Returns n modulo the period, from 0.
  [[nodiscard]] std::int64_t wrapped(std::int64_t n) const {
    n %= period_;
    return n < 0 ? n + period_ : n;
  }
  /// Returns the one of n and n − period that is nearer 0, for a wrapped n.
  [[nodiscard]] std::int64_t centred(std::int64_t n) const {
    return 2 * n > period_ ? n - period_ : n;
  }
  /// It is kept out of line, because GCC fuses a scalar complex product wherever the processor can.
  [[gnu::noinline]] Phasor operator()(std::int64_t n) const { return roots_(wrapped(n)); }

 private:
  std::int64_t period_;
  UnitRoots roots_;
};

}  // namespace exactrank::engine::spectrum
