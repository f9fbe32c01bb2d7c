// A scenario that has been checked against its statistic, and data drawn from it.
#pragma once

#include <cstddef>
#include <vector>

#include "analysis/power/shapes.hpp"
#include "analysis/sample.hpp"

namespace exactrank::analysis {

/// These are groups. A family whose scenarios mean something else derives its own.
class Populations {
 public:
  /// Throws `InvalidInput` if the scenario is faulty, or does not suit the statistic.
  Populations(const kernels::Definition& definition, Scenario scenario);
  Populations(const Populations&) = delete;
  Populations& operator=(const Populations&) = delete;
  virtual ~Populations() = default;

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  /// Pairs, and variables, are two groups.
  [[nodiscard]] std::size_t groups() const { return groups_; }
  /// Whether values can be tied.
  [[nodiscard]] bool discrete() const { return !scenario_.categories.empty() || has_pilot(); }
  /// Whether there is no effect.
  [[nodiscard]] virtual bool all_alike() const;
  /// The scenario must have shifts.
  [[nodiscard]] ShiftedLaw law_of(std::size_t group) const;
  /// This is as in `Power`.
  [[nodiscard]] virtual std::vector<double> superiority() const;
  /// Returns the means of normal groups with a like effect, or nothing if there are none.
  [[nodiscard]] virtual std::vector<double> normal_shifts() const;

  /// Without the effect, every group has the first one's law.
  [[nodiscard]] virtual Study draw(const Design& design, bool with_effect,
                                   engine::Random& random) const;
  /// Draws the same independent groups of categories, with a row for each count.
  Study draw_counts(const engine::Counts& sizes, bool with_effect, engine::Random& random) const;

 protected:
  /// Makes each row of a pilot's columns a block.
  static void put_pilot_in_rows(Blocks& pilot);
  template <class Item>
  static const Item& any_of(const std::vector<Item>& items, engine::Random& random) {
    return items[engine::uniform_below(random, items.size())];
  }
  [[nodiscard]] virtual Groups draw_block(const engine::Counts& sizes, bool with_effect,
                                          engine::Random& random) const;

  std::size_t groups_ = 2;

 private:
  [[nodiscard]] bool has_pilot() const { return !scenario_.pilot.cells.empty(); }
  [[nodiscard]] bool draws_blocks() const { return scenario_.pilot.cells.size() > 1; }
  void check_shifts();
  void check_categories();
  void check_pilot();
  [[nodiscard]] double draw_value(std::size_t group, engine::Random& random) const;

  Scenario scenario_;
};

}  // namespace exactrank::analysis
