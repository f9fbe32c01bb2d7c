#include "report/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/cells/unicode.hpp"
#include "report/phrases.hpp"

namespace exactrank::report {

std::string rounded_number(double number) {
  return std::abs(number) >= 1e5 && std::abs(number) < 1e15
             ? fmt::format("{:.15g}", std::round(number * 10) / 10)
             : fmt::format("{:.6g}", number + 0.0);
}

std::string cell_text(const Column& column, const Json& row) {
  const auto cell = row.find(column.people_key.empty() ? column.key : column.people_key);
  if (cell == row.end() || cell->is_null()) return column.kind == Kind::digits ? "none" : "";
  if (cell->is_string()) return cell->get<std::string>();
  if (cell->is_boolean()) return cell->get<bool>() ? "yes" : "no";
  if (cell->is_array()) return fmt::format("{}", fmt::join(cell->get<std::vector<int>>(), ","));
  if (column.kind != Kind::probability) return rounded_number(cell->get<double>());
  if (column.key == "p_low") return interval_text(row).first;
  if (column.key == "p_high") return interval_text(row).second;
  return column.key == "p" ? probability_text(row) : rounded_probability(cell->get<double>());
}

void Report::table(Table table, const std::vector<Json>& rows) {
  std::erase_if(table.columns, [&rows](const Column& column) {
    return std::ranges::none_of(rows,
                                [&column](const Json& own) { return own.contains(column.key); });
  });
  for (Column& column : table.columns) {
    for (const Json& own : rows)
      column.width = std::max(column.width, io::display_width(cell_text(column, own)));
  }
  begin_table(table);
  for (const Json& own : rows) row(own);
  end_table();
}

}  // namespace exactrank::report
