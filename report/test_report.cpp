// The hypothesis, the statistic, its p-value, the pairs and the decision.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "report/phrases.hpp"
#include "report/results.hpp"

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
  if (result.design.sizes.empty()) keys["blocks"] = result.design.blocks;
  if (const auto peaks = peak_labels(result); !peaks.empty()) keys["peaks"] = peaks;
  keys.update(take(keys, "measures"));
  return keys;
}

std::vector<std::string> setting_lines(const StatisticInfo& info, const TestResult& result) {
  std::vector<std::string> lines;
  const bool ranked = result.method != Method::normal_theory;
  const bool paired = info.shape == Shape::paired;
  if (ranked && (!paired || info.needs_values)) {
    lines.push_back(result.tied_runs == 0
                        ? "Ties: none."
                        : fmt::format("Ties: {} {} are tied, and {} their mean {}.",
                                      result.tied_values,
                                      paired ? "absolute differences" : "values",
                                      result.tied_runs == 1 ? "share" : "equal ones share",
                                      info.takes_blocks ? "score" : "rank"));
  }
  if (info.has_control) lines.push_back(fmt::format("Control: {}.", result.groups.front().label));
  if (const auto peaks = peak_labels(result); !peaks.empty()) {
    lines.push_back(fmt::format("{} {}: {}.", info.needs_peak ? "Given" : "Estimated",
                                result.alternative == Alternative::less ? "valley" : "peak",
                                fmt::join(peaks, ", ")));
  }
  lines.emplace_back(
      !ranked  ? "Null hypothesis: all means are equal."
      : paired ? "Null hypothesis: each difference is as likely to be negative as positive."
      : result.design.sizes.empty()
          ? "Null hypothesis: within each block, all treatments have the same distribution."
          : "Null hypothesis: all groups have the same distribution.");
  lines.push_back(fmt::format("Alternative: {}.", result.hypothesis));
  return lines;
}

