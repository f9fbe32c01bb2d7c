// Files to read, made in memory.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/dataset.hpp"

namespace exactrank::testing {

/// A file's data once they are arranged, and sorted into cells.
struct ReadData : io::Dataset {
  std::vector<std::string> labels = study.group.names;
  Blocks blocks = study.cells();

  [[nodiscard]] const Groups& groups() const { return blocks.cells.at(0); }
};

/// Throws `InvalidInput` in the command line's words, as if for `exactrank test x`.
ReadData read_text(const std::string& bytes, const io::ReadOptions& options = {});
/// The same words for a note.
std::string as_flags(const io::Message& note);

using Parts = std::map<std::string, std::string>;

/// The parts of a workbook whose sheets have these contents, and are called S1, S2, ….
/// The shared strings are "a" and "b", and style 1 is a date's.
Parts workbook_parts(const std::vector<std::string>& sheets);

std::string zipped(const Parts& parts);

}  // namespace exactrank::testing
