#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

#include "cli/commands/commands.hpp"
#include "cli/commands/invocation.hpp"
#include "cli/commands/phrases.hpp"
#include "cli/page/page.hpp"
#include "cli/request.hpp"

namespace exactrank::cli {
namespace {

Table critical_value_table(const StatisticInfo& info, const TableRequest& request, Method method) {
  std::vector<Column> columns{{"treatments", "treatments"}, {"blocks", "blocks"}};
  if (!info.two_way()) {
    columns = {{"sizes", "sizes", Kind::text}};
    for (const Design& design : request.designs) {
      columns[0].width =
          std::max(columns[0].width, fmt::formatted_size("{}", fmt::join(design.sizes, ",")));
    }
  }
  if (!request.designs.front().ties.empty()) columns.push_back({"ties", ""});
  if (request.designs.front().zeros != 0) columns.push_back({"zeros", "zeros"});
  if (request.designs.front().one_sided) columns.push_back({"one_sided", ""});
  if (info.needs_peak) columns.push_back({"peak", "peak"});
  if (info.shape == Shape::replicated_blocks ||
      (info.shape == Shape::strata && request.designs.front().cells.empty()))
    columns.push_back({"replicates", "replicates"});
  columns.insert(columns.end(),
                 {{"alpha", "alpha", Kind::number, 6},
                  {"critical", fmt::format("critical {}", info.symbol), Kind::digits, 12,
                   "printed_long", "printed"},
                  {"p", method == Method::exact ? "attained level" : "level", Kind::probability, 9},
                  {"method", ""}});
  std::vector<schema::Evidence> evidence = schema::evidence_columns(method);
  std::stable_partition(evidence.begin(), evidence.end(),
                        [](const schema::Evidence& own) { return !own.heading.empty(); });
  for (const auto& [key, heading] : evidence)
    columns.push_back({std::string(key), std::string(heading), Kind::probability, 9});
  if (request.with_approximation && method == Method::exact) {
    columns.insert(columns.end(), {{"asymptotic_critical", "large-sample value"},
                                   {"asymptotic_level", "its true level", Kind::probability}});
  }
  return {"rows", columns, true};
}

void begin_report(Invocation& call, const StatisticInfo& info, const TableRequest& request,
                  Method method) {
  const Design& first = request.designs.front();
  const bool tied = !first.ties.empty() || !first.block_ties.empty();
  call.report().heading(fmt::format("{} critical values ({}{})", info.title,
                                    method_phrase(method, call.options()),
                                    tied ? ", given the ties" : ""));
  call.report().paragraph({rejection_rule(info, first.one_sided)});
  call.report().fields({{"statistic", info.name}});
  call.report().begin_table(critical_value_table(info, request, method));
}

}  // namespace

void table_command(const Arguments& arguments, Environment& environment) {
  const StatisticInfo info = describe(statistic_named(arguments.statistic));
  Invocation call(arguments, environment);
  const bool as_page = call.format() == Format::html;
  const TableRequest request{designs_from(arguments, info.statistic, environment),
                             rationals("--alpha", arguments.alpha.value_or("0.1,0.05,0.01")),
                             arguments.approximation || as_page};
  if (arguments.dry_run)
    return call.finish_with(plan_table(info.statistic, request, call.options()));

  // A page is made from the CSV, as the published ones are.
  std::ostringstream csv;
  const auto csv_report = make_report(Format::csv, csv);
  std::size_t rows = 0;
  bool any_without = false;
  std::vector<std::string> notes;
  table(
      info.statistic, request,
      [&](const TableRow& row) {
        if (as_page) {
          if (rows++ == 0) csv_report->begin_table(critical_value_table(info, request, row.method));
          return csv_report->row(json_of(row));
        }
        if (rows == 0) begin_report(call, info, request, row.method);
        call.report().row(json_of(row));
        any_without |= !row.critical;
        for (const std::string& note : row.notes) {
          if (std::ranges::count(notes, note) == 0) notes.push_back(note);
        }
        if (++rows % request.alphas.size() == 0) call.stream().flush();
      },
      call.options());

  if (as_page) {
    call.stream() << table_page(info, csv.str(), false).html;
  } else {
    call.report().end_table();
    if (any_without)
      call.report().paragraph({"none: even the largest value is more likely than alpha."});
  }
  call.notes(notes);
  call.finish();
}

}  // namespace exactrank::cli
