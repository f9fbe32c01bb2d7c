// The power of a range of designs, each by its best way.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "analysis/power/experiment.hpp"

namespace exactrank::analysis {

class PowerPlanner {
 public:
  /// Throws `InvalidInput` for a faulty request. `options` outlives it.
  PowerPlanner(Statistic statistic, Design design, const Scenario& scenario,
               const PowerOptions& options);

  Plan plan();
  Power run();

 private:
  /// There is a design for each size, which is that of the smallest group or of a share of the
  /// ratio, or the number of blocks.
  [[nodiscard]] Design design_at(int size) const;
  [[nodiscard]] int size_of(const Design& design) const;
  [[nodiscard]] int largest_size() const;
  [[nodiscard]] Experiment experiment_of(Design design) const {
    return {definition_, *populations_, *options_, std::move(design)};
  }

  PowerPoint power_of(const Design& design, double precision);
  /// Returns nothing if the size is too small for the statistic.
  std::optional<PowerPoint> power_at(int size, double precision);

  // These are in target.cpp.
  [[nodiscard]] int guess_size() const;
  void find_target(Power& result);
  [[nodiscard]] std::optional<Design> normal_theory_design() const;

  kernels::Definition definition_;
  std::unique_ptr<const Populations> populations_;
  const PowerOptions* options_;
  Design design_;
  double precision_;
  engine::Resources resources_;
  double share_left_ = 1;  ///< of the progress
};

}  // namespace exactrank::analysis
