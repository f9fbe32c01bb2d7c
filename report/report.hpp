// A result as prose, fields and tables, written in any format as it is produced. People get the
// prose and rounded tables; JSON gets the fields and whole rows; CSV gets one table in full.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "report/json.hpp"

namespace exactrank::report {

enum class Format { text, json, csv, markdown, latex, html };

enum class Kind {
  text,
  number,
  probability,  ///< if it has underflowed, the row's `log10_p` gives it
  digits,       ///< a number that is already a string
};

struct Column {
  std::string key;
  std::string heading;  ///< for people; empty if the column is for CSV only
  Kind kind = Kind::number;
  std::size_t width = 0;  ///< the least, for text that is written before all rows are known
  std::string csv_key{};  ///< where CSV's value is, if not under `key`
  std::string people_key{};
};

struct Table {
  std::string key;  ///< in JSON; empty if JSON does without it
  std::vector<Column> columns;
  bool for_csv = false;
  bool for_people = true;
  bool compact = false;  ///< In LaTeX, a wide one gets smaller type.
};

class Report {
 public:
  explicit Report(Format own) : format(own) {}
  Report(const Report&) = delete;
  Report& operator=(const Report&) = delete;
  virtual ~Report() = default;

  virtual void heading(const std::string& /*text*/) {}
  virtual void paragraph(const std::vector<std::string>& /*lines*/) {}
  virtual void fields(const Json& /*object*/) {}

  virtual void begin_table(const Table& table) = 0;
  virtual void row(const Json& row) = 0;
  virtual void end_table() {}
  virtual void finish() {}

  /// For rows that are all known: the columns fit them, and those that no row has are left out.
  void table(Table table, const std::vector<Json>& rows);

  [[nodiscard]] bool for_people() const { return format != Format::json && format != Format::csv; }

  const Format format;
  bool details =
      false;  ///< People get the counts, the method's workings and other programs' values.
};

/// For html, this is a fragment with no style of its own.
std::unique_ptr<Report> make_report(Format format, std::ostream& out);

std::string rounded_number(double number);
/// A cell as people see it.
std::string cell_text(const Column& column, const Json& row);

/// These keep users' text as text. In CSV, a field is quoted if need be, and what a spreadsheet
/// would run as a formula gets a leading apostrophe.
std::string csv_text(std::string_view text);
std::string markdown_text(std::string_view text);
std::string latex_text(std::string_view text);
/// For HTML and SVG, in content or in a quoted attribute.
std::string xml_text(std::string_view text);

}  // namespace exactrank::report
