// A file with a row for each subject, as one dataset for each of its variables.
#pragma once

#include <string>
#include <vector>

#include "io/dataset.hpp"

namespace exactrank::io {

struct Characteristic {
  /// Why it is taken as a category, if it is.
  enum class Kind { measured, words, two_values, listed };

  std::string name;
  Kind kind;
  Dataset data;
};

struct Characteristics {
  std::vector<Characteristic> all{};
  std::string description{};
  Notes notes{};
};

/// Reads the columns in `variables`, or else all that do not merely name the subjects. The options
/// must name the groups' column.
Characteristics read_characteristics(File file, ReadOptions options,
                                     const std::vector<std::string>& variables,
                                     const std::vector<std::string>& categorical);

}  // namespace exactrank::io
