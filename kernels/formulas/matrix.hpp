// Quadratic forms in the inverse of an integer matrix.
#pragma once

#include <cstddef>
#include <vector>

#include "exactrank/value.hpp"

namespace exactrank::kernels {

template <class Number>
using Matrix = std::vector<std::vector<Number>>;

/// Turns a positive definite matrix into its inverse times the returned denominator, by
/// fraction-free Gauss-Jordan elimination.
BigInt invert(Matrix<BigInt>& matrix);

template <class Number, class Entry>
Number bilinear(const Matrix<Number>& matrix, const Entry* left, const Entry* right) {
  Number sum = 0;
  for (std::size_t u = 0; u < matrix.size(); ++u) {
    Number row = 0;
    for (std::size_t v = 0; v < matrix.size(); ++v) row += matrix[u][v] * right[v];
    sum += row * left[u];
  }
  return sum;
}

}  // namespace exactrank::kernels
