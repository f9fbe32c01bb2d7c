#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "cli/commands/commands.hpp"
#include "cli/commands/invocation.hpp"
#include "cli/commands/phrases.hpp"
#include "cli/request.hpp"

namespace exactrank::cli {
namespace {

/// Half a unit in the last place of a decimal as typed; 0 for a fraction.
Rational rounding_margin(std::string typed) {
  if (typed.find('/') != std::string::npos) return 0;
  const std::size_t end = std::min(typed.size(), typed.find_first_of("eE"));
  const std::size_t last = typed.find_last_of("0123456789", end);
  for (std::size_t i = 0; i < end; ++i) {
    if (typed[i] >= '0' && typed[i] <= '9') typed[i] = i == last ? '1' : '0';
  }
  return abs(one_rational("--at", typed)) / 2;
}

}  // namespace

void pvalue_command(const Arguments& arguments, Environment& environment) {
  const StatisticInfo info = describe(statistic_named(arguments.statistic));
  Invocation call(arguments, environment);
  const Design design = designs_from(arguments, info.statistic, environment).front();
  if (!arguments.at) throw InvalidInput("pvalue needs the value of the statistic, as in --at 5.6");
  const std::string& typed = *arguments.at;
  const Rational x = one_rational("--at", typed);
  if (arguments.dry_run)
    return call.finish_with(plan_pvalue(info.statistic, design, x, call.options()));

  const PValue result = pvalue(info.statistic, design, x, call.options(), rounding_margin(typed));
  std::vector<std::string> notes = result.notes;
  Json row{{"at", to_double(x)}};
  row.update(json_of(result));
  row.erase("note");
  if (const auto& below = result.just_below) {
    row["just_below"] = json_of(PValue{*below, below->value});
    notes.push_back(
        fmt::format("The attainable value {:.10g} rounds to {} too. If that is yours, p = {}.",
                    below->value, typed, tail_phrase(*below)));
  }
  std::vector<std::string> lines{
      fmt::format("P({} >= {}) {}", info.symbol, typed, equals_tail(result))};
  if (result.value && *result.value != to_double(x)) {
    lines.push_back(
        fmt::format("The smallest attainable value from there on is {:.10g}.", *result.value));
  }

  Report& report = call.report();
  report.heading(fmt::format("{}: {}", info.title, design_phrase(design)));
  report.paragraph(lines);
  report.fields({{"statistic", info.name}});
  report.fields(json_of(design));
  report.fields(row);
  report.fields({{"notes", notes}});
  const bool tabular = call.format() != Format::text;
  report.table({"",
                with_tail_columns(
                    {{"at", "at"}, {"value", "attainable value"}, {"p", "p", Kind::probability}}),
                true, tabular},
               {row});
  call.notes(notes);
  call.finish();
}

}  // namespace exactrank::cli
