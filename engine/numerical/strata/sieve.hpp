// Which of some 10¹⁰ frequencies matter, for strata of unlike sizes.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "engine/numerical/factor.hpp"

namespace exactrank::engine {

/// How a count X of strata lies on the scale of their sum.
struct StrataGrid {
  /// Where X is not whole, a threshold may be this far from the true one.
  static constexpr int rounding = 8;

  Rational unit;  ///< the steps of X to 1
  bool whole;
  /// For each factor. At 2πν on the sum's scale, it has this period in ν.
  std::vector<int> cycles{};
  int cells_per_turn = 2;  ///< of ν, for the sieve
};

inline bool is_rounded(const std::optional<StrataGrid>& grid) { return grid && !grid->whole; }

class FrequencySieve {
 public:
  using Intervals = std::vector<std::pair<std::int64_t, std::int64_t>>;

  /// For the frequencies from 0 to `last`, of a contour with this period.
  FrequencySieve(const StrataGrid& grid, const TiltedFactors& factors, std::int64_t period,
                 std::int64_t last);

  [[nodiscard]] double operations() const;

  /// The intervals in which Σ weight · |G| may exceed `tolerance`, and a bound on it over the rest.
  /// Empty if there are more than `most`. The weight falls.
  [[nodiscard]] std::optional<std::pair<Intervals, double>> sift(
      const std::function<double(std::int64_t)>& weight, double tolerance, double most,
      const Context& context) const;

 private:
  using Decays = std::vector<std::uint8_t>;

  /// The first frequency in the cell or beyond it.
  [[nodiscard]] std::int64_t first_in(std::int64_t cell) const;
  /// Returns their least.
  std::uint8_t add_decays(std::int64_t first_cell, Decays& sums) const;

  std::int64_t last_;
  std::int64_t frequencies_;  ///< in every `cells_` cells
  std::int64_t cells_;
  std::int64_t cell_count_;
  std::vector<Decays> tables_;  ///< one cycle for each size of stratum, and a segment more
};

}  // namespace exactrank::engine
