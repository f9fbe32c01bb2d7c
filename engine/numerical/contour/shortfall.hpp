// A single form as its shortfall from the highest value, which is a sum of independent counts.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/model/two_samples.hpp"
#include "engine/numerical/contour/factor.hpp"
#include "engine/numerical/route.hpp"
#include "engine/numerical/shared/search.hpp"
#include "engine/numerical/strata/sieve.hpp"

namespace exactrank::engine {

/// sign · F = top − step · X, for a count X from 0.
struct Shortfall {
  Coordinate top = 0;
  Coordinate step = 1;
  Factors factors{};
  std::unique_ptr<const TwoSamples> samples{};  ///< if X is their excess
  bool symmetric = false;                       ///< so the other sign has the same X
  std::optional<StrataGrid> grid{};             ///< if the factors are strata
};

Shortfall of_two_samples(const TwoSampleForm& form, int sign);

/// A block's values of the form, ascending, with their chances.
struct BlockChances {
  std::vector<std::pair<Coordinate, Real>> values;
  int repeat;
};
BlockChances chances_of(const Form& form, const Block& block, const Context& context);
/// `with_decay` is as for `polynomial_factor`.
Shortfall of_blocks(const std::vector<BlockChances>& blocks, int sign, bool with_decay = false);

/// The relative error that no tail exceeds.
inline constexpr double numerical_accuracy = 1e-8;

class FormTails final : public SignedTails {
 public:
  /// `counts` are for the signs 1 and −1.
  FormTails(std::array<Shortfall, 2> counts, const Context& context);

  BoundedTail at_least(int sign, Coordinate least) override;
  [[nodiscard]] double deviation() const override {
    return std::sqrt(sides_[0].untilted.variance) * static_cast<double>(sides_[0].count.step);
  }

 private:
  struct Side {
    Shortfall count;
    Cumulants untilted{};
    std::vector<std::unique_ptr<LocalTails>> made{};
  };

  BoundedTail at_most(Side& side, std::int64_t x);

  const Context* context_;
  std::array<Side, 2> sides_;
};

/// Answers the question from the shortfalls for the signs 1 and −1.
NumericalAnswer solve_product(const Question& question, FormOrder order,
                              std::array<Shortfall, 2> counts, const Context& context);

/// Returns the cost of all the job's tails, given that of one.
Cost cost_of_tails(const Job& job, const Cost& each_tail);

/// From a smaller sample of this size on, the generating function decays soon, and a contour takes
/// only a few points.
inline constexpr double decaying_sample = 50;
inline constexpr double few_points = 30;

}  // namespace exactrank::engine
