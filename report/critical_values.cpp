// Tables of critical values: a row for each design and level, or a grid as textbooks have it.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "report/phrases.hpp"
#include "report/results.hpp"

namespace exactrank::report {
namespace {

constexpr const char* none_key = "none: even the most extreme value is more likely than alpha.";

std::vector<Column> design_columns(const StatisticInfo& info, const TableRequest& request) {
  const Design& first = request.designs.front();
  const Json keys = json_of(first);
  std::vector<Column> columns{{"treatments", "treatments"}, {"blocks", "blocks"}};
  if (first.as<Design::Variables>() != nullptr) columns = {{"blocks", "units"}};
  if (first.as<Design::OneWay>() != nullptr) {
    columns = {{"sizes", "sizes", Kind::text}};
    for (const Design& design : request.designs) {
      columns[0].width =
          std::max(columns[0].width, fmt::formatted_size("{}", fmt::join(design.sizes(), ",")));
    }
  }
  if (keys.contains("ties")) columns.push_back({"ties", ""});
  if (keys.contains("zeros")) columns.push_back({"zeros", "zeros"});
  if (first.one_sided) columns.push_back({"one_sided", ""});
  if (info.needs_peak) columns.push_back({"peak", "peak"});
  if (first.as<Design::Complete>() != nullptr && info.shape_for(true).most > 1)
    columns.push_back({"replicates", "replicates"});
  if (request.alternative) columns.push_back({"alternative", ""});
  return columns;
}

Table critical_value_table(const StatisticInfo& info, const TableRequest& request, Method method,
                           Tails tails) {
  std::vector<Column> columns = design_columns(info, request);
  columns.push_back({"alpha", "alpha", Kind::number, 6});
  const bool both = tails.lower && tails.upper;
  if (tails.lower) {
    columns.push_back({"lower_critical", both ? fmt::format("lower {}", info.symbol) : "",
                       Kind::digits, 12, "lower_printed_long", "lower_printed"});
  }
  columns.insert(columns.end(),
                 {{"critical", fmt::format("{} {}", both ? "upper" : "critical", info.symbol),
                   Kind::digits, 12, "printed_long", "printed"},
                  {"p", method == Method::exact ? "attained level" : "level", Kind::probability, 9},
                  {"method", method == Method::automatic ? "method" : "", Kind::text, 11}});
  std::vector<schema::TailField> fields = schema::tail_fields(method);
  std::stable_partition(fields.begin(), fields.end(),
                        [](const schema::TailField& own) { return !own.heading.empty(); });
  for (const auto& [key, heading] : fields)
    columns.push_back({std::string(key), std::string(heading), Kind::probability, 9});
  if (request.with_approximation && (method == Method::exact || method == Method::automatic)) {
    columns.insert(columns.end(), {{"asymptotic_critical", "large-sample value"},
                                   {"asymptotic_level", "its true level", Kind::probability}});
  }
  return {"rows", columns, true};
}

/// Pads the numbers in a column with zeros, so that their points line up.
void align_decimals(std::vector<Json>& rows, const std::string& key) {
  const auto places_in = [](const std::string& digits) {
    return digits.size() - std::min(digits.size(), digits.find('.'));
  };
  std::size_t most = 0;
  for (const Json& row : rows)
    most = std::max(most, row[key].is_string() ? places_in(row[key]) : 0);
  for (Json& row : rows) {
    if (!row[key].is_string() || row[key] == "inf") continue;
    std::string digits = row[key];
    if (most > 0 && places_in(digits) == 0) digits += '.';
    row[key] = digits + std::string(most - places_in(digits), '0');
  }
}

/// Many equal sizes would not fit a page.
Json short_sizes(const std::vector<int>& sizes) {
  if (sizes.size() < 5 || std::ranges::min(sizes) < std::ranges::max(sizes)) return sizes;
  return fmt::format("{} groups of {}", sizes.size(), sizes.front());
}

void introduce_table(Report& report, const StatisticInfo& info, const TableRequest& request,
                     Method method, const Options& options, Tails tails) {
  const Design& first = request.designs.front();

  report.heading(fmt::format("{} critical values ({}{})", info.title,
                             method_phrase(method, options),
                             !first.values.empty()     ? ", given the values"
                             : !first.censored.empty() ? ", given the censoring"
                             : first.tied()            ? ", given the ties"
                                                       : ""));
  const bool one_sided =
      first.one_sided ||
      request.alternative.value_or(info.alternatives.front()) != Alternative::two_sided;
  Lines rule{rejection_rule(info, one_sided, tails.lower, tails.upper)};
  if (!request.alternative && info.pairs == Pairs::none && info.alternatives.size() == 3 &&
      !info.has_one_sided_form)
    rule.emplace_back("The alternatives two-sided, less and greater choose the tails.");
  if (request.alternative == Alternative::less && !tails.lower && !info.falls)
    rule.emplace_back("The statistic is that of the negated data.");
  report.paragraph(rule);
  report.fields({{"statistic", info.name}});
}

}  // namespace

Tails tails_of(const StatisticInfo& info, std::optional<Alternative> alternative, bool has_centre) {
  if (!alternative || !has_centre) return {};
  if (alternative == Alternative::two_sided) return {true, true};
  const bool lower = alternative == (info.falls ? Alternative::greater : Alternative::less);
  return {lower, !lower};
}

void begin_critical_values(Report& report, const StatisticInfo& info, const TableRequest& request,
                           Method method, const Options& options, Tails tails) {
  introduce_table(report, info, request, method, options, tails);
  report.begin_table(critical_value_table(info, request, method, tails));
}

void report_grid(Report& report, const StatisticInfo& info, const TableRequest& request,
                 Method method, const Options& options, Tails tails,
                 const std::vector<Json>& rows) {
  introduce_table(report, info, request, method, options, tails);
  const std::size_t levels = request.alphas.size();
  std::vector<Column> columns = design_columns(info, request);
  std::vector<Json> grid(rows.size() / levels);
  for (std::size_t i = 0; i < grid.size(); ++i) {
    for (const Column& column : columns)
      grid[i][column.key] = rows[i * levels].value(column.key, Json());
    if (report.for_people() && grid[i].contains("sizes"))
      grid[i]["sizes"] = short_sizes(grid[i]["sizes"]);
  }
  columns.front().width = 0;
  const auto add_column = [&](std::size_t level, const std::string& prefix,
                              const std::string& source) {
    const std::string key = prefix + alpha_text(request.alphas[level]);
    columns.push_back({key, key, Kind::digits});
    for (std::size_t i = 0; i < grid.size(); ++i)
      grid[i][key] =
          rows[i * levels + level].value(source + (report.for_people() ? "" : "_long"), Json());
    if (report.for_people()) align_decimals(grid, key);
  };
  const bool both = tails.lower && tails.upper;
  for (std::size_t level = 0; level < levels; ++level) {
    if (both) add_column(level, "lower ", "lower_printed");
    add_column(level, both ? "upper " : "", "printed");
  }
  for (std::size_t i = 0; i < grid.size(); ++i) grid[i]["method"] = rows[i * levels]["method"];
  columns.push_back({"method", method == Method::automatic ? "method" : "", Kind::text});

  // LaTeX does not break a table between pages, so it gets one for each.
  const std::size_t page = report.format == Format::latex ? 38 : grid.size();
  for (std::size_t first = 0; first < grid.size(); first += page) {
    const std::span own = std::span(grid).subspan(first, std::min(page, grid.size() - first));
    report.table({"rows", columns, true, true, true}, {own.begin(), own.end()});
  }
  const auto has_none = [](const Json& row) { return row.value("critical", Json()).is_null(); };
  if (std::ranges::any_of(rows, has_none)) report.paragraph({none_key});
}

void end_critical_values(Report& report, bool some_have_none) {
  report.end_table();
  if (some_have_none) report.paragraph({none_key});
}

}  // namespace exactrank::report
