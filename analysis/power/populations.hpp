// A scenario that has been checked against its statistic, and data drawn from it.
#pragma once

#include <cstddef>
#include <vector>

#include "analysis/power/shapes.hpp"
#include "analysis/sample.hpp"

namespace exactrank::analysis {

class Populations {
 public:
  /// Throws `InvalidInput` if the scenario is faulty, or does not suit the statistic.
  Populations(const kernels::Definition& definition, Scenario scenario);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  /// Pairs, and variables, are two groups.
  [[nodiscard]] std::size_t groups() const { return groups_; }
  /// Whether values can be tied.
  [[nodiscard]] bool discrete() const { return !scenario_.categories.empty() || has_pilot(); }
  /// Whether there is no effect.
  [[nodiscard]] bool all_alike() const;
  /// The scenario must have shifts.
  [[nodiscard]] ShiftedLaw law_of(std::size_t group) const;
  /// As in `Power`; empty for a correlation.
  [[nodiscard]] std::vector<double> superiority() const;

  /// `cells` has the sizes in each block. Without the effect, every group has the first one's law.
  [[nodiscard]] Sample draw(const std::vector<engine::Counts>& cells, bool in_blocks,
                            bool with_effect, engine::Random& random) const;

 private:
  [[nodiscard]] bool has_pilot() const { return !scenario_.pilot.cells.empty(); }
  [[nodiscard]] bool draws_blocks() const { return scenario_.pilot.cells.size() > 1; }
  void check_shifts(const StatisticInfo& info);
  void check_categories();
  void check_pilot();
  [[nodiscard]] double draw_value(std::size_t group, engine::Random& random) const;
  [[nodiscard]] Groups draw_block(const engine::Counts& sizes, bool with_effect,
                                  engine::Random& random) const;

  Scenario scenario_;
  Shape shape_;
  std::size_t groups_ = 2;
};

}  // namespace exactrank::analysis
