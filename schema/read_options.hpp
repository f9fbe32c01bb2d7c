// What the user has said about a data file. Whatever is empty is found from the file.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace exactrank::schema {

enum class Aggregate { mean, median };

enum class Starred { exclude, keep };

struct ReadOptions {
  bool two_way = false;
  bool takes_differences = false;  ///< one column of values will do
  bool pattern_only = false;       ///< which cells are observed matters, and not their values
  std::optional<std::string> value{}, group{}, block{};
  std::optional<std::vector<std::string>> order{};
  std::optional<std::string> control{};
  std::optional<bool> wide{}, header{};
  std::optional<char> delimiter{}, decimal_mark{};
  int skipped_lines = 0;
  bool keep_case = false;

  std::optional<std::string> sheet{};
  bool transpose = false;
  std::optional<int> skipped_last_rows{};
  std::vector<std::string> select{};
  std::vector<std::pair<std::string, std::string>> where{};  ///< a column, and its text
  std::vector<std::string> missing{};
  std::vector<std::string> levels{};
  std::optional<Aggregate> aggregate{};
  bool complete_blocks = false;
  std::optional<Starred> starred{};
  /// Each row stands for as many observations as this column says. "none" says that no column does.
  std::optional<std::string> count{};
  bool of_counts = false;  ///< The file has a row for each group, and a column for each category.

  bool of_categories = false;  ///< The outcome may be words, in no order.
  bool of_variables = false;   ///< Two columns are variables, with a row for each unit.
  bool of_times = false;       ///< A value such as 13+ is a censored time.
  /// The column with 1 for an event; or COLUMN=TEXT, if that text marks them; or "none".
  std::optional<std::string> event{};
  /// These columns count the events, and perhaps the censored times, at each row's time.
  std::vector<std::string> event_counts{};
  bool of_alive = false;  ///< After a column of times, each group's has the number still alive.
  /// Rows that share this column's label, or these columns' labels, are from one subject. "none"
  /// says that the rows are independent.
  std::optional<std::string> cluster{};
  bool takes_clusters = false;
  std::optional<std::string> encoding{};
  bool paired = false;  ///< The rows of a wide file are blocks, for a test that needs none.

  /// Finding the columns' roles takes time that grows faster than their number.
  std::size_t most_columns = 20'000;
  /// If not empty: the analysis, which needs the values themselves and not only their order.
  std::string measures_for{};
};

}  // namespace exactrank::schema
