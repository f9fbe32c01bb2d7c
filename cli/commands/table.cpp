#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/commands/invocation.hpp"
#include "cli/commands/phrases.hpp"
#include "cli/page/page.hpp"
#include "cli/request.hpp"

namespace exactrank::cli {
namespace {

Json row_json(const TableRow& row) {
  Json keys = design_json(row.design);
  keys["alpha"] = to_double(row.alpha);
  if (row.critical) {
    keys.update(Json{{"critical", row.critical->value},
                     {"printed", row.critical->printed},
                     {"printed_long", row.critical->printed_long}});
    keys = with_tail(std::move(keys), *row.critical);
  } else {
    keys.update(Json{{"critical", nullptr},
                     {"p", nullptr},
                     {"log10_p", nullptr},
                     {"method", name_of(row.method)}});
  }
  if (row.approximation) {
    keys["asymptotic_critical"] = row.approximation->critical;
    keys["asymptotic_level"] = row.approximation->level;
  }
  return keys;
}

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
  if (info.needs_peak) columns.push_back({"peak", "peak"});
  if (info.shape == Shape::replicated_blocks) columns.push_back({"replicates", "replicates"});
  columns.insert(columns.end(),
                 {{"alpha", "alpha", Kind::number, 6},
                  {"critical", fmt::format("critical {}", info.symbol), Kind::digits, 12,
                   "printed_long", "printed"},
                  {"p", method == Method::exact ? "attained level" : "level", Kind::probability, 9},
                  {"method", ""}});
  if (method == Method::exact) columns.insert(columns.end(), {{"tail_count", ""}, {"total", ""}});
  if (method == Method::monte_carlo) {
    columns.insert(columns.end(), {{"p_low", "99% from", Kind::probability, 9},
                                   {"p_high", "to", Kind::probability, 9},
                                   {"draws", ""},
                                   {"seed", ""}});
  }
  if (request.with_approximation && method == Method::exact) {
    columns.insert(columns.end(), {{"asymptotic_critical", "large-sample value"},
                                   {"asymptotic_level", "its true level", Kind::probability}});
  }
  return {"rows", columns, true};
}

void begin_report(Invocation& call, const StatisticInfo& info, const TableRequest& request,
                  Method method) {
  const Design& first = request.designs.front();
  std::string method_words(name_of(method));
  if (method == Method::monte_carlo)
    method_words += fmt::format(", {} draws, seed {}", call.options().draws, call.options().seed);
  const bool tied = !first.ties.empty() || !first.block_ties.empty();
  call.report().heading(fmt::format("{} critical values ({}{})", info.title, method_words,
                                    tied ? ", given the ties" : ""));
  call.report().paragraph({rejection_rule(info)});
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
  table(
      info.statistic, request,
      [&](const TableRow& row) {
        if (as_page) {
          if (rows++ == 0) csv_report->begin_table(critical_value_table(info, request, row.method));
          return csv_report->row(row_json(row));
        }
        if (rows == 0) begin_report(call, info, request, row.method);
        call.report().row(row_json(row));
        any_without |= !row.critical;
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
  call.finish();
}

}  // namespace exactrank::cli
