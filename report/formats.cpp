// The formats of a report.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <memory>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/cells/unicode.hpp"
#include "report/report.hpp"

namespace exactrank::report {
namespace {

class JsonReport final : public Report {
 public:
  explicit JsonReport(std::ostream& out) : Report(Format::json), out_(&out) {}

  void fields(const Json& object) override {
    for (const auto& [key, value] : object.items()) name(key) << json_text(value);
  }
  void begin_table(const Table& table) override {
    in_table_ = !table.key.empty();
    before_row_ = "\n    ";
    if (in_table_) name(table.key) << '[';
  }
  void row(const Json& row) override {
    if (in_table_) *out_ << std::exchange(before_row_, ",\n    ") << json_text(row);
  }
  void end_table() override {
    if (in_table_) *out_ << "\n  ]";
  }
  void finish() override { *out_ << "\n}\n"; }

 private:
  std::ostream& name(const std::string& key) {
    return *out_ << std::exchange(before_field_, ",\n  ") << json_text(key) << ": ";
  }

  std::ostream* out_;
  std::string_view before_field_ = "{\n  ";
  std::string_view before_row_;
  bool in_table_ = false;
};

class CsvReport final : public Report {
 public:
  explicit CsvReport(std::ostream& out) : Report(Format::csv), out_(&out) {}

  void begin_table(const Table& table) override {
    columns_ = table.for_csv ? table.columns : std::vector<Column>();
    write_line([](const Column& column) { return csv_text(column.key); });
  }

  void row(const Json& row) override {
    write_line([&row](const Column& column) -> std::string {
      const auto cell = row.find(column.csv_key.empty() ? column.key : column.csv_key);
      if (cell == row.end() || cell->is_null()) return "";
      if (cell->is_array()) return fmt::format("{}", fmt::join(cell->get<std::vector<int>>(), " "));
      if (cell->is_number_float()) return fmt::format("{}", cell->get<double>());
      if (!cell->is_string()) return cell->dump();
      return column.kind == Kind::text ? csv_text(cell->get<std::string>())
                                       : cell->get<std::string>();
    });
  }

 private:
  void write_line(const std::function<std::string(const Column&)>& text_of) {
    for (const Column& column : columns_)
      *out_ << text_of(column) << (&column == &columns_.back() ? '\n' : ',');
  }

  std::ostream* out_;
  std::vector<Column> columns_;
};

/// How a format for people writes each part. A cell's pattern takes its text, the spaces that would
/// fill its column, and its tag in HTML. The top takes the line of headings and the alignments.
struct Markup {
  std::string (*escape)(std::string_view);
  std::string_view heading, paragraph, line_break;
  std::string_view text_cell, number_cell, between_cells, line;
  std::string_view left, right, top, bottom;
};

// clang-format off
constexpr Markup plain_markup{
    [](std::string_view text) { return std::string(text); }, "{}", "{}", "\n",
    "  {0}{1}", "  {1}{0}", "", "{}", "", "", "{}", ""};
constexpr Markup markdown_markup{
    markdown_text, "### {}", "{}", "  \n",
    "{}", "{}", " | ", "| {} |", ":---|", "---:|", "{}|{}\n", ""};
/// This makes a fragment that needs no packages.
constexpr Markup latex_markup{
    latex_text, R"(\noindent\textbf{{{}}})", R"(\noindent {})", "\\newline\n",
    "{}", "{}", " & ", R"({} \\)", "l", "r",
    "\\begin{{tabular}}{{{1}}}\n\\hline\n{0}\\hline\n", "\\hline\n\\end{tabular}\n"};
constexpr Markup html_markup{
    xml_text, "<h3>{}</h3>", "<p>{}</p>", "<br>\n",
    "<{2}>{0}</{2}>", R"(<{2} class="number">{0}</{2}>)", "", "<tr>{}</tr>", "", "",
    "<table>\n<thead>{}</thead>\n<tbody>\n", "</tbody>\n</table>\n"};
// clang-format on

/// The formats for people: blocks with a blank line between them, and tables of rounded cells.
class ReadableReport final : public Report {
 public:
  ReadableReport(Format own, const Markup& markup, std::ostream& out)
      : Report(own), markup_(markup), out_(&out) {}

  void heading(const std::string& text) override {
    block() << fmt::format(fmt::runtime(markup_.heading), markup_.escape(text)) << '\n';
  }
  void paragraph(const std::vector<std::string>& lines) override {
    std::vector<std::string> escaped(lines.size());
    std::ranges::transform(lines, escaped.begin(), markup_.escape);
    block() << fmt::format(fmt::runtime(markup_.paragraph), fmt::join(escaped, markup_.line_break))
            << '\n';
  }
  void begin_table(const Table& table) override {
    columns_.clear();
    std::string alignments;
    for (Column column : table.columns) {
      if (!table.for_people || column.heading.empty()) continue;
      column.width = std::max(column.width, io::display_width(column.heading));
      alignments += column.kind == Kind::text ? markup_.left : markup_.right;
      columns_.push_back(std::move(column));
    }
    if (columns_.empty()) return;
    std::size_t width = 0;
    for (const Column& column : columns_) width += column.width + 2;
    shrunk_ = format == Format::latex && table.compact && width > 60;
    block() << (!shrunk_     ? ""
                : width > 85 ? "{\\tiny\\tabcolsep=2pt\\noindent\n"
                             : "{\\footnotesize\\tabcolsep=3pt\\noindent\n")
            << fmt::format(fmt::runtime(markup_.top), line_of(nullptr), alignments);
  }
  void row(const Json& row) override {
    if (!columns_.empty()) *out_ << line_of(&row);
  }
  void end_table() override {
    if (!columns_.empty()) *out_ << markup_.bottom << (shrunk_ ? "}\n" : "");
  }

 private:
  std::ostream& block() { return *out_ << std::exchange(before_block_, "\n"); }

  /// Without a row, it returns the headings.
  [[nodiscard]] std::string line_of(const Json* row) const {
    std::vector<std::string> cells;
    for (const Column& column : columns_) {
      const std::string text = row == nullptr ? column.heading : cell_text(column, *row);
      const std::string fill(column.width - std::min(column.width, io::display_width(text)), ' ');
      cells.push_back(fmt::format(
          fmt::runtime(column.kind == Kind::text ? markup_.text_cell : markup_.number_cell),
          markup_.escape(text), fill, row == nullptr ? "th" : "td"));
    }
    std::string line =
        fmt::format(fmt::runtime(markup_.line), fmt::join(cells, markup_.between_cells));
    return line.erase(line.find_last_not_of(' ') + 1) + '\n';
  }

  Markup markup_;
  std::ostream* out_;
  bool shrunk_ = false;
  std::string_view before_block_;
  std::vector<Column> columns_;
};

}  // namespace

std::unique_ptr<Report> make_report(Format format, std::ostream& out) {
  if (format == Format::json) return std::make_unique<JsonReport>(out);
  if (format == Format::csv) return std::make_unique<CsvReport>(out);
  const Markup& markup = format == Format::markdown ? markdown_markup
                         : format == Format::latex  ? latex_markup
                         : format == Format::html   ? html_markup
                                                    : plain_markup;
  return std::make_unique<ReadableReport>(format, markup, out);
}

}  // namespace exactrank::report
