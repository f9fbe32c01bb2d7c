// The moments of a permutation statistic, for any scores and ties, at a cost that does not grow
// with the data. They are exact but for rounding.
#pragma once

#include <span>
#include <vector>

#include "engine/model/layout.hpp"
#include "engine/numerical/moments/shares.hpp"
#include "engine/numerical/shared/reals.hpp"
#include "exactrank/cache.hpp"

namespace exactrank::engine::moments {

/// Returns E Qᵐ for m up to 10, where Q = Σ w_j d_j² in a one-way design. The part that
/// depends on the sizes is kept in the cache, if there is one.
std::vector<Real> one_way_moments(const Block& block, std::span<const double> weights,
                                  Cache* cache = nullptr);

/// Returns the same for Q = w Σ d_j², where each block has groups of one size.
std::vector<Real> block_moments(const Layout& layout, double weight);

/// Returns E Fᵐ for m up to 20, where F = Σ x_i y_π(i). Each set of scores sums to 0.
std::vector<Real> correlation_moments(const Shares& x, const Shares& y);

}  // namespace exactrank::engine::moments
