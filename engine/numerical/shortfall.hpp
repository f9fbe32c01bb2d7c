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
#include "engine/numerical/factor.hpp"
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

/// What the factors of a generating function are, with the names that results give them.
enum class ProductForm : std::uint8_t { q_binomials, two_samples, signs, blocks, strata };
inline constexpr std::array product_form_names{"q-binomials", "two-samples", "signs", "blocks",
                                               "strata"};

/// Returns the shortfalls for the signs 1 and −1. Each block is counted exactly to find its factor.
std::array<Shortfall, 2> shortfalls_of(const Kernel& kernel, ProductForm product,
                                       const Context& context);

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

/// The tails of a single form F.
class SignedTails {
 public:
  virtual ~SignedTails() = default;

  /// P(sign · F ≥ least). Throws `LimitExceeded` if the accuracy is out of reach.
  virtual BoundedTail at_least(int sign, Coordinate least) = 0;
  /// Roughly, of F.
  [[nodiscard]] virtual double deviation() const = 0;
};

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

}  // namespace exactrank::engine
