#include "report/power_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "report/families/family.hpp"
#include "report/phrases.hpp"
#include "report/prose.hpp"
#include "schema/message.hpp"

namespace exactrank::report {
namespace {

/// A power is never rounded up, so that one short of a target does not seem to reach it.
std::string power_text(const PowerPoint& point, double power) {
  const int places = point.method == Method::numerical ? 4 : 3;
  const double unit = std::pow(10, places);
  return fmt::format("{:.{}f}", std::floor(power * unit + 1e-7) / unit, places);
}

/// Whether the attained level is known to fewer than three digits.
bool is_rough(const PowerPoint& point) { return point.size_error > point.size / 1000; }

std::string size_text(const PowerPoint& point) {
  return fmt::format("{:.{}g}", point.size, is_rough(point) ? 2 : 3);
}

std::string test_phrase(const StatisticInfo& info, const Power& result) {
  const bool has_sides = info.alternatives.size() > 1 &&
                         (info.pairs != Pairs::none || result.superiority.size() <= 1 ||
                          info.alternatives.front() != Alternative::two_sided);
  return fmt::format("{}{}",
                     result.alternative != Alternative::two_sided ? "one-sided "
                     : has_sides                                  ? "two-sided "
                                                                  : "",
                     name_in_sentence(info));
}

std::string superiority_phrase(const StatisticInfo& info, const Power& result) {
  if (result.superiority.empty()) return {};
  Lines each;
  for (const double chance : result.superiority)
    each.push_back(chance > 0.99   ? "over 0.99"
                   : chance < 0.01 ? "under 0.01"
                                   : fmt::format("{:.2f}", chance));
  return family_of(info).superiority(each);
}

Lines detail_lines(const StatisticInfo& info, const Power& result, const Scenario& scenario) {
  Lines lines{
      fmt::format("Power: {} ({})", power_text(result, result.power),
                  result.method != Method::numerical
                      ? fmt::format("monte-carlo; within {:.2g} with 99% confidence", result.error)
                  : result.error == 0 ? "numerical"
                                      : fmt::format("numerical, error under 1e{}",
                                                    std::floor(std::log10(result.error)) + 1)),
      fmt::format("Attained level: {}{}, at alpha = {}", size_text(result),
                  is_rough(result) ? fmt::format(" (within {:.1g})", result.size_error) : "",
                  alpha_text(result.alpha))};
  if (const std::string words = superiority_phrase(info, result); !words.empty())
    lines.push_back(fmt::format("Probability of superiority: {}.", words));
  if (!result.normal_theory_power) return lines;
  lines.push_back(fmt::format(
      "For comparison, the {} test has the power {:.3f} on normal data with the same {}{}.",
      result.superiority.size() == 1 ? "t" : "F", *result.normal_theory_power,
      scenario.shifts.empty() || !scenario.spreads.empty() ? "superiority" : "shifts",
      result.normal_theory_design
          ? ", and would need " + size_phrase(info, *result.normal_theory_design)
          : ""));
  return lines;
}

void report_points(Report& report, const std::string& key, const std::vector<PowerPoint>& points,
                   const StatisticInfo& info) {
  if (points.empty()) return;
  const bool one_way = points.front().design.as<Design::OneWay>() != nullptr;
  std::vector<Json> rows;
  for (const PowerPoint& point : points) {
    Json& row = rows.emplace_back(json_of(point));
    if (!report.for_people()) continue;
    row["design"] = one_way ? fmt::format("{}", fmt::join(point.design.sizes(), ","))
                            : std::to_string(point.design.blocks);
    row.update({{"power", power_text(point, point.power)}, {"size", size_text(point)}});
  }
  const std::string unit = one_way ? "sizes" : fmt::format("{}s", info.shape_for(true).unit);
  report.table({key,
                {{"design", unit, Kind::text},
                 {"power", "power", Kind::digits},
                 {"size", "attained level", Kind::digits}}},
               rows);
}

}  // namespace

std::string size_phrase(const StatisticInfo& info, const Design& design) {
  if (design.as<Design::OneWay>() == nullptr) return design_phrase(info, design);
  const std::vector<int> sizes = design.sizes();
  return std::ranges::count(sizes, sizes.front()) == std::ssize(sizes)
             ? fmt::format("{} in each of {} groups", sizes.front(), sizes.size())
             : "groups of " + numbers_phrase({sizes.begin(), sizes.end()}, "{:.0f}");
}

std::string effect_phrase(const Power& result, const Scenario& scenario) {
  if (scenario.correlation)
    return fmt::format("a correlation of {:.4g} between normal variables", *scenario.correlation);
  if (!scenario.pilot.cells.empty()) return "the effect seen in the pilot data";
  if (!scenario.hazards.empty())
    return "hazards in the ratio " + fmt::format("{:.4g}", fmt::join(scenario.hazards, " : "));
  if (!scenario.categories.empty()) {
    Lines rows;
    for (const std::vector<double>& row : scenario.categories)
      rows.push_back(fmt::format("({:.3g})", fmt::join(row, ", ")));
    return "ordered categories with the chances " + list_phrase(rows);
  }
  const std::string law = scenario.population == Population::laplace
                              ? "Laplace"
                              : std::string(name_of(scenario.population));
  return family_of(describe(result.statistic)).shifts(scenario, law);
}

std::string sentence_of(const Power& result, const Scenario& scenario) {
  const StatisticInfo info = describe(result.statistic);
  const bool comparisons = info.pairs != Pairs::none;
  const std::string superiority = superiority_phrase(info, result);
  return fmt::format(
      "With {}, the {} at the {} level {} a power of {:.0f}% to {} {}{}. {}The attained level is "
      "{}. The power was {} (exactrank {}).",
      size_phrase(info, result.design), test_phrase(info, result), alpha_text(result.alpha),
      comparisons ? "have" : "has", std::min(99.0, std::floor(100 * result.power + 1e-7)),
      comparisons ? "find at least one difference, given" : "detect",
      effect_phrase(result, scenario), superiority.empty() ? "" : " (" + superiority + ")",
      result.target
          ? fmt::format("This is the smallest such design with a power of at least {:.10g}%. ",
                        100 * *result.target)
          : "",
      (is_rough(result) ? "about " : "") + size_text(result),
      result.method == Method::numerical
          ? "computed numerically for the exact test"
          : fmt::format("found by simulating the test, to within {:.1f} percentage points",
                        std::ceil(1000 * result.error) / 10),
      version);
}

void report_power(Report& report, const Power& result, const Scenario& scenario,
                  const Lines& labels, const DataAccount& data) {
  const StatisticInfo info = describe(result.statistic);
  const std::string size = size_phrase(info, result.design);
  const char* event =
      info.pairs == Pairs::none ? "the power" : "the chance of finding any pair to differ";
  report.heading(fmt::format("Power of the {}", test_phrase(info, result)));
  report.paragraph(
      {result.target
           ? fmt::format("The target of {:.10g} needs {}, where {} is {}.", *result.target, size,
                         event, power_text(result, result.power))
           : fmt::format("With {}, {} is {}.", size, event, power_text(result, result.power)),
       fmt::format("The effect: {}.", effect_phrase(result, scenario))});
  if (!data.description.empty()) report.paragraph(data.description);
  Json keys{{"statistic", info.name}};
  keys.update(json_of(result));
  std::vector<Json> pairs = take(keys, "pairs");
  for (const char* key : {"neighbours", "curve", "notes"}) keys.erase(key);
  report.fields(keys);
  report.paragraph(detail_lines(info, result, scenario));
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const PowerPoint::Pair& pair = result.pairs[i];
    if (!labels.empty()) pairs[i].update({{"a", labels[pair.a]}, {"b", labels[pair.b]}});
    if (report.for_people()) pairs[i]["power"] = power_text(result, pair.power);
  }
  if (!pairs.empty())
    report.table(
        {"pairs",
         {{"a", "a", Kind::text}, {"b", "b", Kind::text}, {"power", "power", Kind::digits}}},
        pairs);
  report_points(report, "neighbours", result.neighbours, info);
  report_points(report, "curve",
                report.for_people() && !report.details ? std::vector<PowerPoint>() : result.curve,
                info);

  // CSV has a row for the design, and then one for each pair.
  std::vector<Json> rows{keys};
  for (const Json& pair : pairs) rows.emplace_back(keys).update(pair);
  std::vector<Column> columns;
  for (const char* key :
       {"statistic", "sizes", "treatments", "blocks", "replicates", "alternative", "alpha", "a",
        "b", "power", "power_error", "size", "size_error", "method", "normal_theory_power"})
    columns.push_back({key, "", key[1] == '\0' ? Kind::text : Kind::number});
  report.table({"", columns, true, false}, rows);
  const std::string sentence = sentence_of(result, scenario);
  report.paragraph({"For a protocol:", sentence});
  report.fields({{"sentence", sentence}, {"notes", data.notes}});
}

}  // namespace exactrank::report
