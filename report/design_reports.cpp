// The reports that need no data: tables, distributions, tails, plans, and the list of statistics.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "report/phrases.hpp"
#include "report/results.hpp"

namespace exactrank::report {
namespace {

Table critical_value_table(const StatisticInfo& info, const TableRequest& request, Method method,
                           Tails tails) {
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

}  // namespace

void report_statistics(Report& report) {
  std::vector<Json> rows;
  for (const StatisticInfo& info : statistics()) {
    rows.push_back({{"name", info.name},
                    {"design", describe(info.shape).name},
                    {"purpose", info.purpose},
                    {"title", info.title},
                    {"alias", info.alias.empty() ? Json() : Json(info.alias)}});
  }
  report.table({"rows",
                {{"name", "statistic", Kind::text},
                 {"design", "design", Kind::text},
                 {"purpose", "question", Kind::text},
                 {"title", "", Kind::text},
                 {"alias", "", Kind::text}},
                true},
               rows);
}

void report_plan(Report& report, const Plan& plan) {
  const Json row{{"method", name_of(plan.method)},
                 {"algorithm", plan.algorithm},
                 {"operations", std::round(plan.operations)},
                 {"seconds", plan.seconds},
                 {"bytes", std::round(plan.bytes)}};
  const bool large = plan.bytes >= 0x1p30;
  report.paragraph({fmt::format("Method:           {}", name_of(plan.method)),
                    "Algorithm:        " + plan.algorithm,
                    fmt::format("Estimated time:   {} ({:.2g} operations)",
                                duration_phrase(plan.seconds), plan.operations),
                    fmt::format("Estimated memory: {:.1f} {}",
                                plan.bytes / (large ? 0x1p30 : 0x1p20), large ? "GiB" : "MiB")});
  report.fields(row);
  report.table({"",
                {{"method", ""},
                 {"algorithm", "", Kind::text},
                 {"operations", ""},
                 {"seconds", ""},
                 {"bytes", ""}},
                true},
               {row});
}

void report_distribution(Report& report, const StatisticInfo& info, const Design& design,
                         const Distribution& null, const Options& options) {
  const Moments moments = null.moments();
  const std::string total = null.total().str();
  const bool exact = null.method() == Method::exact;

  report.heading(fmt::format("{} null distribution: {}", info.title, design_phrase(info, design)));
  report.paragraph(
      {exact ? fmt::format("Exact counts of {} allocations.", total)
             : fmt::format("Counts of {} monte-carlo draws, seed {}.", total, options.seed),
       fmt::format("{}, with mean {} and variance {}.", schema::counted(null.size(), "value"),
                   rounded_number(moments.mean), rounded_number(moments.variance))});
  report.fields({{"statistic", info.name}});
  report.fields(json_of(design));
  report.fields({{"total", total},
                 {"method", name_of(null.method())},
                 {"mean", moments.mean},
                 {"variance", moments.variance}});
  if (!exact)
    report.fields({{"draws", options.draws.value_or(default_draws)}, {"seed", options.seed}});
  report.begin_table({"rows",
                      {{"value", std::string(info.symbol), Kind::digits, 12, "", "rounded"},
                       {"count", "count", Kind::digits, total.size()},
                       {"tail_count", ""},
                       {"p", "P(at least this)", Kind::probability},
                       {"log10_p", ""}},
                      true});
  for (std::size_t i = 0; i < null.size(); ++i) {
    const Tail tail = null.tail(i);
    const double value = null.value(i).to_double();
    Json row{{"value", value},
             {"count", null.count(i).str()},
             {"tail_count", null.tail_count(i).str()},
             {"p", tail.p},
             {"log10_p", tail.log10_p}};
    if (report.for_people()) row["rounded"] = fmt::format("{:.10g}", value);
    report.row(row);
  }
  report.end_table();
}

Lines report_pvalue(Report& report, const StatisticInfo& info, const Design& design,
                    const TailQuestion& asked, const PValue& result) {
  const auto& [typed, x, alternative, centre] = asked;
  // Short counts are easy to read.
  const bool details =
      report.details || (result.method == Method::exact && result.total < 1'000'000'000);
  Lines notes = result.notes;
  Json row{{"at", to_double(x)}};
  row.update(json_of(result));
  row.erase("note");
  if (const auto& below = result.just_below) {
    row["just_below"] = json_of(PValue{*below, below->value});
    notes.push_back(
        fmt::format("The attainable value {:.10g} rounds to {} too. If that is yours, p = {}.",
                    below->value, typed, tail_phrase(*below, details)));
  }
  const Tails tails = tails_of(info, alternative, centre.has_value());
  std::string event = fmt::format("{} {} {}", info.symbol, tails.lower ? "<=" : ">=", typed);
  if (tails.lower && tails.upper) {
    const std::string mirror = fmt::format("{:.10g}", to_double(2 * *centre - x));
    event = fmt::format("{0} <= {1} or {0} >= {2}", info.symbol, x < *centre ? typed : mirror,
                        x < *centre ? mirror : typed);
  }
  Lines lines{fmt::format("P({}) {}", event, equals_tail(result, details))};
  if (result.value && *result.value != to_double(x))
    lines.push_back(
        fmt::format("The nearest attainable value in that tail is {:.10g}.", *result.value));
  if (alternative) row["alternative"] = name_of(*alternative);

  report.heading(fmt::format("{}: {}", info.title, design_phrase(info, design)));
  report.paragraph(lines);
  report.fields({{"statistic", info.name}});
  report.fields(json_of(design));
  report.fields(row);
  report.fields({{"notes", notes}});
  const bool tabular = report.format != Format::text && report.format != Format::html;
  report.table({"",
                with_tail_columns(
                    {{"at", "at"}, {"value", "attainable value"}, {"p", "p", Kind::probability}}),
                true, tabular},
               {row});
  return notes;
}

Tails tails_of(const StatisticInfo& info, std::optional<Alternative> alternative, bool has_centre) {
  if (!alternative || !has_centre) return {};
  if (alternative == Alternative::two_sided) return {true, true};
  const bool lower = alternative == (info.falls ? Alternative::greater : Alternative::less);
  return {lower, !lower};
}

void begin_critical_values(Report& report, const StatisticInfo& info, const TableRequest& request,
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
  report.begin_table(critical_value_table(info, request, method, tails));
}

void end_critical_values(Report& report, bool some_have_none) {
  report.end_table();
  if (some_have_none)
    report.paragraph({"none: even the most extreme value is more likely than alpha."});
}

}  // namespace exactrank::report
