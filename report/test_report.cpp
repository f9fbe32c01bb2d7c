// A test's report: the finding, the groups, the statistic or the pairs, and the sentence.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "report/families/family.hpp"
#include "report/phrases.hpp"
#include "report/prose.hpp"

namespace exactrank::report {
namespace {

std::vector<std::string> peak_labels(const TestResult& result) {
  std::vector<std::string> labels;
  for (const std::size_t peak : result.peaks) labels.push_back(result.groups[peak].label);
  if (result.design.peak != 0) labels.push_back(result.groups[result.design.peak - 1].label);
  return labels;
}

/// The keys of a result as the command line has them: flat, and without the lists that are tables.
Json flat_keys(Json keys, const TestResult& result) {
  for (const char* key : {"groups", "pairs", "anova", "notes", "peaks", "lower_critical"})
    keys.erase(key);
  if (result.critical) keys["critical"] = result.critical->value;
  if (result.lower_critical) keys["lower_critical"] = result.lower_critical->value;
  if (const auto& critical = result.critical ? result.critical : result.lower_critical)
    keys.update({{"attained_level", critical->p}, {"critical_method", name_of(critical->method)}});
  if (result.design.as<Design::OneWay>() == nullptr) keys["blocks"] = result.design.blocks;
  if (const auto peaks = peak_labels(result); !peaks.empty()) keys["peaks"] = peaks;
  keys.update(take(keys, "measures"));
  return keys;
}

std::vector<std::string> setting_lines(const StatisticInfo& info, const TestResult& result,
                                       bool details) {
  std::vector<std::string> lines;
  const FamilyReport& family = family_of(info);
  if (const std::string things = family.tied_things(info, result);
      !things.empty() && (details || result.tied_runs > 0)) {
    lines.push_back(result.tied_runs == 0
                        ? "Ties: none."
                        : fmt::format("Ties: {} {} are tied, and {} their mean {}.",
                                      result.tied_values, things,
                                      result.tied_runs == 1 ? "share" : "equal ones share",
                                      info.takes_blocks ? "score" : "rank"));
  }
  if (info.has_control) lines.push_back(fmt::format("Control: {}.", result.groups.front().label));
  if (const auto peaks = peak_labels(result); !peaks.empty()) {
    lines.push_back(fmt::format("{} {}: {}.", info.needs_peak ? "Given" : "Estimated",
                                result.alternative == Alternative::less ? "valley" : "peak",
                                fmt::join(peaks, ", ")));
  }
  if (!details) return lines;
  if (result.null_shift != 0)
    lines.push_back(fmt::format("First, {} is subtracted from {}.",
                                rounded_number(to_double(result.null_shift)),
                                result.groups.front().label));
  lines.push_back(fmt::format("Null hypothesis: {}.", family.null_hypothesis(result)));
  lines.push_back(fmt::format("Alternative: {}.", result.hypothesis));
  return lines;
}

std::string critical_line(const StatisticInfo& info, const TestResult& result) {
  const std::string alpha = alpha_text(result.alpha);
  const auto& critical = result.critical ? result.critical : result.lower_critical;
  if (!critical) {
    return fmt::format("No value of {} {} rare enough to reject at alpha = {}.", info.symbol,
                       result.method == Method::monte_carlo ? "that was drawn is" : "is", alpha);
  }
  std::string symbol(info.symbol);
  if (info.pairs != Pairs::none && result.alternative == Alternative::two_sided)
    symbol = "|" + symbol + "|";
  if (info.pairs != Pairs::none && result.alternative == Alternative::less) symbol = "-" + symbol;
  std::vector<std::string> rules;
  if (result.lower_critical)
    rules.push_back(fmt::format("{} <= {}", symbol, result.lower_critical->printed));
  if (result.critical) rules.push_back(fmt::format("{} >= {}", symbol, result.critical->printed));
  const bool counted = schema::is_permutation_method(critical->method);
  const std::string source =
      critical->method == result.method ? "" : fmt::format(" ({})", name_of(critical->method));
  return fmt::format(
      "Critical value at alpha = {}{}: reject if {}{}.", alpha, source, fmt::join(rules, " or "),
      counted ? fmt::format(" (attained level {})",
                            probability_text(json_of(static_cast<const Tail&>(*critical))))
              : "");
}

/// Columns that have no heading are for CSV alone, and new ones go last there.
std::vector<Column> pair_columns(const StatisticInfo& info, const TestResult& result,
                                 bool details) {
  const auto detail = [details](const std::string& heading) { return details ? heading : ""; };
  const bool beside = result.method != Method::asymptotic && !result.pairs.front().holm_p;
  const std::vector<Column> shift{{"estimate", ""}, {"low", ""}, {"high", ""}};
  const bool of_means = result.method == Method::normal_theory;
  std::vector<Column> columns{{"a", "a", Kind::text}, {"b", "b", Kind::text}};
  if (of_means) columns.insert(columns.end(), shift.begin(), shift.end());
  columns.insert(columns.end(),
                 {{"shift", "b - a"},
                  {"range", "interval"},
                  {"ranks", "b - a in mean rank"},
                  {"distance", "critical distance"},
                  {"chance", "P(b > a)"},
                  {"chance_range", detail("its interval")},
                  {"value", detail(std::string(info.symbol))},
                  {"p", "adjusted p", Kind::probability},
                  {"asymptotic_p", beside ? detail("large-sample p") : "", Kind::probability},
                  {"bonferroni_p", detail("Bonferroni p"), Kind::probability},
                  {"holm_p", detail("Holm p"), Kind::probability},
                  {"reject", "differ"}});
  columns = with_tail_columns(std::move(columns));
  columns.push_back({"unadjusted_p", detail("unadjusted p"), Kind::probability});
  if (!of_means) columns.insert(columns.end(), shift.begin(), shift.end());
  columns.insert(columns.end(), {{"superiority", ""},
                                 {"superiority_low", ""},
                                 {"superiority_high", ""},
                                 {"low_included", ""},
                                 {"high_included", ""},
                                 {"pseudomedian", ""},
                                 {"rank_difference", ""},
                                 {"critical_distance", ""}});
  return columns;
}

Lines pair_details(const StatisticInfo& info, const TestResult& result) {
  Lines lines;
  if (!result.adjustment) lines.push_back(critical_line(info, result));
  if (result.pairs.front().superiority)
    lines.emplace_back(
        "The intervals of P(b > a) are large-sample ones, with the pairs' adjustment.");
  if (!result.pairs.front().holm_p) return lines;
  lines.emplace_back(info.symbol != "z"
                         ? "Other programs print the unadjusted, Bonferroni or Holm p."
                     : info.has_control ? "To match other programs: Prism prints the Bonferroni p. "
                                          "SPSS and rstatix adjust for all pairs, as dunn does."
                                        : "To match other programs: SPSS and Prism print the "
                                          "Bonferroni p, and rstatix the Holm p.");
  lines.emplace_back("Those are large-sample values, and do not decide here.");
  return lines;
}

/// Adds the cells that only people read.
void add_pair_cells(const TestResult& result, std::vector<Json>& rows) {
  std::vector<double> numbers;
  for (const PairResult& pair : result.pairs) {
    numbers.insert(numbers.end(),
                   {pair.rank_difference.value_or(0), pair.critical_distance.value_or(0)});
    if (const std::optional<Shift> shift = shift_of(result, pair, 1))
      numbers.insert(numbers.end(), {shift->estimate, shift->low, shift->high});
  }
  const Alike number(std::move(numbers), {}, 4);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const PairResult& pair = result.pairs[i];
    if (pair.doubt) rows[i]["reject"] = "not shown";
    if (std::optional<Shift> shift = shift_of(result, pair, 1)) {
      shift->confidence = 0;
      rows[i].update(
          {{"shift", number(shift->estimate)}, {"range", interval_phrase(*shift, 0, number)}});
    }
    if (const double distance = pair.critical_distance.value_or(0); pair.rank_difference)
      rows[i].update({{"ranks", number(*pair.rank_difference)},
                      {"distance", std::isinf(distance) ? "none" : number(distance)}});
    if (!pair.superiority) continue;
    const auto [estimate, low, high] = *pair.superiority;
    rows[i]["chance"] = fmt::format("{:.3f}", estimate);
    if (!std::isnan(low)) rows[i]["chance_range"] = fmt::format("{:.3f} to {:.3f}", low, high);
  }
}

void report_pairs(Report& report, const StatisticInfo& info, const TestResult& result,
                  std::vector<Json> rows) {
  if (report.for_people()) add_pair_cells(result, rows);
  report.table({"pairs", pair_columns(info, result, report.details), true}, rows);
  Lines lines{"Each p is adjusted for all the pairs. The smallest p " +
              equals_tail(result, report.details)};
  if (result.method == Method::normal_theory) {
    lines.push_back(fmt::format(
        "b - a is the difference of the means. The intervals hold together with {} confidence.",
        percent_text(1 - to_double(result.alpha))));
  } else if (result.coverage) {
    lines.push_back(fmt::format("b - a is the {}. {}",
                                result.pairs.front().pseudomedian
                                    ? "Hodges-Lehmann estimate of the difference"
                                    : "median of the differences",
                                coverage_phrase(*result.coverage)));
  } else if (result.pairs.front().rank_difference) {
    lines.emplace_back(
        "The test rejects for a pair whose mean ranks are the critical distance apart, or "
        "further.");
  }
  if (!result.groups.front().letters.empty())
    lines.emplace_back("Groups that share a letter are not shown to differ.");
  for (const std::string& line : report.details ? pair_details(info, result) : Lines())
    lines.push_back(line);
  report.paragraph(lines);
}

void report_anova(Report& report, const std::vector<Json>& rows) {
  report.table({"anova",
                {{"source", "source", Kind::text},
                 {"df", "df"},
                 {"sum_of_squares", "sum of squares"},
                 {"mean_square", "mean square"},
                 {"f", "F"},
                 {"p", "p", Kind::probability}},
                true},
               rows);
}

Lines statistic_details(const StatisticInfo& info, const TestResult& result) {
  Lines lines;
  if (result.asymptotic_p && result.method != Method::asymptotic) {
    lines.push_back("Large-sample p = " + (*result.asymptotic_p > 0
                                               ? rounded_probability(*result.asymptotic_p)
                                               : "under 1e-300"));
  }
  for (const auto& [name, value] : result.measures)
    lines.push_back(fmt::format("{} = {:.4g}", name, value));
  if (result.has_critical) lines.push_back(critical_line(info, result));
  lines.push_back(fmt::format("Decision: {} the null hypothesis at alpha = {}.",
                              result.reject ? "reject" : "do not reject",
                              alpha_text(result.alpha)));
  return lines;
}

void report_statistic(Report& report, const StatisticInfo& info, const TestResult& result,
                      Json keys) {
  Lines lines{fmt::format("{} = {}", info.symbol, rounded_number(result.value)),
              "p " + equals_tail(result, report.details)};
  for (const std::string& effect : family_of(info).effects(result))
    lines.push_back(result.correlation ? fmt::format("Large-sample interval: {}.", effect)
                                       : fmt::format("Effect: {}.", effect));
  report.paragraph(lines);
  if (report.details) report.paragraph(statistic_details(info, result));

  std::vector<Column> columns =
      with_tail_columns({{"statistic", ""}, {"alternative", ""}, {"value", ""}, {"p", ""}});
  columns.insert(columns.end(), {{"asymptotic_p", ""}, {"alpha", ""}, {"reject", ""}});
  for (const Measure& measure : result.measures) columns.push_back({measure.name, ""});
  for (const char* key : {"estimate", "low", "high", "confidence", "superiority", "superiority_low",
                          "superiority_high", "null_shift", "low_included", "high_included"})
    columns.push_back({key, ""});
  for (const EffectInterval& own : result.intervals) {
    for (const char* part : {"", "_low", "_high"}) columns.push_back({own.name + part, ""});
  }
  keys["statistic"] = info.name;
  report.table({"", columns, result.anova.empty()}, {keys});
}

}  // namespace

void report_test(Report& report, const StatisticInfo& info, const TestResult& result,
                 const DataAccount& data) {
  report.heading(name_of_test(info));
  report.paragraph(finding_of(info, result));
  report.fields({{"statistic", info.name}});
  report_groups(report, data, result.groups, family_of(info).level(result), {}, result.categories);
  const Json record = json_of(result);
  const Json keys = flat_keys(record, result);
  report.fields(keys);
  if (const Lines setting = setting_lines(info, result, report.details); !setting.empty())
    report.paragraph(setting);
  if (!result.anova.empty()) report_anova(report, record["anova"]);
  if (info.pairs == Pairs::none) {
    report_statistic(report, info, result, keys);
  } else {
    report_pairs(report, info, result, record["pairs"]);
  }
  report_sentences(report, sentences_of(info, result, data));
  report.fields({{"notes", data.notes}});
}

}  // namespace exactrank::report
