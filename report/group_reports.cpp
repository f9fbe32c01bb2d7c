// The groups, and the estimates of their effects.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <vector>

#include "report/phrases.hpp"
#include "report/prose.hpp"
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
    if (report.for_people())
      row["quartiles"] =
          rounded_number(group.lower_quartile) + " to " + rounded_number(group.upper_quartile);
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
                 {"quartiles", "quartiles"},
                 {"mean", with_ranks ? "" : "mean"},
                 {"mean_rank", with_ranks ? "mean rank" : ""},
                 {"effect", "effect"},
                 {"letters", "letters", Kind::text}}},
               rows);
}

void report_sentence(Report& report, const std::string& sentence) {
  report.paragraph({"For a paper:", sentence});
  report.fields({{"sentence", sentence}});
}

void report_estimates(Report& report, const Estimates& result, const Rational& alpha,
                      const Lines& contrast, const DataAccount& data) {
  Json keys{{"alpha", to_double(alpha)}};
  keys.update(json_of(result));
  std::vector<Json> rows = take(keys, "pairs");
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].update(Json{{"confidence", keys["confidence"]}, {"method", keys["method"]}});
    if (report.for_people())
      rows[i]["range"] = range_phrase(result.pairs[i].low, result.pairs[i].high);
  }
  for (const char* key : {"groups", "notes"}) keys.erase(key);  // these have their own places
  for (const char* key : {"contrast", "critical"}) {
    if (keys[key].is_null()) keys.erase(key);
  }
  Lines lines{coverage_phrase({result.confidence, result.method})};
  if (const auto& critical = result.critical; critical && report.details) {
    lines.push_back(fmt::format("They use the Steel-Dwass value {}, of level {}.",
                                critical->printed, tail_phrase(*critical, true)));
  }
  if (result.contrast) {
    lines.push_back(
        fmt::format("Contrast {}: {}", fmt::join(contrast, ","), rounded_number(*result.contrast)));
    if (report.format == Format::csv)
      rows.push_back({{"a", "contrast"}, {"estimate", *result.contrast}});
  }

  report.heading("Effects and simultaneous intervals");
  report.paragraph(finding_of(result));
  report_groups(report, data, result.groups, true, result.effects);
  report.fields(keys);
  report.table({"pairs",
                {{"a", "a", Kind::text},
                 {"b", "b", Kind::text},
                 {"estimate", "b - a"},
                 {"range", "interval"},
                 {"low", ""},
                 {"high", ""},
                 {"confidence", ""},
                 {"method", ""}},
                true},
               rows);
  report.paragraph(lines);
  report_sentence(report, sentence_of(result, data));
  report.fields({{"notes", data.notes}});
}

}  // namespace exactrank::report
