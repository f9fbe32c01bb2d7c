#include <fmt/format.h>

#include <string>

#include "cli/commands/commands.hpp"
#include "cli/commands/invocation.hpp"
#include "cli/commands/phrases.hpp"
#include "cli/plot/plots.hpp"
#include "cli/request.hpp"

namespace exactrank::cli {

void dist_command(const Arguments& arguments, Environment& environment) {
  const StatisticInfo info = describe(statistic_named(arguments.statistic));
  Invocation call(arguments, environment);
  const Design design = designs_from(arguments, info.statistic, environment).front();
  const Rational alpha = one_rational("--alpha", arguments.alpha.value_or("0.05"));
  check_alpha(alpha);
  if (arguments.dry_run)
    return call.finish_with(plan_distribution(info.statistic, design, call.options()));

  const Distribution null = distribution(info.statistic, design, call.options());
  if (call.wants_plot())
    call.plot(distribution_plot({info, design, &null, alpha, null.critical(alpha)}));
  const Moments moments = null.moments();
  const std::string total = null.total().str();
  const bool exact = null.method() == Method::exact;

  Report& report = call.report();
  report.heading(fmt::format("{} null distribution: {}", info.title, design_phrase(design)));
  report.paragraph(
      {exact ? fmt::format("Exact counts of {} allocations.", total)
             : fmt::format("Counts of {} monte-carlo draws, seed {}.", total, call.options().seed),
       fmt::format("{} values, with mean {} and variance {}.", null.size(),
                   rounded_number(moments.mean), rounded_number(moments.variance))});
  report.fields({{"statistic", info.name}});
  report.fields(json_of(design));
  report.fields({{"total", total},
                 {"method", name_of(null.method())},
                 {"mean", moments.mean},
                 {"variance", moments.variance}});
  if (!exact) report.fields({{"draws", call.options().draws}, {"seed", call.options().seed}});
  report.begin_table({"rows",
                      {{"value", std::string(info.symbol), Kind::digits, 12, "", "rounded"},
                       {"count", "count", Kind::digits, total.size()},
                       {"tail_count", ""},
                       {"p", "P(at least this)", Kind::probability},
                       {"log10_p", ""}},
                      true});
  const bool for_people = call.format() != Format::json && call.format() != Format::csv;
  for (std::size_t i = 0; i < null.size(); ++i) {
    const Tail tail = null.tail(i);
    const double value = null.value(i).to_double();
    Json row{{"value", value},
             {"count", null.count(i).str()},
             {"tail_count", null.tail_count(i).str()},
             {"p", tail.p},
             {"log10_p", tail.log10_p}};
    if (for_people) row["rounded"] = fmt::format("{:.10g}", value);
    report.row(row);
  }
  report.end_table();
  call.notes(null.notes());
  call.finish();
}

}  // namespace exactrank::cli
