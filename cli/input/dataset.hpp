// From a data file to groups or blocks.
#pragma once

#include <string>
#include <vector>

#include "cli/input/labels.hpp"
#include "cli/input/sheets/source.hpp"
#include "cli/run.hpp"
#include "exactrank/test.hpp"

namespace exactrank::cli {

struct Dataset {
  bool two_way = false;
  std::vector<std::string> labels;
  Blocks blocks;  ///< one-way data are a single block; missing values are NaN
  std::vector<std::string> description;  ///< what was read, in sentences
  std::vector<std::string> notes;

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

inline constexpr std::size_t largest_file = std::size_t{1} << 29;

/// "-" is standard input. A gzip file is unpacked.
File load_file(const std::string& path, Environment& environment);

Dataset read_dataset(File file, const ReadOptions& options);

/// "Read yields.csv: 12 rows, …"
std::string description_of(const File& file, const Source& source, const Frame& frame,
                           char decimal_mark);

/// Which cells of a two-way layout are observed: a table of 1 and 0, or any two-way data file.
Dataset read_layout(File file);

}  // namespace exactrank::cli
