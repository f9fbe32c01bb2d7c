// The groups, and the estimates of their effects.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <vector>

#include "report/phrases.hpp"
#include "report/results.hpp"

namespace exactrank::report {

void report_groups(Report& report, const DataAccount& data, const std::vector<GroupSummary>& groups,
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
  if (!data.description.empty()) report.paragraph(data.description);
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
}

void report_estimates(Report& report, const Estimates& result, const Rational& alpha,
                      const Lines& contrast, const DataAccount& data) {
  Json keys{{"alpha", to_double(alpha)}};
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
    lines.push_back(
        fmt::format("Contrast {}: {}", fmt::join(contrast, ","), rounded_number(*result.contrast)));
    if (report.format == Format::csv)
      rows.push_back({{"a", "contrast"}, {"estimate", *result.contrast}});
  }

  report.heading("Effects and simultaneous intervals");
  report_groups(report, data, result.groups, true, result.effects);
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
  report.fields({{"notes", data.notes}});
}

}  // namespace exactrank::report
