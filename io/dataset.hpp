// From a data file to groups or blocks.
#pragma once

#include <cstddef>
#include <istream>
#include <string>
#include <string_view>
#include <vector>

#include "exactrank/test.hpp"
#include "io/labels.hpp"
#include "io/sheets/contents.hpp"

namespace exactrank::io {

struct Dataset {
  bool two_way = false;
  std::vector<std::string> labels{};
  Blocks blocks{};  ///< one-way data are a single block; missing values are NaN
  std::vector<std::string> description{};  ///< what was read, in sentences
  Notes notes{};
  /// If this is not empty, it has the shape of the blocks' cells, and says how many observations
  /// each value stands for.
  std::vector<Groups> counts{};
  std::string value_title{};  ///< This is what the file calls the values, with their unit.
  std::string group_title{};
  std::vector<std::string> categories{};  ///< If they have names, the values are 1, 2, ….
  /// If this is not empty, it has the shape of the cells too, with 1 for a censored time.
  std::vector<Groups> censored{};

  /// Returns the counts in the order of `TestOptions::counts`.
  [[nodiscard]] std::vector<int> listed_counts() const;
  /// Takes counts in that order. Throws `InvalidInput` unless each value gets one.
  void set_counts(const std::vector<int>& listed);
  /// These two do the same for the marks of censoring.
  [[nodiscard]] std::vector<bool> listed_censored() const;
  void set_censored(const std::vector<int>& listed);
  /// Repeats each value as its count says, for an analysis that takes no counts.
  void write_out_counts();

  [[nodiscard]] const Groups& groups() const { return blocks.cells.front(); }
  [[nodiscard]] std::vector<std::vector<bool>> observed_cells() const;
  [[nodiscard]] std::string block_label(std::size_t block) const {
    return blocks.labels.empty() ? std::to_string(block + 1) : blocks.labels[block];
  }
};

struct File {
  std::string name;
  std::string bytes;
};

/// No file may stand for more observations than this, or have more cells.
inline constexpr std::size_t most_cells = 20'000'000;
inline constexpr std::size_t largest_file = std::size_t{1} << 29;

/// Reads the file, or `input` if the path is "-". A gzip file is unpacked.
File load_file(const std::string& path, std::istream* input = nullptr);

Dataset read_dataset(File file, const ReadOptions& options);

/// "Read yields.csv: 12 rows, …"
std::string description_of(const File& file, const Contents& contents, const Frame& frame,
                           char decimal_mark);

/// Which cells of a two-way layout are observed: a table of 1 and 0, or any two-way data file.
Dataset read_layout(File file);

/// Makes each cell's runs one value. For independent groups, it then pools the blocks.
void aggregate_runs(Dataset& data, Aggregate how);

void drop_incomplete_blocks(Dataset& data, bool equal_replicates);

/// Orders the groups as the options ask. `by_default` names the order in which they were read, and
/// `may_sort` lets numbers order them instead.
void order_groups(Dataset& data, std::string_view by_default, bool may_sort,
                  const ReadOptions& options);

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// Unpacks the file. Throws `InvalidInput` if it is damaged, and `LimitExceeded` beyond
/// `most_bytes`.
std::string gunzip(const File& file, std::size_t most_bytes);

}  // namespace exactrank::io
