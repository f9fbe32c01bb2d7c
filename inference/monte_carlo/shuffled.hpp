// The distribution of plain shuffles, in which p = (hits + 1)/(draws + 1).
#pragma once

#include <cstdint>
#include <optional>

#include "engine/simulation/shuffle.hpp"
#include "inference/null_distribution.hpp"

namespace exactrank::inference {

Tail shuffled_tail(std::uint64_t hits, std::uint64_t draws, std::uint64_t seed);

class ShuffledDistribution final : public CountedDistribution {
 public:
  ShuffledDistribution(const engine::Job& job, std::uint64_t draws, std::uint64_t seed,
                       const engine::Context& context);

  [[nodiscard]] Tail tail_of(const BigInt& hits) const override;
  [[nodiscard]] std::optional<Boundary> boundary(const Rational& alpha) const override;

 private:
  std::uint64_t seed_;
};

}  // namespace exactrank::inference
