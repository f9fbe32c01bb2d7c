// One design whose power is wanted, and the ways to find it.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "analysis/power/populations.hpp"
#include "inference/choice.hpp"
#include "inference/problem.hpp"

namespace exactrank::analysis {

/// The references outlive it.
struct Experiment {
  /// Throws `InvalidInput` if the design does not suit the statistic or the populations.
  Experiment(const kernels::Definition& own_definition, const Populations& own_populations,
             const PowerOptions& own_options, Design own_design);

  [[nodiscard]] bool in_blocks() const { return design.as<Design::OneWay>() == nullptr; }
  [[nodiscard]] double observations() const;
  /// Returns a sample that is ready for the test.
  [[nodiscard]] Sample draw(bool with_effect, engine::Random& random) const;
  /// Returns the options of the test whose power this is.
  [[nodiscard]] TestOptions test_options() const;

  const kernels::Definition& definition;
  const Populations& populations;
  const PowerOptions& options;
  Design design;
};

/// Where a rank test rejects, if no values are tied.
struct Region {
  explicit Region(const Experiment& experiment);

  /// Returns the result, given the chance of the region.
  [[nodiscard]] PowerPoint point(const Experiment& experiment, double power, double error) const;

  kernels::KernelPointer kernel;
  int sign;  ///< The kernel takes the summary times this.
  std::optional<inference::Boundary> boundary;
};

/// Each way starts its own threads, and returns nothing where it does not apply.
using PowerAttempt = std::optional<inference::Attempt<PowerPoint>>;

PowerAttempt power_attempt(std::string algorithm, const engine::Cost& cost,
                           std::function<PowerPoint(const engine::Context&)> find);

PowerAttempt by_rank_orders(const Experiment& experiment);
PowerAttempt by_signs(const Experiment& experiment);
PowerAttempt by_hazards(const Experiment& experiment);
PowerAttempt by_categories(const Experiment& experiment);
/// `precision` is the half-width of the interval.
PowerAttempt by_simulation(const Experiment& experiment, double precision);

/// Returns the power of the t test or the F test, if the statistic asks what those do.
std::optional<double> normal_theory_power(const Experiment& experiment);

}  // namespace exactrank::analysis
