// Every method finds upper tails. A lower tail is the upper tail of the design with its ranks
// reversed, and both tails together are the upper tail of the statistic folded about its centre.
#pragma once

#include <optional>

#include "inference/problem.hpp"

namespace exactrank::inference {

/// Throws `InvalidInput` unless the statistic takes the alternative.
void check_alternative(const StatisticInfo& info, Alternative alternative);

/// The design whose upper tail is the tail that an alternative asks for.
struct Oriented {
  /// Without an alternative, that is the design as it stands.
  Oriented(const kernels::Definition& definition, Design design,
           std::optional<Alternative> alternative, const Options& options);

  /// Whether the value x is on the other side of the centre from that upper tail.
  [[nodiscard]] bool mirrors(const Rational& x) const {
    return centre && (lower || (query.design.folded && x < *centre));
  }

  Query query;
  std::optional<Rational> centre{};  ///< It is given only if a lower tail is wanted.
  bool lower = false;                ///< The lower tail alone is wanted.
};

}  // namespace exactrank::inference
