// What a scan's outcomes have in common, how one outcome is read, and how their p is adjusted.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "analysis/observed.hpp"
#include "exactrank/scan.hpp"

namespace exactrank::analysis {

inline constexpr std::array scan_numbers{
    &Scan::value,        &Scan::p,          &Scan::log10_p,          &Scan::relative_error,
    &Scan::asymptotic_p, &Scan::adjusted_p, &Scan::log10_adjusted_p, &Scan::effect};

/// Returns the labels, with numbers if there are none. Throws `InvalidInput` if a sample's group is
/// not among them.
std::vector<std::string> group_labels(const Outcomes& outcomes, std::vector<std::string> labels);

class Study {
 public:
  /// Throws `InvalidInput` if no outcome could be tested on these samples with these options.
  /// `outcomes` outlives it.
  Study(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options);

  [[nodiscard]] const kernels::Definition& definition() const { return definition_; }
  [[nodiscard]] const TestOptions& options() const { return options_; }
  [[nodiscard]] std::size_t samples() const { return outcomes_->groups.size(); }
  /// Whether the outcomes are correlated with a variable, whose order the samples' groups give.
  [[nodiscard]] bool of_variable() const { return definition_.info.shape == Shape::correlation; }

  /// A scan of no outcomes yet: its names, labels and notes.
  [[nodiscard]] Scan heading() const;

  struct Outcome {
    Sample sample;
    Observed observed;
    bool lost_blocks;  ///< that the statistic needs whole
  };
  // These throw `InvalidInput` or `LimitExceeded` if the outcome cannot be tested.
  [[nodiscard]] Outcome observe(std::size_t outcome) const;
  /// For normal theory, which has nothing to share.
  [[nodiscard]] TestResult test_alone(std::size_t outcome) const;

 private:
  [[nodiscard]] std::vector<double> values_of(std::size_t outcome) const;
  /// An outcome with no gaps, and as few ties as the statistic allows.
  [[nodiscard]] std::vector<double> made_up_values() const;
  /// One-way data are a single block.
  [[nodiscard]] Blocks cells_of(std::span<const double> values) const;
  [[nodiscard]] Outcome observe(std::span<const double> values) const;

  kernels::Definition definition_;
  const Outcomes* outcomes_;
  TestOptions options_;
  std::size_t blocks_ = 0;
};

/// Fills in the adjusted p of each outcome that was tested, and its logarithm.
void adjust_outcomes(Scan& scan, ScanAdjustment adjustment);

}  // namespace exactrank::analysis
