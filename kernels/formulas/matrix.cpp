#include "kernels/formulas/matrix.hpp"

#include <utility>

namespace exactrank::kernels {

BigInt invert(Matrix<BigInt>& matrix) {
  BigInt previous = 1;
  for (std::size_t p = 0; p < matrix.size(); ++p) {
    const BigInt pivot = std::exchange(matrix[p][p], previous);
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      if (i == p) continue;
      const BigInt factor = std::exchange(matrix[i][p], 0);
      for (std::size_t j = 0; j < matrix.size(); ++j) {
        matrix[i][j] = (pivot * matrix[i][j] - factor * matrix[p][j]) / previous;
      }
    }
    previous = pivot;
  }
  BigInt common = previous;
  for (const auto& row : matrix) {
    for (const BigInt& entry : row) {
      if (entry % common != 0) common = gcd(common, entry);
    }
  }
  for (auto& row : matrix) {
    for (BigInt& entry : row) entry /= common;
  }
  return previous / common;
}

}  // namespace exactrank::kernels
