// Studies in which a subject gives several values. Each subject is reduced to one number without
// regard to its group, so permuting whole subjects is exact.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "exactrank/scan.hpp"
#include "exactrank/test.hpp"

namespace exactrank::analysis {

/// A unit is a subject within a group. A subject with several units is their block. The others are
/// permuted within the study's blocks, of which those that share a subject count as one.
class Subjects {
 public:
  explicit Subjects(Study study);

  /// Returns a row for each unit, with this outcome.
  [[nodiscard]] Study units(std::vector<double> outcome = {}) const;
  [[nodiscard]] const std::vector<std::uint32_t>& unit_of_row() const { return unit_of_row_; }
  /// Returns the statistic, or its form for strata if the subjects are blocks.
  [[nodiscard]] Statistic fitting(Statistic statistic) const;

  /// Each of these takes a value for each row, and gives one for each unit: NaN if it has none.
  [[nodiscard]] std::vector<double> centres(std::span<const double> values, bool by_means) const;
  struct Scores {
    std::vector<double> of_unit;
    Rational scale = 1;  ///< Means have been multiplied by this, so that they are exact decimals.
  };
  [[nodiscard]] Scores scores(const StatisticInfo& info, std::vector<double> values,
                              std::optional<int> digits) const;

 private:
  [[nodiscard]] int count_of(std::size_t row) const {
    return study_.count.empty() ? 1 : study_.count[row];
  }
  [[nodiscard]] std::vector<std::optional<Rational>> means(std::span<const double> values) const;
  [[nodiscard]] std::vector<std::optional<Rational>> mean_ranks(
      std::span<const double> values) const;
  void add_ranks(std::span<const double> values, std::span<const std::uint32_t> ascending,
                 std::vector<Rational>& sums) const;

  Study study_;
  Study units_;
  std::vector<std::uint32_t> unit_of_row_;
  std::vector<std::uint32_t> stratum_of_row_;  ///< Values are ranked within these.
  std::optional<std::uint32_t> crossing_;      ///< This subject lies in several groups.
};

/// These take a study that has been checked, and that has clusters.
TestResult test_subjects(Statistic statistic, const Study& study, const TestOptions& options);
Plan plan_subjects(Statistic statistic, const Study& study, const TestOptions& options);

/// A scan of samples, as the scan of their subjects.
struct SubjectScan {
  SubjectScan(Statistic named, const Outcomes& given, ScanOptions asked);

  Statistic statistic;
  Outcomes outcomes;
  ScanOptions options;
};

}  // namespace exactrank::analysis
