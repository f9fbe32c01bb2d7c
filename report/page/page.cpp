// The rows go into the page as JSON, and its script shows a screenful of those that match.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "io/sheets/sheet.hpp"
#include "report/phrases.hpp"
#include "report/report.hpp"

namespace exactrank::report {
namespace {

// The build wraps each of these files in a raw string.
constexpr const char* page_style =
#include "page.css.inc"
    ;
constexpr const char* page_script =
#include "page.js.inc"
#include "report/results.hpp"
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

/// The columns that the script uses, of those that the table has; probabilities get six digits.
Json page_data(const StatisticInfo& info, const io::Sheet& sheet, std::set<std::string>& methods) {
  std::vector<std::size_t> kept;
  Json names;
  std::optional<std::size_t> method;
  for (const std::string_view name :
       {"sizes", "ties", "peak", "treatments", "blocks", "replicates", "alpha", "critical", "p",
        "asymptotic_critical", "asymptotic_level", "method"}) {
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
      cells.push_back(probability ? fmt::format("{:.6g}", std::strtod(cell.c_str(), nullptr))
                                  : cell);
    }
    methods.emplace(sheet.cell(row, *method));
  }
  return {{"symbol", info.symbol}, {"columns", names}, {"rows", std::move(rows)}};
}

}  // namespace

Page table_page(const StatisticInfo& info, std::string csv, bool link_to_index) {
  const io::Sheet sheet(std::move(csv), ',');
  bool one_sided = false;
  for (std::size_t column = 0; sheet.rows() > 0 && column < sheet.width(0); ++column)
    one_sided |= sheet.cell(0, column) == "one_sided";
  std::set<std::string> methods;
  std::string data;
  for (const char c : json_text(page_data(info, sheet, methods)))
    data += c == '<' ? "\\u003c" : std::string(1, c);
  const std::string body = fmt::format(
      R"({index}<p>{purpose} Method: {methods}.</p>
<p class="rule">{rule}</p>
<p>The attained level is the chance of rejecting when the null hypothesis holds, and is at most alpha.
“None” means that no value is that rare.<span id="about-approximation" hidden> The large-sample value is the usual
approximation; its true level is the exact chance of reaching it.</span></p>
<form id="filter"></form>
<noscript>This page needs JavaScript to show its rows.</noscript>
<p id="status" role="status"></p>
<table><thead></thead><tbody></tbody></table>
<button id="more" type="button" hidden>Show more</button>
<script id="data" type="application/json">{data}</script>
<script>{script}</script>
)",
      fmt::arg("index", link_to_index ? "<nav><a href=\"index.html\">All tables</a></nav>\n" : ""),
      fmt::arg("purpose", xml_text(info.purpose)),
      fmt::arg("methods", xml_text(fmt::format("{}", fmt::join(methods, ", ")))),
      fmt::arg("rule", xml_text(rejection_rule(info, one_sided))), fmt::arg("data", data),
      fmt::arg("script", page_script));
  return {info, sheet.rows() - 1,
          html_document(fmt::format("{} critical values", info.title), body)};
}

std::string index_page(const std::vector<Page>& pages) {
  std::string rows;
  for (const auto& [info, count, html] : pages) {
    rows += fmt::format(
        "<tr><td class=\"words\"><a href=\"{}.html\">{}</a></td><td "
        "class=\"words\">{}</td><td>{}</td></tr>\n",
        info.name, xml_text(info.title), xml_text(info.purpose), count);
  }
  return html_document("Critical values of rank tests",
                       "<table>\n<thead><tr><th class=\"words\">Test</th><th "
                       "class=\"words\">Question</th><th>Rows</th></tr></thead>\n<tbody>\n" +
                           rows + "</tbody>\n</table>\n");
}

}  // namespace exactrank::report
