// The rows go into the page as JSON, and its script shows a screenful of those that match.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "io/cells/number.hpp"
#include "io/sheets/sheet.hpp"
#include "report/phrases.hpp"
#include "report/results.hpp"

namespace exactrank::report {
namespace {

// The build wraps each of these files in a raw string.
constexpr const char* page_style =
#include "page.css.inc"
    ;
constexpr const char* page_script =
#include "page.js.inc"
    ;

std::string html_document(std::string_view title, const std::string& body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}<footer>Computed by exactrank.</footer>
</body>
</html>
)",
                     xml_text(title), page_style, body);
}

/// An untied design's distribution is symmetric about this, if it has a lower tail. That tail then
/// follows from the upper.
Json centre_of_row(const StatisticInfo& info, const Json& names, const Json& cells) {
  Design design = Design::two_way(2, 1);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string name = names[i];
    const schema::Argument cell{name, schema::split_list(cells[i].get<std::string>(), ' ')};
    if (name == "sizes") design.kind = Design::OneWay{cell.integers()};
    if (name == "peak") design.peak = cell.integer();
    if (name == "treatments") design.kind = Design::Complete{cell.integer()};
    if (name == "blocks") design.blocks = cell.integer();
  }
  const std::optional<Rational> middle = centre(info.statistic, design);
  return middle ? Json(to_double(*middle)) : Json();
}

/// The columns that the script uses, of those that the table has. Probabilities get ten digits, so
/// that the six which are shown are right after doubling.
Json page_data(const StatisticInfo& info, const io::Sheet& sheet, bool mirrors,
               std::set<std::string>& methods) {
  std::vector<std::size_t> kept;
  Json names;
  std::optional<std::size_t> method;
  for (const std::string_view name :
       {"sizes", "ties", "zeros", "peak", "treatments", "blocks", "replicates", "alpha",
        "lower_critical", "critical", "p", "asymptotic_critical", "asymptotic_level", "method"}) {
    for (std::size_t column = 0; sheet.rows() > 0 && column < sheet.width(0); ++column) {
      if (sheet.cell(0, column) != name) continue;
      if (name == "method") {
        method = column;
      } else {
        kept.push_back(column);
        names.push_back(name);
      }
    }
  }
  const auto has = [&names](const char* name) { return std::ranges::count(names, Json(name)) > 0; };
  if (!method || !has("alpha") || !has("critical") || !has("p") ||
      !(has("blocks") || has("sizes"))) {
    throw InvalidInput(
        fmt::format("the table of {} lacks columns that table writes as CSV", info.name));
  }
  Json rows = Json::array();
  for (std::size_t row = 1; row < sheet.rows(); ++row) {
    Json& cells = rows.emplace_back();
    for (const std::size_t column : kept) {
      const std::string cell(sheet.cell(row, column));
      const bool probability = !cell.empty() && (sheet.cell(0, column) == "p" ||
                                                 sheet.cell(0, column) == "asymptotic_level");
      const auto number = probability ? io::parse_number(cell, '.') : std::nullopt;
      cells.push_back(number ? fmt::format("{:.10g}", *number) : cell);
    }
    methods.emplace(sheet.cell(row, *method));
    if (mirrors) cells.push_back(centre_of_row(info, names, cells));
    cells.push_back(sheet.cell(row, *method));
  }
  if (mirrors) names.push_back("centre");
  names.push_back("method");
  return {
      {"name", info.name}, {"symbol", info.symbol}, {"columns", names}, {"rows", std::move(rows)}};
}

/// Returns the first row's cell in the column of this name, or nothing if there is no such column.
std::optional<std::string_view> first_cell(const io::Sheet& sheet, std::string_view name) {
  for (std::size_t column = 0; sheet.rows() > 1 && column < sheet.width(0); ++column) {
    if (sheet.cell(0, column) == name) return sheet.cell(1, column);
  }
  return {};
}

}  // namespace

