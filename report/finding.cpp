// What was found, in plain words.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "io/cells/unicode.hpp"
#include "report/families/family.hpp"
#include "report/phrases.hpp"
#include "report/prose.hpp"

namespace exactrank::report {
namespace {

/// More pairs than this are left to the table.
constexpr std::size_t most_listed_pairs = 10;

Lines reach_lines(const TestResult& result) {
  if (!result.smallest_p && !result.sufficient_size) return {};
  Lines lines{fmt::format(
      "No result could have reached alpha = {} with these {}{}.", alpha_text(result.alpha),
      result.tied() ? "sizes and ties" : "sizes",
      result.smallest_p ? fmt::format(": the smallest possible p is {:.4g}", *result.smallest_p)
                        : "")};
  if (!result.sufficient_size) return lines;
  const ShapeInfo shape = describe(describe(result.statistic).shape);
  lines.push_back(fmt::format("Without ties, {} {} could reach it.", *result.sufficient_size,
                              result.design.as<Design::OneWay>() != nullptr ? "values in each group"
                              : shape.groups == 2 ? fmt::format("{}s", shape.unit)
                                                  : "complete blocks"));
  return lines;
}

Lines pairs_finding(const TestResult& result) {
  Lines lines;
  for (const PairResult& pair : result.pairs) {
    if (pair.reject)
      lines.push_back(
          fmt::format("  {} (p {})", claim_of(result, pair), paper_p(pair, result.alpha)));
  }
  const std::size_t differing = lines.size();
  if (differing == 0)
    return {fmt::format("The data do not show that any pair differs (smallest adjusted p {}).",
                        paper_p(result, result.alpha))};
  if (differing > most_listed_pairs) lines.clear();
  lines.insert(lines.begin(), fmt::format("{} of {} {}, at alpha = {} for all together{}",
                                          differing, schema::counted(result.pairs.size(), "pair"),
                                          differing == 1 ? "differs" : "differ",
                                          alpha_text(result.alpha), lines.empty() ? "." : ":"));
  return lines;
}

std::string measure_phrase(const Measure& measure) {
  const std::map<std::string, std::string> titles{
      {"epsilon_squared", "epsilon squared"},
      {"kendall_w", "Kendall's W"},
      {"rank_biserial", "rank-biserial r"},
      {"dominance", "share of positive less negative signs"},
      {"somers_d", "Somers' d"},
      {"eta_squared", "eta squared"},
      {"partial_eta_squared", "partial eta squared"}};
  return fmt::format("{} = {:.3g}",
                     titles.contains(measure.name) ? titles.at(measure.name) : measure.name,
                     measure.value);
}

/// It names the higher group first, unless the shift is to be held against a null value.
std::string shift_phrase(const TestResult& result) {
  Shift shift = *result.shift;
  std::string first = name_in_prose(result.groups.front());
  std::string second = name_in_prose(result.groups.back());
  const bool in_words = result.groups.size() == 2 && result.null_shift == 0 && shift.estimate != 0;
  if (in_words && shift.estimate < 0) {
    shift = {-shift.estimate, -shift.high, -shift.low, shift.confidence};
    std::swap(first, second);
  }
  const std::string size = paper_number(shift.estimate);
  return fmt::format("{} (Hodges-Lehmann estimate; {})",
                     in_words ? fmt::format("{} is higher than {} by {}", first, second, size)
                     : result.groups.size() == 1
                         ? fmt::format("the typical difference is {}", size)
                         : fmt::format("{} minus {} is {}", first, second, size),
                     std::isinf(shift.low) && std::isinf(shift.high)
                         ? "too few values for an interval"
                         : fmt::format("{} CI {}", percent_text(shift.confidence),
                                       range_phrase(shift.low, shift.high, paper_number)));
}

std::string superiority_phrase(const TestResult& result) {
  Superiority effect = *result.superiority;
  std::string higher = name_in_prose(result.groups.back());
  std::string lower = name_in_prose(result.groups.front());
  if (effect.estimate < 0.5 || result.groups.size() == 1) {
    effect = {1 - effect.estimate, 1 - effect.high, 1 - effect.low};
    std::swap(higher, lower);
  }
  return fmt::format(
      "the chance that {} is {:.2f} ({} CI {:.2f} to {:.2f})",
      result.groups.size() == 1
          ? "a difference is positive"
          : fmt::format("a value of {} exceeds one of {}{}", higher, lower,
                        result.design.as<Design::OneWay>() != nullptr   ? ""
                        : result.design.as<Design::Strata>() == nullptr ? " in the same pair"
                                                                        : " in the same stratum"),
      effect.estimate, percent_text(1 - to_double(result.alpha)), effect.low, effect.high);
}

}  // namespace

std::string name_of_test(const StatisticInfo& info) {
  return fmt::format("{}{}", info.title,
                     info.pairs != Pairs::none            ? " comparisons"
                     : info.statistic == Statistic::anova ? ""
                                                          : " test");
}

std::string name_in_sentence(const StatisticInfo& info) {
  return info.statistic == Statistic::anova ? "analysis of variance" : name_of_test(info);
}

bool compares_means(const TestResult& result) {
  const StatisticInfo info = describe(result.statistic);
  return result.method == Method::normal_theory || (info.takes_blocks && info.needs_values);
}

std::string name_in_prose(const GroupSummary& group) {
  const std::string label = io::tidy_label(group.label);
  return label.find_first_not_of("0123456789.-") == std::string::npos ? "group " + label : label;
}

std::string_view plain_method(Method method) {
  return method == Method::monte_carlo  ? "simulated"
         : method == Method::asymptotic ? "large-sample"
                                        : name_of(method);
}

std::string paper_number(double number) {
  const bool is_count = std::abs(number) < 1e15 && 2 * number == std::round(2 * number);
  if (is_count) return fmt::format("{:.16g}", number + 0.0);
  return std::abs(number) >= 1e3 && std::abs(number) < 1e15 ? fmt::format("{:.0f}", number)
                                                            : fmt::format("{:.4g}", number);
}

std::string claim_of(const StatisticInfo& info, const TestResult& result) {
  const bool directed = result.reject || result.alternative != Alternative::two_sided;
  return family_of(info).claim(info, result, directed ? result.direction : std::nullopt);
}

std::string claim_of(const TestResult& result, const PairResult& pair, std::string_view verb) {
  const std::string a = name_in_prose(result.groups[pair.a]);
  const std::string b = name_in_prose(result.groups[pair.b]);
  return fmt::format("{} {} higher than {}", pair.value > 0 ? b : a, verb, pair.value > 0 ? a : b);
}

Lines effects_of(const TestResult& result, const DataAccount& data) {
  Lines effects;
  if (result.shift && data.categories.empty()) effects.push_back(shift_phrase(result));
  if (result.superiority) effects.push_back(superiority_phrase(result));
  if (const std::optional<Correlation>& own = result.correlation) {
    effects.push_back(own->low == -1 && own->high == 1
                          ? "no interval for the correlation"
                          : fmt::format("{} CI {:.2f} to {:.2f}",
                                        percent_text(1 - to_double(result.alpha)), own->low,
                                        own->high));
  }
  if (effects.empty() && !result.measures.empty())
    effects.push_back(measure_phrase(result.measures.front()));
  return effects;
}

Lines finding_of(const StatisticInfo& info, const TestResult& result) {
  Lines lines =
      info.pairs != Pairs::none
          ? pairs_finding(result)
          : Lines{fmt::format("{} that {} (p {}).",
                              result.reject ? "There is evidence" : "The data do not show",
                              claim_of(info, result), paper_p(result, result.alpha))};
  if (info.pairs == Pairs::none && result.reject && !result.direction && result.null_shift == 0) {
    if (const auto line = family_of(info).extremes(info, result)) lines.push_back(*line);
  }
  for (const std::string& line : reach_lines(result)) lines.push_back(line);
  return lines;
}

Lines finding_of(const Estimates& result) {
  Lines lines;
  for (const auto& [a, b, estimate, low, high] : result.pairs) {
    if (low <= 0 && high >= 0) continue;
    lines.push_back(fmt::format("{} is higher than {} by {}.",
                                name_in_prose(result.groups[low > 0 ? b : a]),
                                name_in_prose(result.groups[low > 0 ? a : b]),
                                paper_number(low > 0 ? estimate : -estimate)));
  }
  if (lines.empty()) return {"Every pair's interval holds 0."};
  if (lines.size() <= most_listed_pairs) return lines;
  return {
      fmt::format("The intervals of {} of {} pairs exclude 0.", lines.size(), result.pairs.size())};
}

}  // namespace exactrank::report
