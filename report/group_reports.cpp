// The groups, and the estimates of their effects.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "report/phrases.hpp"
#include "report/prose.hpp"
#include "report/results.hpp"

namespace exactrank::report {

void report_groups(Report& report, const DataAccount& data, const std::vector<GroupSummary>& groups,
                   Level level, const std::vector<double>& effects,
                   const std::vector<Category>& categories) {
  const bool any_dropped = std::ranges::any_of(groups, &GroupSummary::dropped);
  Json labels;
  Json sizes;
  std::vector<Json> rows;
  for (const GroupSummary& group : groups) {
    labels.push_back(group.label);
    sizes.push_back(group.size);
    Json row = json_of(group);
    if (group.letters.empty()) row.erase("letters");
    const auto unreached = [level](double value) {
      return level == Level::events && std::isinf(value);
    };
    const auto text = [&](double value) {
      return unreached(value) ? "not reached" : rounded_number(value);
    };
    if (report.for_people()) {
      row["quartiles"] = unreached(group.lower_quartile)
                             ? "not reached"
                             : text(group.lower_quartile) + " to " + text(group.upper_quartile);
      if (unreached(group.median)) row["median"] = "not reached";
    }
    for (std::size_t c = 0; report.for_people() && c < categories.size(); ++c)
      row[std::to_string(c)] = count_and_share(group.counts[c], group.size);
    if (!effects.empty()) row["effect"] = effects[rows.size()];
    rows.push_back(std::move(row));
  }
  if (!data.description.empty()) report.paragraph(data.description);
  report.fields({{"read", data.description}, {"groups", labels}, {"sizes", sizes}});
  std::vector<Column> columns{
      {"label",
       level == Level::variable ? "variable"
       : data.two_way           ? "treatment"
                                : "group",
       Kind::text},
      {"size", groups.front().values > 0 ? "subjects" : "n"},
      {"dropped", any_dropped ? "dropped" : ""},
      {"events", "events"},
      {"median", level == Level::shares ? "" : "median"},
      {"quartiles", level == Level::shares ? "" : "quartiles"},
      {"mean", level == Level::mean || level == Level::variable ? "mean" : ""},
      {"mean_rank", level == Level::mean_rank ? "mean rank" : ""},
      {"effect", "effect"},
      {"letters", "letters", Kind::text}};
  if (groups.front().values > 0) columns.insert(columns.begin() + 2, {"values", "values"});
  for (std::size_t c = 0; c < categories.size(); ++c)
    columns.push_back({std::to_string(c), categories[c].name});
  report.table({"summaries", std::move(columns)}, rows);
}

void report_sentences(Report& report, const Sentences& sentences) {
  Lines lines{"For a paper:", "Methods: " + sentences.methods};
  if (!sentences.results.empty()) lines.push_back("Results: " + sentences.results);
  report.paragraph(lines);
  report.fields({{"sentence", sentences.joined()},
                 {"methods_sentence", sentences.methods},
                 {"results_sentence", sentences.results}});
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
  report_groups(report, data, result.groups, Level::mean_rank, result.effects);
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
  report_sentences(report, sentences_of(result, data));
  report.fields({{"notes", data.notes}});
}

}  // namespace exactrank::report
