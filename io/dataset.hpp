// From a data file to the columns of a study.
#pragma once

#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "exactrank/study.hpp"
#include "io/labels.hpp"
#include "io/sheets/contents.hpp"

namespace exactrank::io {

/// This says how the groups came to be in their order.
enum class Order { columns, rows, appearance, alphabet, levels };

/// Whether the values are the places of a table's columns, and if so, who says that they rise.
enum class CountTable { no, ordered_by_user, as_found };

struct Dataset {
  /// Until it is arranged, a row may have `no_label` or be `passed_over`.
  Study study{};
  Order order = Order::columns;
  std::optional<std::size_t> unlabelled_line{};  ///< The first row without a label is on this line.
  std::vector<std::string> description{};        ///< These sentences say what was read.
  Notes notes{};
  std::string value_title{};  ///< This is what the file calls the values, with their unit.
  std::string group_title{};
  std::vector<std::string> categories{};  ///< If they have names, the values are 1, 2, ….
  CountTable table = CountTable::no;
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

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// Unpacks the file. Throws `InvalidInput` if it is damaged, and `LimitExceeded` beyond
/// `most_bytes`.
std::string gunzip(const File& file, std::size_t most_bytes);

}  // namespace exactrank::io
