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
    write_line([](const Column& column) { return column.key; });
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

/// The formats for people: blocks with a blank line between them, and tables of rounded cells.
class ReadableReport : public Report {
 public:
  ReadableReport(Format own, std::ostream& out) : Report(own), out_(&out) {}

  void begin_table(const Table& table) final {
    columns_.clear();
    std::vector<std::string> headings;
    for (Column column : table.columns) {
      if (!table.for_people || column.heading.empty()) continue;
      column.width = std::max(column.width, io::display_width(column.heading));
      headings.push_back(column.heading);
      columns_.push_back(std::move(column));
    }
    if (!columns_.empty()) block() << table_top(line_of(headings));
  }

  void row(const Json& row) final {
    std::vector<std::string> cells;
    for (const Column& column : columns_) cells.push_back(cell_text(column, row));
    if (!cells.empty()) *out_ << line_of(cells);
  }

  void end_table() final {
    if (!columns_.empty()) *out_ << table_bottom();
  }

 protected:
  using Escape = std::string (*)(std::string_view);

  std::ostream& block() { return *out_ << std::exchange(before_block_, "\n"); }

  static std::string joined(std::vector<std::string> items, Escape escape,
                            std::string_view between) {
    for (std::string& item : items) item = escape(item);
    return fmt::format("{}", fmt::join(items, between));
  }

  /// `left` for each column of text and `right` for each of numbers.
  [[nodiscard]] std::string alignments(std::string_view left, std::string_view right) const {
    std::string marks;
    for (const Column& column : columns_) marks += column.kind == Kind::text ? left : right;
    return marks;
  }

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }

 private:
  [[nodiscard]] virtual std::string line_of(const std::vector<std::string>& cells) const = 0;
  [[nodiscard]] virtual std::string table_top(const std::string& headings) const {
    return headings;
  }
  [[nodiscard]] virtual std::string table_bottom() const { return ""; }

  std::ostream* out_;
  std::string_view before_block_;
  std::vector<Column> columns_;
};

class TextReport final : public ReadableReport {
 public:
  using ReadableReport::ReadableReport;
  void heading(const std::string& text) override { block() << text << '\n'; }
  void paragraph(const std::vector<std::string>& lines) override {
    block() << fmt::format("{}\n", fmt::join(lines, "\n"));
  }

 private:
  [[nodiscard]] std::string line_of(const std::vector<std::string>& cells) const override {
    std::string line;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const Column& column = columns()[i];
      const std::string padding(column.width - std::min(column.width, io::display_width(cells[i])),
                                ' ');
      line += "  " + (column.kind == Kind::text ? cells[i] + padding : padding + cells[i]);
    }
    return line.erase(line.find_last_not_of(' ') + 1) + '\n';
  }
};

class MarkdownReport final : public ReadableReport {
 public:
  using ReadableReport::ReadableReport;
  void heading(const std::string& text) override {
    block() << "### " << markdown_text(text) << '\n';
  }
  void paragraph(const std::vector<std::string>& lines) override {
    block() << joined(lines, markdown_text, "  \n") << '\n';
  }

 private:
  [[nodiscard]] std::string line_of(const std::vector<std::string>& cells) const override {
    return "| " + joined(cells, markdown_text, " | ") + " |\n";
  }
  [[nodiscard]] std::string table_top(const std::string& headings) const override {
    return headings + "|" + alignments(":---|", "---:|") + "\n";
  }
};

/// A fragment that needs no packages.
class LatexReport final : public ReadableReport {
 public:
  using ReadableReport::ReadableReport;
  void heading(const std::string& text) override {
    block() << "\\noindent\\textbf{" << latex_text(text) << "}\n";
  }
  void paragraph(const std::vector<std::string>& lines) override {
    block() << "\\noindent " << joined(lines, latex_text, "\\newline\n") << '\n';
  }

 private:
  [[nodiscard]] std::string line_of(const std::vector<std::string>& cells) const override {
    return joined(cells, latex_text, " & ") + " \\\\\n";
  }
  [[nodiscard]] std::string table_top(const std::string& headings) const override {
    return "\\begin{tabular}{" + alignments("l", "r") + "}\n\\hline\n" + headings + "\\hline\n";
  }
  [[nodiscard]] std::string table_bottom() const override { return "\\hline\n\\end{tabular}\n"; }
};

class HtmlReport final : public ReadableReport {
 public:
  using ReadableReport::ReadableReport;
  void heading(const std::string& text) override {
    block() << "<h3>" << xml_text(text) << "</h3>\n";
  }
  void paragraph(const std::vector<std::string>& lines) override {
    block() << "<p>" << joined(lines, xml_text, "<br>\n") << "</p>\n";
  }

 private:
  [[nodiscard]] std::string cells_of(const std::vector<std::string>& cells,
                                     std::string_view tag) const {
    std::string line = "<tr>";
    for (std::size_t i = 0; i < cells.size(); ++i)
      line += fmt::format("<{0}{1}>{2}</{0}>", tag,
                          columns()[i].kind == Kind::text ? "" : " class=\"number\"",
                          xml_text(cells[i]));
    return line + "</tr>\n";
  }
  [[nodiscard]] std::string line_of(const std::vector<std::string>& cells) const override {
    return cells_of(cells, "td");
  }
  [[nodiscard]] std::string table_top(const std::string& /*headings*/) const override {
    std::vector<std::string> headings;
    for (const Column& column : columns()) headings.push_back(column.heading);
    return "<table>\n<thead>" + cells_of(headings, "th") + "</thead>\n<tbody>\n";
  }
  [[nodiscard]] std::string table_bottom() const override { return "</tbody>\n</table>\n"; }
};

}  // namespace

std::unique_ptr<Report> make_report(Format format, std::ostream& out) {
  if (format == Format::json) return std::make_unique<JsonReport>(out);
  if (format == Format::csv) return std::make_unique<CsvReport>(out);
  if (format == Format::markdown) return std::make_unique<MarkdownReport>(format, out);
  if (format == Format::latex) return std::make_unique<LatexReport>(format, out);
  if (format == Format::html) return std::make_unique<HtmlReport>(format, out);
  return std::make_unique<TextReport>(format, out);
}

}  // namespace exactrank::report
