// With strata of unlike sizes, a contour has up to 10¹⁰ frequencies, and the generating function G
// is negligible at nearly all. The sieve finds the few at which it must be evaluated. A decay of g
// means that |G| ≤ e^(−g).
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "engine/numerical/contour/factor.hpp"

namespace exactrank::engine {

/// The statistic S sums the strata's counts, each over a divisor. The inversion needs integers, so
/// it works with X = S · `unit`.
struct StrataGrid {
  /// If X is not always whole, a threshold on it may be this far from the true one.
  static constexpr int rounding = 8;

  Rational unit;
  bool whole;  ///< X is an integer for every allocation.
  /// Each factor's period in ν, where the angle on the scale of S is 2πν.
  std::vector<int> cycles{};
  int cells_per_turn = 2;  ///< The sieve cuts each unit of ν into so many cells.
};

inline bool is_rounded(const std::optional<StrataGrid>& grid) { return grid && !grid->whole; }

class FrequencySieve {
 public:
  using Intervals = std::vector<std::pair<std::int64_t, std::int64_t>>;

  /// Prepares to sift the frequencies from 0 to `last`, of a contour with this period.
  FrequencySieve(const StrataGrid& grid, const TiltedFactors& factors, std::int64_t period,
                 std::int64_t last);

  [[nodiscard]] double operations() const;

  /// Returns the intervals in which Σ weight · |G| may exceed `tolerance`, and a bound on that sum
  /// over the rest; or nothing, if there are more than `most`. `weight` must not rise with the
  /// frequency.
  [[nodiscard]] std::optional<std::pair<Intervals, double>> sift(
      const std::function<double(std::int64_t)>& weight, double tolerance, double most,
      const Context& context) const;

 private:
  using Decays = std::vector<std::uint8_t>;

  /// Returns the first frequency in the cell or beyond it.
  [[nodiscard]] std::int64_t first_in(std::int64_t cell) const;
  /// Sums all strata's decays for a segment of cells, and returns the least sum.
  std::uint8_t add_decays(std::int64_t first_cell, Decays& sums) const;

  std::int64_t last_;
  std::int64_t frequencies_;  ///< There are so many in every `cells_` cells.
  std::int64_t cells_;
  std::int64_t cell_count_;
  std::vector<Decays> tables_;  ///< Each size of stratum has one cycle and one segment more.
};

}  // namespace exactrank::engine
