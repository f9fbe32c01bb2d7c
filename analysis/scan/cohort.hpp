// What a scan's outcomes have in common, and how one outcome is read.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/observed.hpp"
#include "exactrank/scan.hpp"

namespace exactrank::analysis {

/// Returns the samples with the options' labels. For a correlation, numbered groups become the
/// covariate, which one label may name.
Study samples_of(const Outcomes& outcomes, const StatisticInfo& info,
                 const std::vector<std::string>& labels);

class Cohort {
 public:
  /// Throws `InvalidInput` if no outcome could be tested on these samples with these options.
  /// `outcomes` outlives it.
  Cohort(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options);

  [[nodiscard]] const kernels::Definition& definition() const { return definition_; }
  [[nodiscard]] const TestOptions& options() const { return options_; }
  [[nodiscard]] std::size_t samples() const { return samples_.rows(); }
  /// A scan of no outcomes yet: its names, labels and notes.
  [[nodiscard]] Scan heading() const;

  struct Outcome {
    Sample sample;
    Observed observed;
    bool lost_blocks;  ///< that the statistic needs whole
  };
  // These throw `InvalidInput` or `LimitExceeded` if the outcome cannot be tested.
  [[nodiscard]] Outcome observe(std::size_t outcome) const;
  /// Returns the design of an outcome whose lower half is tied, if the scores are ranks in one
  /// block.
  [[nodiscard]] std::optional<inference::Query> half_tied() const;
  /// For normal theory, which has nothing to share.
  [[nodiscard]] TestResult test_alone(std::size_t outcome) const;

 private:
  [[nodiscard]] std::vector<double> values_of(std::size_t outcome) const;
  /// An outcome with no gaps, and as few ties as the statistic allows.
  [[nodiscard]] std::vector<double> made_up_values() const;
  [[nodiscard]] Study study_of(std::vector<double> values) const;
  [[nodiscard]] Outcome observe(std::vector<double> values) const;

  kernels::Definition definition_;
  const Outcomes* outcomes_;
  TestOptions options_;
  Study samples_;
};

}  // namespace exactrank::analysis
