// From a data file to groups or blocks.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/input/sheet.hpp"
#include "cli/input/unicode.hpp"
#include "cli/run.hpp"
#include "exactrank/test.hpp"

namespace exactrank::cli {

/// What the user has said. Whatever is empty is found from the file.
struct ReadOptions {
  bool two_way = false;
  bool pattern_only = false;  ///< which cells are observed matters, and not their values
  std::optional<std::string> value{}, group{}, block{};
  std::optional<std::vector<std::string>> order{};
  std::optional<std::string> control{};
  std::optional<bool> wide{}, header{};
  std::optional<char> delimiter{}, decimal_mark{};
  int skipped_lines = 0;
  bool keep_case = false;
};

struct Dataset {
  bool two_way = false;
  std::vector<std::string> labels;
  Blocks blocks;  ///< one-way data are a single block; missing values are NaN
  std::vector<std::string> description;  ///< what was read, in sentences
  std::vector<std::string> notes;

  [[nodiscard]] const Groups& groups() const { return blocks.cells.front(); }
  [[nodiscard]] std::vector<std::vector<bool>> observed_cells() const;
  /// `option` names the argument in the error for an unknown label.
  [[nodiscard]] std::size_t find_group(std::string_view option, const std::string& label) const;
};

struct File {
  std::string name;
  std::string bytes;
};

inline constexpr std::size_t largest_file = std::size_t{1} << 29;

/// "-" is standard input.
File load_file(const std::string& path, Environment& environment);

Dataset read_dataset(File file, const ReadOptions& options);

/// Which cells of a two-way layout are observed: a table of 1 and 0, or any two-way data file.
Dataset read_layout(File file);

}  // namespace exactrank::cli
