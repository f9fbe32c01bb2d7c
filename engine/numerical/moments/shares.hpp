// Scores with their numbers of observations, in floating point.
#pragma once

#include <span>
#include <vector>

#include "engine/model/layout.hpp"

namespace exactrank::engine::moments {

/// So many observations have this score.
struct Share {
  double score;
  double count;
};
using Shares = std::vector<Share>;

Shares shares_of(const Block& block, double scale);

/// Where more than two of these ascending scores lie within `width`, Gauss's two points stand in.
Shares coarsened(std::span<const Share> scores, double width);

}  // namespace exactrank::engine::moments
