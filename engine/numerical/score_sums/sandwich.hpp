// Bounds on P(S ≥ x) for a sum S that lies on no useful lattice.
//
// The tail is the mean under the tilt of E(S − x), where E(u) = e^(−θu) for u ≥ 0 and else 0.
// Graham and Vaaler (1981) give the closest functions above and below E that have no frequency
// beyond T. They differ by Fejér's kernel, and their means need the characteristic function only up
// to T.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/numerical/score_sums/tilted_sum.hpp"

namespace exactrank::engine::score_sums {

/// A chance within `error` of `value`, both times e^`log_unit`.
struct Bracket {
  double log_unit = 0;
  double value = 0;
  double error = 0;
};

/// The tilt that suits a threshold, with Chernoff's bound there.
struct Saddle {
  Saddle(const std::vector<Stratum>& strata, double threshold);

  double x;
  double tilt;
  double log_chance;  ///< This is about the bound, and so some times the tail.
  double log_bound;   ///< This is the bound for certain.
};

class Sandwich {
 public:
  /// Aims at a relative error of `tolerance` near the saddle's threshold. If S lies on a lattice,
  /// `spacing` is its step, and the thresholds must lie on it.
  Sandwich(const std::vector<Stratum>& strata, const Saddle& saddle, double spacing,
           double tolerance, const Context& context);

  [[nodiscard]] Bracket at(double x) const;
  /// Whether more frequencies would add nothing.
  [[nodiscard]] bool complete() const { return on_lattice_; }

 private:
  struct Term {
    double frequency;
    Phasor middle;  ///< ψ times the transform of the two functions' mean,
    Phasor gap;     ///< and of half their difference.
  };

  void add_terms(const TiltedSum& sum, std::size_t first, std::size_t end, double log_floor,
                 std::vector<Term>& terms, const Context& context) const;
  [[nodiscard]] Term term_at(std::size_t k, Phasor value) const;

  double tilt_;
  double log_scale_ = 0;
  double further_tilt_;  ///< Chernoff's bound at this tilt limits the aliases from above.
  double further_bound_;
  double period_ = 0;
  double highest_ = 0;  ///< T
  bool on_lattice_ = false;
  double skipped_ = 0;  ///< This bounds the terms that were left out.
  std::vector<Term> terms_;
};

/// Roughly how many frequencies an ordinary tail takes.
inline double typical_frequencies(double tolerance) { return 14 / tolerance; }

}  // namespace exactrank::engine::score_sums
