// The covariance C of the groups' sums of scores, and the form AᵀC⁻A.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "kernels/definition.hpp"
#include "kernels/formulas/matrix.hpp"

namespace exactrank::kernels {

std::size_t covariance_rank(const Layout& layout);

/// Returns Σ score² over a block's true scores, times the square of their divisor.
BigInt squared_numerators(const engine::Block& block);

class InverseCovariance {
 public:
  explicit InverseCovariance(const Layout& layout);

  /// The form needs only the sums of these groups. Their number is the rank of C.
  [[nodiscard]] const std::vector<std::size_t>& free() const { return free_; }
  /// Returns the form, given the free groups' sums over a divisor.
  [[nodiscard]] Rational at(const std::vector<BigInt>& sums, const BigInt& divisor) const;
  /// Returns the matrix, for sums that are counted in this unit. No entry is negative.
  [[nodiscard]] Matrix<double> near(const Rational& unit) const;
  /// Describes the form, if there are two groups.
  [[nodiscard]] std::optional<engine::SquaredSum> squared_sum(const CheckedDesign& design) const;

 private:
  std::vector<std::size_t> free_;
  Matrix<BigInt> inverse_;
  Rational scale_;  ///< of the inverse
};

}  // namespace exactrank::kernels
