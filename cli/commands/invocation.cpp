#include "cli/commands/invocation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <system_error>

#include "cli/input/cells/unicode.hpp"
#include "cli/request.hpp"

namespace exactrank::cli {

Invocation::Invocation(const Arguments& arguments, Environment& environment)
    : environment_(&environment),
      options_(settings_from(arguments, environment)),
      format_(format_from(arguments)),
      progress_(options_, environment),
      output_(arguments.output, environment),
      report_(make_report(format_, output_.stream())) {
  const auto same_file = [](const Argument& a, const Argument& b) {
    std::error_code absent;
    return a && b && *a != "-" && (a == b || std::filesystem::equivalent(*a, *b, absent));
  };
  if (same_file(arguments.output, arguments.file) ||
      same_file(arguments.output, arguments.layout) ||
      same_file(arguments.output, arguments.samples) ||
      same_file(arguments.output, arguments.plot)) {
    throw InvalidInput(fmt::format("--output would overwrite '{}', which this command also uses",
                                   *arguments.output));
  }
  if (!arguments.plot) return;
  if (!folded(*arguments.plot).ends_with(".svg")) {
    throw InvalidInput(fmt::format("--plot writes SVG, so its file must end in .svg, but is '{}'",
                                   *arguments.plot));
  }
  plot_.emplace(arguments.plot, environment);
}

Report& Invocation::report() {
  progress_.clear();
  return *report_;
}

std::ostream& Invocation::stream() {
  progress_.clear();
  return output_.stream();
}

void Invocation::notes(const std::vector<std::string>& notes) {
  stream().flush();
  print_notes(notes, *environment_);
}

void Invocation::finish() {
  report().finish();
  if (plot_) plot_->commit();
  output_.commit();
}

void Invocation::finish_with(const Plan& plan) {
  const Json row{{"method", name_of(plan.method)},
                 {"algorithm", plan.algorithm},
                 {"operations", std::round(plan.operations)},
                 {"seconds", plan.seconds},
                 {"bytes", std::round(plan.bytes)}};
  const bool large = plan.bytes >= 0x1p30;
  report().paragraph({fmt::format("Method:           {}", name_of(plan.method)),
                      "Algorithm:        " + plan.algorithm,
                      fmt::format("Estimated time:   {} ({:.2g} operations)",
                                  readable_duration(plan.seconds), plan.operations),
                      fmt::format("Estimated memory: {:.1f} {}",
                                  plan.bytes / (large ? 0x1p30 : 0x1p20), large ? "GiB" : "MiB")});
  report().fields(row);
  report().table({"",
                  {{"method", ""},
                   {"algorithm", "", Kind::text},
                   {"operations", ""},
                   {"seconds", ""},
                   {"bytes", ""}},
                  true},
                 {row});
  plot_.reset();
  finish();
}

}  // namespace exactrank::cli
