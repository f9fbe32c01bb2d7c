// The command that plans a study.
#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "api/arrange.hpp"
#include "report/power_report.hpp"
#include "schema/records.hpp"

namespace exactrank::api {
namespace {

std::vector<double> doubles_in(const schema::Argument& argument) {
  std::vector<double> numbers;
  for (const Rational& number : argument.numbers()) numbers.push_back(to_double(number));
  return numbers;
}

/// Also fills in the groups' labels, and what was read.
Scenario scenario_of(Call& call, const StatisticInfo& info, io::Dataset& pilot) {
  Scenario scenario{doubles_in(call.get("shifts")), doubles_in(call.get("spreads")),
                    population_named(call.get("distribution", {"normal"}).text()),
                    doubles_in(call.get("hazards"))};
  const schema::Argument categories = call.get("categories");
  for (const std::string& row : categories.texts)
    scenario.categories.push_back(doubles_in({categories.name, schema::split_list(row)}));
  if (call.has("correlation")) scenario.correlation = to_double(call.get("correlation").number());
  if (!call.has("pilot") && call.request.study.rows() == 0) {
    for (const schema::Option& option : schema::options_of("power")) {
      if ((option.section == schema::Section::file || option.section == schema::Section::data) &&
          call.has(std::string(option.name)))
        throw Fault("{} says how to read the file that {pilot} names",
                    schema::Mention{std::string(option.name)});
    }
    return scenario;
  }
  if (call.has("pilot")) call.request.options["file"] = call.get("pilot");
  pilot = dataset_for(call, info);
  if (pilot.study.has(Role::event)) throw Fault("a pilot may have no censored times");
  pilot.study = by_subject(pilot.study, info.needs_values).study;
  write_out_counts(pilot.study);
  scenario.pilot = pilot.study.cells();
  return scenario;
}

Design planned_design(Call& call, const StatisticInfo& info, const Scenario& scenario) {
  if (!call.has("target")) {
    if (call.has("ratio")) throw Fault("{ratio} goes with {target}");
    if (!call.has("sizes") && !call.has("blocks") && !call.has("cells") && !call.has("layout") &&
        !call.has("layout_file"))
      throw Fault("give {}, or a {target} to find the size",
                  schema::Mention{has_blocks(call, info) ? "blocks" : "sizes"});
    const std::size_t groups = std::max(
        {scenario.shifts.size(), scenario.spreads.size(), scenario.hazards.size(),
         scenario.categories.size(),
         scenario.pilot.cells.empty() ? 0 : scenario.pilot.cells.front().size(), std::size_t{2}});
    if (call.has("blocks") && !call.has("sizes"))
      call.request.options.try_emplace("treatments",
                                       schema::Argument{"treatments", {std::to_string(groups)}});
    return designs_of(call, info).at(0);
  }
  for (const char* option : {"sizes", "blocks", "cells", "layout", "layout_file"}) {
    if (call.has(option))
      throw Fault(
          "{target} takes the place of {sizes} or {blocks}; for unequal groups give {ratio}");
  }
  if (call.has("ratio") && (has_blocks(call, info) || call.has("treatments")))
    throw Fault("{ratio} is for independent groups");
  Design design = Design::one_way(call.get("ratio").integers());
  if (!call.has("ratio") &&
      (has_blocks(call, info) || call.has("treatments") || scenario.pilot.cells.size() > 1))
    design = Design::two_way(call.get("treatments", {"0"}).integer(), 0,
                             call.get("replicates", {"1"}).integer());
  design.peak = call.get("peak", {"0"}).integer();
  design.variance = call.settings.variance;
  return design;
}

}  // namespace

void power_command(Call& call) {
  const StatisticInfo info = call.statistic();
  io::Dataset pilot;
  const Scenario scenario = scenario_of(call, info, pilot);
  const Design design = planned_design(call, info, scenario);
  const schema::Settings& settings = call.settings;
  PowerOptions options{settings, settings.alpha, settings.alternative, settings.adjust};
  if (call.has("target")) options.target = to_double(call.get("target").number());
  options.curve = call.wants_drawing("plot") || call.is_on("curve");
  if (call.is_on("dry_run"))
    return call.report_plan(plan_power(info.statistic, design, scenario, options));

  Power result = power(info.statistic, design, scenario, options);
  call.add_notes(pilot.notes);
  call.add_notes(result.notes);
  result.notes = call.reply.notes;
  call.answer(result);
  call.add_to_answer("sentence", report::sentence_of(result, scenario));
  call.add_drawing("plot", [&] { return report::power_plot(result, scenario); });
  for (report::Report* out : call.reports())
    report::report_power(*out, result, scenario, pilot.study.group.names,
                         {pilot.study.has(Role::block), pilot.description, call.reply.notes});
}

}  // namespace exactrank::api
