// The summary of times to an event, whose variance differs from one allocation to the next.
//
// At a time with d events among n at risk, let group j have d_j of the events and n_j at risk. With
// that time's weight w, the summary sums these over the times:
//   U_j  = (w/n) (d n_j − n d_j)                   its expected events less its observed ones
//   L_jl = w² d (n − d)/(n² (n − 1)) · n_j n_l     its link to group l
// The hypergeometric covariance V is the Laplacian of the links, and the statistic is UᵀV⁻U.
// Source: Mantel (1966); Tarone and Ware (1977). Its permutation test is Neuhaus's (1993).
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/model/layout.hpp"

namespace exactrank::engine {

/// A summary has each U_j but the last, and then the links in the order of `pair_index`. Each is a
/// fraction over one divisor, and is held in limbs without carries.
class RiskSets {
 public:
  /// A run's terms in floating point, for simulations.
  struct NearRun {
    double score;    ///< Each of the run's values adds this to its group's U.
    double overlap;  ///< Two values add to their link the overlap of the earlier.
  };

  /// An exact value takes k³/6 products of numbers that grow with k.
  static constexpr std::size_t most_groups = 30;

  explicit RiskSets(const Layout& layout);

  [[nodiscard]] std::size_t links() const { return groups_ * (groups_ - 1) / 2; }
  [[nodiscard]] std::size_t dimension() const { return (groups_ - 1 + links()) * limbs_; }
  [[nodiscard]] std::size_t limbs() const { return limbs_; }
  /// Whether the terms were rounded, because their common divisor is very long.
  [[nodiscard]] bool rounded() const { return rounded_; }
  [[nodiscard]] const std::vector<NearRun>& near_runs(std::size_t block) const {
    return blocks_[block].near;
  }
  /// Finds a run by the score that the layout lists for it.
  [[nodiscard]] std::size_t run_of(std::size_t block, std::int64_t listed) const;

  /// Adds the run, of which `dealt[j]` values go to group j. `at_risk` includes the run.
  void deal(std::int64_t* summary, std::size_t block, std::size_t run, std::span<const int> dealt,
            std::span<const int> at_risk) const;

  struct Form {
    Rational value;
    int first_sign;  ///< This is the sign of the first group's U.
    int rank;        ///< This is the rank of V.
  };
  [[nodiscard]] Form form_of(std::span<const std::int64_t> summary) const;

  /// Writes a summary in floating point, with a U for every group before the links.
  void approximate(const std::int64_t* summary, std::span<double> near) const;
  /// Returns UᵀV⁻U from such numbers, and overwrites them.
  [[nodiscard]] double near_form(std::span<double> near) const;

 private:
  struct Table {
    std::vector<std::int64_t> listed;
    std::vector<std::int64_t> limbs;  ///< Each run has those of w/n, and then those of its overlap.
    std::vector<NearRun> near;
  };

  std::size_t groups_;
  BigInt divisor_ = 1;
  bool rounded_ = false;
  int limb_bits_ = 0;
  std::size_t limbs_ = 1;
  std::vector<double> limb_units_;
  double least_link_ = HUGE_VAL;
  std::vector<Table> blocks_;
};

}  // namespace exactrank::engine
