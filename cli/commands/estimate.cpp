#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/commands/data_report.hpp"
#include "cli/commands/phrases.hpp"
#include "cli/plot/plots.hpp"
#include "cli/request.hpp"

namespace exactrank::cli {

void estimate_command(const Arguments& arguments, Environment& environment) {
  Invocation call(arguments, environment);
  EstimateOptions options{call.options(),
                          one_rational("--alpha", arguments.alpha.value_or("0.05"))};
  if (arguments.contrast) options.contrast = rationals("--contrast", *arguments.contrast);
  if (arguments.digits) options.digits = whole_number("--digits", *arguments.digits);
  const Dataset data = dataset_from(arguments, false, environment);
  options.labels = data.labels;
  if (arguments.dry_run) return call.finish_with(plan_estimate(data.groups(), options));

  const Estimates result = estimate(data.groups(), options);
  if (call.wants_plot()) call.plot(estimate_plot(result));
  Json keys{{"alpha", to_double(options.alpha)},
            {"confidence", result.confidence},
            {"method", name_of(result.method)},
            {"effects", result.effects}};
  put_if(keys, "contrast", result.contrast);
  std::vector<std::string> lines{
      fmt::format("The intervals hold together with confidence {:.6g} ({}).", result.confidence,
                  name_of(result.method))};
  if (const auto& critical = result.critical) {
    keys["critical"] = with_tail({{"value", critical->value}}, *critical);
    lines.push_back(fmt::format("They use the Steel-Dwass value {}, of level {}.",
                                critical->printed, tail_phrase(*critical)));
  }
  std::vector<Json> rows;
  for (const auto& [a, b, estimate, low, high] : result.pairs) {
    rows.push_back({{"a", data.labels[a]},
                    {"b", data.labels[b]},
                    {"estimate", estimate},
                    {"low", low},
                    {"high", high},
                    {"confidence", result.confidence},
                    {"method", name_of(result.method)}});
  }
  if (result.contrast) {
    lines.push_back(
        fmt::format("Contrast {}: {}", *arguments.contrast, rounded_number(*result.contrast)));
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
