// A scan's files: the group and block of each sample, and the matrix of outcomes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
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

/// A file that names each sample, and gives its group.
struct SampleSheet {
  SampleSheet(File file, const ReadOptions& options, const Arrange& arrange, Dataset& data);
  SampleSheet(const SampleSheet&) = delete;
  SampleSheet& operator=(const SampleSheet&) = delete;
  ~SampleSheet() = default;

  [[nodiscard]] std::string name_in(std::size_t row) const;
  /// Returns each sample's place among the names of the matrix's rows or columns, which `thing`
  /// calls them. It notes those that are not in use.
  [[nodiscard]] std::vector<std::size_t> places_among(const std::vector<std::string>& names,
                                                      const std::string& thing, Notes& notes) const;

  Contents contents;
  Frame frame;
  Samples samples;
  const FrameColumn* names_column;
};

class Matrix {
 public:
  Matrix() = default;
  Matrix(const Matrix&) = delete;
  Matrix& operator=(const Matrix&) = delete;
  virtual ~Matrix() = default;

  /// They read from this matrix.
  [[nodiscard]] const Outcomes& outcomes() const { return outcomes_; }
  [[nodiscard]] virtual std::string name_of(std::size_t outcome) const = 0;

  /// Returns the outcome that the option `value` names, or the only one, as data for a test.
  [[nodiscard]] Dataset one_outcome(const ReadOptions& options) const;

  Dataset data;  ///< It has a row for each sample, and no outcome.

 protected:
  Outcomes outcomes_;
};

/// With a file of `samples`, a row is an outcome; without one, a column is.
std::unique_ptr<Matrix> text_matrix(File file, std::optional<File> samples, ReadOptions options,
                                    const Arrange& arrange);

inline bool is_matrix_market(const File& file) { return file.bytes.starts_with("%%MatrixMarket"); }

/// These are the files that 10x Genomics's programs write.
struct MarketFiles {
  File matrix;
  File barcodes;
  std::optional<File> features;
};
std::unique_ptr<Matrix> market_matrix(MarketFiles files, File samples, const ReadOptions& options,
                                      const Arrange& arrange);

}  // namespace exactrank::io
