// A study is columns with roles. Each row is an observation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "exactrank/statistic.hpp"

namespace exactrank {

/// The observations of each group. NaN is a missing value: dropped, counted and reported.
using Groups = std::vector<std::vector<double>>;

/// Two-way observations: `cells[block][treatment]` holds that cell's values.
struct Blocks {
  std::vector<Groups> cells{};
  std::vector<std::string> labels{};  ///< Messages call the blocks by these, or else 1, 2, ….

  /// Takes a blocks-by-treatments table with one value in each cell, NaN where it is missing.
  static Blocks from_rows(const std::vector<std::vector<double>>& rows);
};

/// A column of labels. A study lacks the column if it has no names.
struct Labels {
  std::vector<std::string> names{};
  std::vector<std::uint32_t> of_row{};  ///< Each row has its label's place among the names.

  /// Gives the places the names 1, 2, …, of which there are at least `count`.
  static Labels numbered(std::vector<std::uint32_t> of_row, std::size_t count = 0);
};

/// A column that a study lacks is empty. The others have one length.
struct Study {
  std::vector<double> outcome{};  ///< NaN is a missing value.
  Labels group{};
  Labels block{};                   ///< Rows are permuted within these blocks, strata or pairs.
  std::vector<double> covariate{};  ///< This is the variable that the outcome is correlated with.
  std::vector<int> count{};         ///< Each row stands for so many observations.
  std::vector<bool> censored{};     ///< These times ended without their event.
  std::string outcome_name = "y";
  std::string covariate_name = "x";
  bool graded = false;  ///< The outcomes only number ordered categories, so they have no shift.
  Labels cluster{};     ///< Rows that share this label are from one subject, which is the unit.

  /// These list the values block by block, and group by group.
  static Study of(const Groups& groups);
  static Study of(const Blocks& blocks);

  [[nodiscard]] std::size_t rows() const;
  [[nodiscard]] bool has(Role role) const;
  [[nodiscard]] bool is_censored(std::size_t row) const {
    return !censored.empty() && censored[row];
  }
  /// Throws `InvalidInput` unless the columns have one length.
  void check_lengths() const;
  /// It also throws if a label has no name, or a count is negative.
  void check() const;

  /// Returns these rows, in this order.
  [[nodiscard]] Study of_rows(std::span<const std::size_t> chosen) const;
  /// Sorts a column's entries into cells. Independent groups are a single block, and so are two
  /// variables.
  [[nodiscard]] Blocks cells(std::span<const double> column) const;
  [[nodiscard]] Blocks cells() const { return cells(outcome); }
};

/// Gives a study the roles that the statistic needs, where samples stand side by side. A paired
/// test takes groups of one length as its pairs, and one group as their differences. A correlation
/// takes two as its variables.
Study study_for(Statistic statistic, Study study);

struct BySubject {
  /// This has a row for each subject in each of its groups. A subject that lies in several groups
  /// is a block.
  Study study;
  std::vector<std::uint32_t> of_row{};  ///< Each of the given rows went into this one.
};

/// Takes the mean or the median of each subject's values. A study without clusters stays as it is.
BySubject by_subject(const Study& study, bool by_means);

}  // namespace exactrank
