// A scan's files: the group and block of each sample, and the matrix of outcomes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "exactrank/scan.hpp"
#include "io/dataset.hpp"
#include "io/values.hpp"

namespace exactrank::io {

/// Selects and orders a dataset's samples, and returns the rows that it kept.
using Arrange = std::function<std::vector<std::size_t>(Dataset&)>;

/// These come from a frame that has a row for each sample.
struct Samples {
  /// Gives the dataset all its columns but the outcome, with what was read and the notes.
  Samples(const Frame& frame, const ReadOptions& options, const Arrange& arrange, Dataset& data);

  [[nodiscard]] bool uses(const FrameColumn& column) const;
  /// Throws a `Fault` if one of these columns could name subjects that have several samples.
  void check_independent(const Frame& frame, const std::vector<const FrameColumn*>& spare,
                         const ReadOptions& options) const;

  std::vector<std::size_t> rows;  ///< These are the frame's rows that are used.
  const FrameColumn* group_column;
  const FrameColumn* block_column;  ///< null for independent groups
  std::vector<const FrameColumn*> subject_columns;
  std::vector<std::uint32_t>
      groups;  ///< Each of the frame's rows has its place, or is passed over.
};

/// Whether a column's name says that it identifies the samples.
bool names_samples(const FrameColumn& column);

class Matrix {
 public:
  /// With a file of `samples`, a row is an outcome; without one, a column is.
  Matrix(File file, std::optional<File> samples, ReadOptions options, const Arrange& arrange);
  Matrix(const Matrix&) = delete;
  Matrix& operator=(const Matrix&) = delete;
  ~Matrix() = default;

  /// They read from this matrix.
  [[nodiscard]] const Outcomes& outcomes() const { return outcomes_; }
  [[nodiscard]] std::string name_of(std::size_t outcome) const;

  /// Returns the outcome that the option `value` names, or the only one, as data for a test.
  [[nodiscard]] Dataset one_outcome() const;

  Dataset data;  ///< It has a row for each sample, and no outcome.

 private:
  void read_samples_from(File file, const Arrange& arrange);
  void find_outcome_columns(const Samples& samples);
  bool match_samples_to_rows(const Frame& sheet, const Samples& samples);
  void match_samples(const Frame& sheet, const Samples& samples);
  void note_left_out(const std::vector<std::string>& titles, std::string_view reason);
  void read(std::size_t outcome, std::span<double> values) const;

  ReadOptions options_;
  bool by_rows_;
  std::optional<Contents> contents_;
  std::optional<Frame> frame_;
  std::optional<ValueReader> reader_;  ///< that has read nothing, and is copied for each outcome
  std::vector<std::size_t> columns_;   ///< of the frame: the samples', or the outcomes'
  std::vector<std::size_t> rows_;      ///< the samples', if those are rows
  const FrameColumn* names_ = nullptr;
  Outcomes outcomes_;
};

}  // namespace exactrank::io
