#include <fmt/format.h>

#include <string>
#include <vector>

#include "cli/commands/commands.hpp"
#include "cli/commands/data_report.hpp"
#include "cli/commands/data_request.hpp"
#include "cli/commands/phrases.hpp"
#include "cli/plot/plots.hpp"
#include "cli/request.hpp"

namespace exactrank::cli {

void estimate_command(const Arguments& arguments, Environment& environment) {
  Invocation call(arguments, environment);
  EstimateOptions options = call.options().for_estimate();
  const Dataset data =
      dataset_from(arguments, {.name = "estimate", .needs_values = true}, environment);
  options.labels = data.labels;
  if (arguments.dry_run) return call.finish_with(plan_estimate(data.groups(), options));

  const Estimates result = estimate(data.groups(), options);
  if (call.wants_plot()) call.plot(estimate_plot(result));
  Json keys{{"alpha", to_double(options.alpha)}};
  keys.update(json_of(result));
  std::vector<Json> rows = take(keys, "pairs");
  for (Json& row : rows)
    row.update(Json{{"confidence", keys["confidence"]}, {"method", keys["method"]}});
  for (const char* key : {"groups", "notes"}) keys.erase(key);  // these have their own places
  for (const char* key : {"contrast", "critical"}) {
    if (keys[key].is_null()) keys.erase(key);
  }
  std::vector<std::string> lines{
      fmt::format("The intervals hold together with confidence {:.6g} ({}).", result.confidence,
                  name_of(result.method))};
  if (const auto& critical = result.critical) {
    lines.push_back(fmt::format("They use the Steel-Dwass value {}, of level {}.",
                                critical->printed, tail_phrase(*critical)));
  }
  if (result.contrast) {
    lines.push_back(fmt::format("Contrast {}: {}", *arguments.options.at("contrast"),
                                rounded_number(*result.contrast)));
    if (call.format() == Format::csv)
      rows.push_back({{"a", "contrast"}, {"estimate", *result.contrast}});
  }

  Report& report = call.report();
  report.heading("Effects and simultaneous intervals");
  report_data(call, data, result.groups, true, result.effects);
  report.fields(keys);
  report.table({"pairs",
                {{"a", "a", Kind::text},
                 {"b", "b", Kind::text},
                 {"estimate", "b - a"},
                 {"low", "from"},
                 {"high", "to"},
                 {"confidence", ""},
                 {"method", ""}},
                true},
               rows);
  report.paragraph(lines);
  finish_with_notes(call, data, result.notes);
}

}  // namespace exactrank::cli
