#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cli/commands/commands.hpp"
#include "cli/commands/data_report.hpp"
#include "cli/commands/data_request.hpp"
#include "cli/commands/phrases.hpp"
#include "cli/input/cells/unicode.hpp"
#include "cli/input/matrix/matrix.hpp"
#include "cli/output/probability.hpp"
#include "cli/plot/plots.hpp"
#include "schema/scan.hpp"

namespace exactrank::cli {
namespace {

constexpr std::size_t shown_outcomes = 20;
constexpr std::size_t shown_errors = 5;

Json outcome_row(const Matrix& matrix, const Scan& result, std::size_t outcome) {
  schema::Node row = schema::row_of(result, outcome);
  auto& fields = std::get<schema::Node::Record>(row.content);
  fields.emplace(fields.begin(), "outcome", schema::leaf(matrix.name_of(outcome)));
  return json_of(row);
}

void report_all_rows(Report& report, const Matrix& matrix, const Scan& result) {
  std::vector<Column> columns;
  for (const std::string key :
       {"outcome", "value", "p", "log10_p", "method", "adjusted_p", "log10_adjusted_p", "effect",
        "highest", "sizes", "relative_error", "asymptotic_p", "tail_count", "total", "error"}) {
    const bool text = key == "outcome" || key == "highest" || key == "error";
    columns.push_back({key, "", text ? Kind::text : Kind::number});
  }
  report.begin_table({"rows", columns, true, false});
  for (std::size_t i = 0; i < result.p.size(); ++i) report.row(outcome_row(matrix, result, i));
  report.end_table();
}

void report_top_rows(Report& report, const StatisticInfo& info, const Matrix& matrix,
                     const Scan& result) {
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < result.p.size(); ++i) {
    if (!result.errors.contains(i)) order.push_back(i);
  }
  const auto shown = static_cast<std::ptrdiff_t>(std::min(shown_outcomes, order.size()));
  std::ranges::partial_sort(order, order.begin() + shown, {},
                            [&result](std::size_t i) { return std::pair(result.log10_p[i], i); });
  std::vector<Json> rows;
  for (const std::size_t i : std::span(order).first(shown)) {
    Json& row = rows.emplace_back(outcome_row(matrix, result, i));
    row["outcome"] = shortened(matrix.name_of(i));
    row["adjusted_p"] = rounded_probability(result.adjusted_p[i], result.log10_adjusted_p[i]);
    if (result.method[i] == Method::monte_carlo)
      row["method"] =
          fmt::format("monte-carlo ±{:.0f}%", std::ceil(100 * result.relative_error[i]));
  }
  std::string effect = result.effect_name;
  std::ranges::replace(effect, '_', ' ');
  report.table({"",
                {{"outcome", "outcome", Kind::text},
                 {"sizes", "n"},
                 {"value", std::string(info.symbol)},
                 {"effect", effect},
                 {"highest", "highest", Kind::text},
                 {"p", "p", Kind::probability},
                 {"adjusted_p", "adjusted p"},
                 {"method", "method", Kind::text}}},
               rows);
}

std::vector<std::string> summary_of(const Matrix& matrix, const Scan& result,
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
      fmt::format("Tested {} of {} outcomes{}{}.", tested, result.p.size(), tested > 0 ? ": " : "",
                  fmt::join(by_method, ", ")),
      fmt::format(
          "With {}, {} of them have p <= {}.",
          adjustments.at(static_cast<std::size_t>(settings.scan_adjust)),
          std::ranges::count_if(result.adjusted_p, [alpha](double p) { return p <= alpha; }),
          alpha_text(settings.alpha))};
  std::size_t listed = 0;
  for (const auto& [outcome, error] : result.errors) {
    if (listed++ < shown_errors)
      lines.push_back(
          fmt::format("Not tested, {}: {}.", shortened(matrix.name_of(outcome)), error));
  }
  if (tested > shown_outcomes || listed > shown_errors)
    lines.emplace_back(
        "The table has the smallest p-values; --format csv or json gives every outcome.");
  return lines;
}

/// Adds the way out of having too many groups.
template <class Call>
auto with_advice(const Matrix& matrix, const StatisticInfo& info, const Call& call) try {
  return call();
} catch (const InvalidInput& fault) {
  throw InvalidInput(fault.what() +
                     advice_on_shape(Dataset{false, matrix.data.labels, {}, {}, {}}, info));
}

}  // namespace

void scan_command(const Arguments& arguments, Environment& environment) {
  const StatisticInfo info = describe(statistic_named(arguments.statistic));
  Invocation call(arguments, environment);
  check_alpha(call.options().alpha);
  if (arguments.file == "-" && arguments.samples == "-")
    throw InvalidInput("standard input can be the matrix or the samples, but not both");
  const ReadOptions reading = read_options_from(arguments, info);
  const Matrix matrix(
      load_file(arguments.file, environment),
      arguments.samples ? std::optional(load_file(*arguments.samples, environment)) : std::nullopt,
      reading);
  const Dataset& data = matrix.data;
  ScanOptions options = call.options().for_scan();
  options.labels = data.labels;
  if (arguments.peak) options.peak = peak_from(*arguments.peak, data);
  if (arguments.dry_run) {
    return call.finish_with(with_advice(
        matrix, info, [&] { return plan_scan(info.statistic, matrix.outcomes(), options); }));
  }

  Scan result =
      with_advice(matrix, info, [&] { return scan(info.statistic, matrix.outcomes(), options); });
  if (call.wants_plot()) call.plot(quantile_plot(info, result, call.options().alpha));
  Report& report = call.report();
  report.fields({{"statistic", info.name},
                 {"read", data.description},
                 {"groups", result.labels},
                 {"alternative", name_of(result.alternative)},
                 {"hypothesis", result.hypothesis},
                 {"effect_name", result.effect_name},
                 {"adjust", arguments.options.at("adjust").value_or("bh")}});
  if (call.format() == Format::csv || call.format() == Format::json) {
    report_all_rows(report, matrix, result);
    if (call.format() == Format::csv) call.notes(data.description);
    if (!result.errors.empty())
      result.notes.push_back(fmt::format("{} outcome(s) could not be tested; their rows say why.",
                                         result.errors.size()));
  } else {
    report.heading(fmt::format("{} scan", info.title));
    report.paragraph(data.description);
    report.paragraph({fmt::format("Groups: {}.", fmt::join(result.labels, ", ")),
                      fmt::format("Alternative: {}.", result.hypothesis)});
    report_top_rows(report, info, matrix, result);
    report.paragraph(summary_of(matrix, result, call.options()));
  }
  finish_with_notes(call, data, result.notes);
}

}  // namespace exactrank::cli
