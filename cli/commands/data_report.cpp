#include "cli/commands/data_report.hpp"

#include <algorithm>

namespace exactrank::cli {

void report_data(Invocation& call, const Dataset& data, const std::vector<GroupSummary>& groups,
                 bool with_ranks, const std::vector<double>& effects) {
  const bool any_dropped = std::ranges::any_of(groups, &GroupSummary::dropped);
  Json labels;
  Json sizes;
  std::vector<Json> rows;
  for (const GroupSummary& group : groups) {
    labels.push_back(group.label);
    sizes.push_back(group.size);
    Json row = json_of(group);
    if (group.letters.empty()) row.erase("letters");
    if (!effects.empty()) row["effect"] = effects[rows.size()];
    rows.push_back(std::move(row));
  }
  Report& report = call.report();
  report.paragraph(data.description);
  report.fields({{"read", data.description}, {"groups", labels}, {"sizes", sizes}});
  report.table({"summaries",
                {{"label", data.two_way ? "treatment" : "group", Kind::text},
                 {"size", "n"},
                 {"dropped", any_dropped ? "dropped" : ""},
                 {"median", "median"},
                 {"mean", with_ranks ? "" : "mean"},
                 {"mean_rank", with_ranks ? "mean rank" : ""},
                 {"effect", "effect"},
                 {"letters", "letters", Kind::text}}},
               rows);
  if (call.format() == Format::csv) call.notes(data.description);
}

void finish_with_notes(Invocation& call, const Dataset& data,
                       const std::vector<std::string>& notes) {
  std::vector<std::string> all = data.notes;
  all.insert(all.end(), notes.begin(), notes.end());
  call.report().fields({{"notes", all}});
  call.finish();
  call.notes(all);
}

}  // namespace exactrank::cli
