// How many vectors of whole numbers with a given sum have each length: a theta series of A_{k−1}.
#pragma once

#include <cstddef>
#include <vector>

namespace exactrank::engine::moments {

/// Counts the e in Zᵏ with Σe = `sum`, which is from 0 to k − 1, for each Σ e(e − 1)/2 below
/// `shells`.
std::vector<double> shell_counts(int k, int sum, std::size_t shells);

double shell_operations(int k, double shells);

}  // namespace exactrank::engine::moments