Page table_page(const StatisticInfo& info, std::string csv, const PageLinks& links, bool tied) {
  const io::Sheet sheet(std::move(csv), ',');
  const std::optional<std::string_view> alternative = first_cell(sheet, "alternative");
  const bool one_sided = first_cell(sheet, "one_sided") ||
                         (alternative ? *alternative != "two-sided"
                                      : info.alternatives.front() != Alternative::two_sided);
  const bool lower = first_cell(sheet, "lower_critical").has_value();
  tied = tied || first_cell(sheet, "ties");
  const bool mirrors = !alternative && !tied && !first_cell(sheet, "zeros") &&
                       info.pairs == Pairs::none && info.alternatives.size() > 1 &&
                       !info.has_one_sided_form && info.statistic != Statistic::mack_wolfe_unknown;
  std::set<std::string> methods;
  Json settings = page_data(info, sheet, mirrors, methods);
  settings.update(
      {{"rules",
        {{"upper", rejection_rule(info, one_sided, lower, !lower || !one_sided)},
         {"lower", rejection_rule(info, true, true, false)},
         {"both", rejection_rule(info, false, true, true)}}},
       {"tails", mirrors && info.alternatives.front() == Alternative::two_sided ? "both" : "upper"},
       // So many sizes at the start must keep their places; null stands for all.
       {"fixed", info.sizes_commute && !tied && !(one_sided && info.takes_blocks)
                     ? Json(info.has_control ? 1 : 0)
                     : Json()},
       {"falls", info.falls},
       {"blocks", blocks_heading(info)},
       {"calculator", links.calculator}});
  std::string data;
  for (const char c : json_text(settings)) data += c == '<' ? "\\u003c" : std::string(1, c);
  const std::string body = fmt::format(
      R"({index}<p>{purpose} {definition}</p>
<p>{ties} Method: {methods}.</p>
<p class="rule">{rule}</p>
<form id="filter"></form>
<noscript>This page needs JavaScript to show its rows.</noscript>
<p id="status" role="status"></p>
<table><thead></thead><tbody></tbody></table>
<button id="more" type="button" hidden>Show more</button>
<button id="download" type="button">Download the matching rows (CSV)</button>
<p>The attained level is the chance of rejecting when the null hypothesis holds, and is at most alpha.
“None” means that no value is that rare. A level that is marked as numerical is within 0.1% of itself, one
that is marked as monte-carlo is simulated, and the critical values beside both are on the safe side.<span id="about-approximation" hidden> The large-sample value is the usual
approximation; its true level is the exact chance of reaching it.</span> Each alpha is a link to its row.</p>
<script id="data" type="application/json">{data}</script>
<script>{script}</script>
)",
      fmt::arg("index", links.index ? "<nav><a href=\"index.html\">All tables</a></nav>\n" : ""),
      fmt::arg("purpose", xml_text(info.purpose)),
      fmt::arg("definition", xml_text(info.definition)),
      fmt::arg(
          "ties",
          tied
              ? "These values hold for the given ties."
              : "These values assume that there are no ties. With ties, test the data themselves."),
      fmt::arg("methods", xml_text(fmt::format("{}", fmt::join(methods, ", ")))),
      fmt::arg("rule", xml_text(settings["rules"]["upper"].get<std::string>())),
      fmt::arg("data", data), fmt::arg("script", page_script));
  return {info, sheet.rows() - 1,
          html_document(fmt::format("{} critical values", info.title), body)};
}

std::string index_page(const std::vector<Page>& pages, const PageLinks& links) {
  std::string rows;
  for (const auto& [info, count, html] : pages) {
    rows += fmt::format(
        "<tr><td class=\"words\"><a href=\"{}.html\">{}</a></td><td "
        "class=\"words\">{}</td><td>{}</td></tr>\n",
        info.name, xml_text(info.title), xml_text(info.purpose), count);
  }
  return html_document(
      "Critical values of rank tests",
      (links.calculator.empty()
           ? ""
           : fmt::format(
                 "<nav><a href=\"{}\">Test your data, or compute any other design</a></nav>\n",
                 xml_text(links.calculator))) +
          "<table>\n<thead><tr><th class=\"words\">Test</th><th "
          "class=\"words\">Question</th><th>Rows</th></tr></thead>\n<tbody>\n" +
          rows + "</tbody>\n</table>\n");
}

}  // namespace exactrank::report
