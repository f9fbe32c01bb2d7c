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

}  // namespace exactrank::report
