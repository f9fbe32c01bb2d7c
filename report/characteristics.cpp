#include "report/characteristics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "report/phrases.hpp"
#include "report/prose.hpp"

namespace exactrank::report {
namespace {

Lines quartile_cells(const std::vector<GroupSummary>& groups) {
  std::vector<double> all;
  for (const GroupSummary& own : groups)
    all.insert(all.end(), {own.lower_quartile, own.median, own.upper_quartile});
  const Alike number(all);
  const auto text = [&number](double value) {
    return std::isfinite(value) ? number(value)
                                : std::string(value < 0 ? "below the limit" : "above the limit");
  };
  Lines cells;
  for (const GroupSummary& own : groups)
    cells.push_back(fmt::format("{} ({} to {})", text(own.median), text(own.lower_quartile),
                                text(own.upper_quartile)));
  return cells;
}

std::string first_table_p(const TestResult& result) {
  const std::string p = paper_p(result, result.alpha);
  return (p.starts_with("= ") ? p.substr(2) : p) + (result.simulation                     ? "*"
                                                    : result.method == Method::asymptotic ? "†"
                                                                                          : "");
}

}  // namespace

std::string reason_for_test(const DescribedVariable& variable) {
  constexpr std::array reasons{"it holds numbers", "it holds words", "it has at most two values",
                               "it was listed as a category"};
  return reasons.at(static_cast<std::size_t>(variable.kind));
}

FirstTable::FirstTable(const std::vector<DescribedVariable>& variables) : headings{"Variable"} {
  const std::vector<GroupSummary>& first = variables.front().result.groups;
  for (const GroupSummary& own : first)
    headings.push_back(fmt::format("{} (n = {})", name_in_prose(own), own.size + own.dropped));
  headings.emplace_back("p");
  const auto add_row = [&](const std::string& title, const auto& cell_of, const std::string& p) {
    Lines& row = rows.emplace_back(1, title);
    for (std::size_t j = 0; j < first.size(); ++j) row.push_back(cell_of(j));
    row.push_back(p);
  };
  std::map<std::pair<Statistic, std::string>, Lines> by_reason;
  for (const DescribedVariable& variable : variables) {
    const TestResult& result = variable.result;
    const std::vector<GroupSummary>& groups = result.groups;
    const Lines cells = result.categories.empty() ? quartile_cells(groups) : Lines(groups.size());
    add_row(
        variable.name, [&](std::size_t j) { return cells[j]; }, first_table_p(result));
    for (std::size_t c = 0; c < result.categories.size(); ++c) {
      add_row(
          "\u00A0\u00A0" + result.categories[c].name,
          [&](std::size_t j) { return count_and_share(groups[j].counts[c], groups[j].size); }, "");
    }
    if (std::ranges::any_of(groups, &GroupSummary::dropped))
      add_row(
          "\u00A0\u00A0(missing)", [&](std::size_t j) { return std::to_string(groups[j].dropped); },
          "");
    by_reason[{result.statistic, reason_for_test(variable)}].push_back(variable.name);
  }
  footnotes = {
      "Cells give the median (quartiles), or the count (share of the known values). No p is "
      "adjusted for the others."};
  for (const auto& [why, names] : by_reason) {
    footnotes.push_back(fmt::format("{} for {}, since {}{}.", name_of_test(describe(why.first)),
                                    list_phrase(names), names.size() > 1 ? "each" : "it",
                                    why.second.substr(2)));
  }
  for (const auto& [method, note] :
       {std::pair(Method::monte_carlo, "* The permutation p was simulated."),
        {Method::asymptotic, "† This is the large-sample p."}}) {
    if (std::ranges::any_of(variables, [own = method](const DescribedVariable& v) {
          return v.result.method == own;
        }))
      footnotes.emplace_back(note);
  }
}

void report_first_table(Report& report, const std::vector<DescribedVariable>& variables,
                        const DataAccount& data) {
  const FirstTable table(variables);
  std::vector<Column> columns;
  for (const std::string& heading : table.headings) {
    // CSV is headed by the keys.
    columns.push_back({heading, heading, columns.empty() ? Kind::text : Kind::number});
    while (std::ranges::count(columns, columns.back().key, &Column::key) > 1)
      columns.back().key += ' ';
  }
  std::vector<Json> rows;
  for (const Lines& cells : table.rows) {
    Json& row = rows.emplace_back();
    for (std::size_t j = 0; j < cells.size(); ++j) row[columns[j].key] = cells[j];
  }
  report.table({"", columns, true}, rows);
  report.paragraph(table.footnotes);
  if (report.details) report.paragraph(data.description);
}

}  // namespace exactrank::report