std::string critical_line(const StatisticInfo& info, const TestResult& result) {
  const std::string alpha = alpha_text(result.alpha);
  const auto& critical = result.critical ? result.critical : result.lower_critical;
  if (!critical)
    return fmt::format("No value of {} is rare enough to reject at alpha = {}.", info.symbol,
                       alpha);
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

std::string measure_line(const Measure& measure) {
  const std::map<std::string, std::string> titles{
      {"epsilon_squared", "Effect size, epsilon squared"},
      {"kendall_w", "Effect size, Kendall's W"},
      {"rank_biserial", "Effect size, rank-biserial r"},
      {"dominance", "Effect size, share of positive less negative signs"},
      {"eta_squared", "Effect size, eta squared"},
      {"partial_eta_squared", "Effect size, partial eta squared"},
      {"iman_davenport_f", "Iman-Davenport F"},
      {"iman_davenport_p", "Its large-sample p"}};
  return fmt::format("{} = {:.4g}",
                     titles.contains(measure.name) ? titles.at(measure.name) : measure.name,
                     measure.value);
}

std::string shift_line(const Shift& shift, const std::vector<GroupSummary>& groups) {
  return fmt::format(
      "Hodges-Lehmann shift{} = {}, from {} to {} with confidence {:.4g}{}",
      groups.size() == 1 ? "" : fmt::format(", {} minus {}", groups[0].label, groups[1].label),
      rounded_number(shift.estimate), rounded_number(shift.low), rounded_number(shift.high),
      shift.confidence, shift.method == Method::asymptotic ? " (asymptotic)" : "");
}

void report_pairs(Report& report, const StatisticInfo& info, const TestResult& result,
                  const std::vector<Json>& rows) {
  const PairResult& first = result.pairs.front();
  const bool by_pair = first.unadjusted_p && !first.holm_p;
  const bool beside = result.asymptotic_p && result.method != Method::asymptotic && !first.holm_p;
  std::vector<Column> columns = with_tail_columns(
      {{"a", "a", Kind::text},
       {"b", "b", Kind::text},
       {"estimate", "b - a"},
       {"low", "from"},
       {"high", "to"},
       {"value", std::string(info.symbol)},
       {"p", fmt::format("adjusted p ({})", name_of(result.method)), Kind::probability},
       {"asymptotic_p", beside ? "large-sample p" : "", Kind::probability},
       {"bonferroni_p", "Bonferroni p", Kind::probability},
       {"holm_p", "Holm p", Kind::probability},
       {"reject", "reject"}});
  columns.push_back({"unadjusted_p", "unadjusted p", Kind::probability});
  report.table({"pairs", columns, true}, rows);
  std::vector<std::string> lines{"Signs are b minus a. Smallest adjusted p " + equals_tail(result)};
  if (!by_pair) lines.push_back(critical_line(info, result));
  if (first.holm_p) {
    lines.emplace_back(info.symbol == "z"
                           ? "To match other programs: SPSS and Prism print the Bonferroni p, and "
                             "rstatix the Holm p."
                           : "Other programs print the unadjusted, Bonferroni or Holm p.");
    lines.emplace_back("Those are large-sample values, and do not decide here.");
  }
  if (!result.groups.front().letters.empty())
    lines.emplace_back("Groups that share a letter are not shown to differ.");
  lines.push_back(
      fmt::format("Decision: reject for {} of {} pairs, at alpha = {} for all together.",
                  std::ranges::count_if(result.pairs, &PairResult::reject), result.pairs.size(),
                  alpha_text(result.alpha)));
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

void report_outcome(Report& report, const StatisticInfo& info, const TestResult& result) {
  const Json record = json_of(result);
  Json keys = flat_keys(record, result);
  report.fields(keys);
  report.paragraph(setting_lines(info, result));
  if (info.pairs != Pairs::none) return report_pairs(report, info, result, record["pairs"]);
  if (!result.anova.empty()) report_anova(report, record["anova"]);

  std::vector<std::string> lines{fmt::format("{} = {}", info.symbol, rounded_number(result.value)),
                                 "p " + equals_tail(result)};
  if (result.asymptotic_p && result.method != Method::asymptotic) {
    lines.push_back("Large-sample p = " + (*result.asymptotic_p > 0
                                               ? rounded_probability(*result.asymptotic_p)
                                               : "under 1e-300"));
  }
  std::vector<Column> columns =
      with_tail_columns({{"statistic", ""}, {"alternative", ""}, {"value", ""}, {"p", ""}});
  columns.insert(columns.end(), {{"asymptotic_p", ""}, {"alpha", ""}, {"reject", ""}});
  for (const Measure& measure : result.measures) {
    lines.push_back(measure_line(measure));
    columns.push_back({measure.name, ""});
  }
  if (result.shift) {
    lines.push_back(shift_line(*result.shift, result.groups));
    for (const char* key : {"estimate", "low", "high", "confidence"}) columns.push_back({key, ""});
  }
  report.paragraph(lines);
  report.paragraph(
      {critical_line(info, result),
       fmt::format("Decision: {} the null hypothesis at alpha = {}.",
                   result.reject ? "reject" : "do not reject", alpha_text(result.alpha))});
  keys["statistic"] = info.name;
  report.table({"", columns, result.anova.empty()}, {keys});
}

}  // namespace

void report_test(Report& report, const StatisticInfo& info, const TestResult& result,
                 const DataAccount& data) {
  const bool comparisons = info.pairs != Pairs::none;
  report.heading(fmt::format("{}{}", info.title,
                             comparisons            ? " comparisons"
                             : result.anova.empty() ? " test"
                                                    : ""));
  report.fields({{"statistic", info.name}});
  report_groups(report, data, result.groups,
                result.method != Method::normal_theory && info.shape != Shape::paired);
  report_outcome(report, info, result);
  report.fields({{"notes", data.notes}});
}

}  // namespace exactrank::report
