// People get the smallest p-values of a scan, and programs get every row.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "io/cells/unicode.hpp"
#include "report/phrases.hpp"
#include "report/results.hpp"
#include "schema/records.hpp"

namespace exactrank::report {
namespace {

constexpr std::size_t shown_outcomes = 20;
constexpr std::size_t shown_errors = 5;

Json outcome_row(const OutcomeNames& names, const Scan& result, std::size_t outcome) {
  schema::Node row = schema::row_of(result, outcome);
  auto& fields = std::get<schema::Node::Record>(row.content);
  fields.emplace(fields.begin(), "outcome", schema::leaf(names(outcome)));
  return json_of(row);
}

void report_all_rows(Report& report, const OutcomeNames& names, const Scan& result) {
  std::vector<Column> columns;
  for (const std::string key : {"outcome", "group", "value", "p", "log10_p", "method", "adjusted_p",
                                "log10_adjusted_p", "effect", "highest", "sizes", "relative_error",
                                "asymptotic_p", "tail_count", "total", "error", "error_kind"}) {
    if (key == "group" && result.singled_out.empty()) continue;
    const bool text = key == "outcome" || key == "group" || key == "highest" || key == "error";
    columns.push_back({key, "", text ? Kind::text : Kind::number});
  }
  for (const char* key : {"log2_fold_change", "expressed", "expressed_in_others"}) {
    if (!result.singled_out.empty()) columns.push_back({key, ""});
  }
  report.begin_table({"rows", columns, true, false});
  for (std::size_t i = 0; i < result.p.size(); ++i) report.row(outcome_row(names, result, i));
  report.end_table();
}

void report_top_rows(Report& report, const StatisticInfo& info, const OutcomeNames& names,
                     const Scan& result) {
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < result.p.size(); ++i) {
    if (!result.errors.contains(i)) order.push_back(i);
  }
  const auto shown = static_cast<std::ptrdiff_t>(std::min(shown_outcomes, order.size()));
  std::ranges::partial_sort(order, order.begin() + shown, {},
                            [&result](std::size_t i) { return std::pair(result.log10_p[i], i); });
  std::vector<Json> rows;
  std::size_t longest = 0;
  for (const std::size_t i : std::span(order).first(shown)) {
    Json& row = rows.emplace_back(outcome_row(names, result, i));
    row["outcome"] = io::tidy_label(names(i));
    longest = std::max(longest, io::display_width(names(i)));
    row["adjusted_p"] = rounded_probability(result.adjusted_p[i], result.log10_adjusted_p[i]);
    if (!result.singled_out.empty()) {
      row["expressed"] = fmt::format("{:.0f}% v {:.0f}%", 100 * result.expressed[i],
                                     100 * result.expressed_in_others[i]);
      if (std::isfinite(result.log2_fold_change[i]))
        row["log2_fold_change"] = fmt::format("{:.2f}", result.log2_fold_change[i]);
    }
    if (result.method[i] == Method::monte_carlo)
      row["method"] =
          fmt::format("monte-carlo ±{:.0f}%", std::ceil(100 * result.relative_error[i]));
  }
  std::string effect = result.effect_name;
  std::ranges::replace(effect, '_', ' ');
  Table table{"",
              {{"outcome", "outcome", Kind::text},
               {"sizes", "n"},
               {"value", std::string(info.symbol)},
               {"effect", effect},
               {"highest", "highest", Kind::text},
               {"p", "p", Kind::probability},
               {"adjusted_p", "adjusted p"},
               {"method", "method", Kind::text}}};
  if (!info.takes(Role::group))
    table.columns.erase(table.columns.begin() + 3, table.columns.begin() + 5);
  if (!result.singled_out.empty()) {
    table.columns[1] = {"group", "group", Kind::text};
    table.columns[2] = {"log2_fold_change", "log2 fold"};
    table.columns[4] = {"expressed", "not 0", Kind::text};
  }
  // Names are never cut. Long ones go last, so that the numbers stay in view.
  if (longest > 40)
    std::rotate(table.columns.begin(), table.columns.begin() + 1, table.columns.end());
  report.table(table, rows);
}

std::vector<std::string> summary_of(const OutcomeNames& names, const Scan& result,
                                    const schema::Settings& settings) {
  constexpr std::array adjustments{"Benjamini and Hochberg's adjustment",
                                   "Benjamini and Yekutieli's adjustment", "Holm's adjustment",
                                   "Bonferroni's adjustment", "no adjustment"};
  const std::size_t tested = result.p.size() - result.errors.size();
  std::vector<std::string> by_method;
  for (const Method method : methods()) {
    if (const auto count = std::ranges::count(result.method, method); count > 0)
      by_method.push_back(fmt::format("{} {}", count, name_of(method)));
  }
  const double alpha = to_double(settings.alpha);
  std::vector<std::string> lines{
      fmt::format(
          "Tested {} of {}{}{}.", tested,
          schema::counted(result.p.size(), result.singled_out.empty() ? "outcome" : "comparison"),
          tested > 0 ? ": " : "", fmt::join(by_method, ", ")),
      fmt::format(
          "With {}{}, {} of them have p <= {}.",
          adjustments.at(static_cast<std::size_t>(settings.scan_adjust)),
          result.singled_out.empty() ? "" : " within each group",
          std::ranges::count_if(result.adjusted_p, [alpha](double p) { return p <= alpha; }),
          alpha_text(settings.alpha))};
  std::size_t listed = 0;
  for (const auto& [outcome, error] : result.errors) {
    if (listed++ < shown_errors)
      lines.push_back(fmt::format("Not tested, {}: {}.", io::tidy_label(names(outcome)), error));
  }
  if (tested > shown_outcomes || listed > shown_errors)
    lines.emplace_back(
        "The table has the smallest p-values; the formats csv and json give every outcome.");
  return lines;
}

}  // namespace

void report_scan(Report& report, const Scan& result, const OutcomeNames& name_of_outcome,
                 const schema::Settings& settings, const DataAccount& data) {
  const StatisticInfo info = describe(result.statistic);
  const bool each_group = !result.singled_out.empty();
  const std::vector<std::string>& groups = each_group ? result.singled_out : result.labels;
  const OutcomeNames name_of_row = [&](std::size_t row) {
    return name_of_outcome(each_group ? row / groups.size() : row);
  };
  report.fields(
      {{"statistic", info.name},
       {"read", data.description},
       {"groups", groups},
       {"alternative", name_of(result.alternative)},
       {"hypothesis", result.hypothesis},
       {"effect_name", result.effect_name},
       {"adjust", schema::scan_adjustments.at(static_cast<std::size_t>(settings.scan_adjust))}});
  if (!report.for_people()) {
    report_all_rows(report, name_of_row, result);
  } else {
    report.heading(fmt::format("{} scan", info.title));
    if (!data.description.empty()) report.paragraph(data.description);
    report.paragraph(
        {fmt::format(
             "{}: {}.{}", info.takes(Role::group) ? "Groups" : "Against", fmt::join(groups, ", "),
             !each_group ? ""
             : settings.each_against_rest
                 ? " Each in turn is the first group, and the rest are the second."
                 : " Each in turn is the first group, and " + result.labels[1] + " is the second."),
         fmt::format("Alternative: {}.", result.hypothesis)});
    report_top_rows(report, info, name_of_row, result);
    report.paragraph(summary_of(name_of_row, result, settings));
  }
  report.fields({{"notes", data.notes}});
}

}  // namespace exactrank::report
