// The command `describe`: each of a file's variables by group, with the test that fits it.
#include <string>
#include <utility>
#include <vector>

#include "api/arrange.hpp"
#include "report/characteristics.hpp"
#include "report/prose.hpp"
#include "schema/records.hpp"

namespace exactrank::api {
namespace {

schema::Node variable_record(const report::DescribedVariable& variable) {
  schema::Fields fields;
  fields.add("name", variable.name).add("statistic", describe(variable.result.statistic).name);
  return fields.add("reason", report::reason_for_test(variable))
      .add("test", schema::record_of(variable.result))
      .done();
}

}  // namespace

void describe_command(Call& call) {
  if (!call.has("group")) throw Fault("describe needs {group}, to name the column of groups");
  io::Characteristics found =
      io::read_characteristics(call.load("file"), call.settings.reading,
                               call.get("variables").texts, call.get("categorical").texts);
  call.add_notes(found.notes);
  std::vector<report::DescribedVariable> variables;
  for (auto& [name, kind, data] : found.all) {
    arrange(call, data, false);
    const Statistic statistic = kind != io::Characteristic::Kind::measured ? Statistic::fisher
                                : data.study.group.names.size() == 2       ? Statistic::mann_whitney
                                                                     : Statistic::kruskal_wallis;
    if (data.study.group.names.size() < 2)
      throw Fault("{group} must name a column with at least two groups");
    data.study.graded = true;  // The table has no use for a shift.
    call.add_notes(data.notes);
    try {
      variables.push_back({name, kind, test(statistic, data.study, call.settings)});
      report::take_names(variables.back().result, data);
    } catch (const InvalidInput& fault) {
      call.add_notes(std::vector{"Left out " + name + ": " + fault.what() + "."});
    }
  }
  if (variables.empty()) throw Fault("no variable has values in every group");
  const report::FirstTable table(variables);
  schema::Fields fields;
  fields.add("variables", schema::list_of(variables, variable_record));
  fields.add("headings", table.headings).add("rows", table.rows).add("footnotes", table.footnotes);
  schema::Node record = fields.add("notes", call.reply.notes).done();
  for (report::Report* out : call.reports()) {
    report::report_first_table(*out, variables, {.description = {found.description}});
    out->fields(report::json_of(record));
  }
  if (call.front.takes_results) call.reply.result = std::move(record);
}

}  // namespace exactrank::api
