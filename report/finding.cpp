// What was found, in plain words.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/cells/unicode.hpp"
#include "report/phrases.hpp"
#include "report/prose.hpp"

namespace exactrank::report {
namespace {

/// More pairs than this are left to the table.
constexpr std::size_t most_listed_pairs = 10;

/// Puts labels for the places that a hypothesis names. It reads the text once, so a label that
/// holds one of those phrases stays as it is.
std::string with_labels(std::string_view text, const TestResult& result) {
  const std::vector<GroupSummary>& groups = result.groups;
  const std::string peak = name_in_prose(groups[std::max(result.design.peak, 1) - 1]);
  const std::map<std::string_view, std::string> labels{
      {"the first group", name_in_prose(groups.front())},
      {"the first treatment", name_in_prose(groups.front())},
      {"the second", name_in_prose(groups.back())},
      {"the last", name_in_prose(groups.back())},
      {"the control", name_in_prose(groups.front())},
      {"the peak group", peak},
      {"the named group", peak}};
  std::string named;
  while (!text.empty()) {
    const auto found = std::ranges::find_if(
        labels, [text](const auto& own) { return text.starts_with(own.first); });
    named += found == labels.end() ? text.substr(0, 1) : found->second;
    text.remove_prefix(found == labels.end() ? 1 : found->first.size());
  }
  return named;
}

/// A test of several groups says that they differ, and not which.
std::string extremes_line(const TestResult& result) {
  const bool by_means = compares_means(result);
  const auto level = [&](const GroupSummary& own) {
    return by_means ? own.mean : result.better == Better::higher ? -own.mean_rank : own.mean_rank;
  };
  const auto [lowest, highest] = std::ranges::minmax(result.groups, {}, level);
  return fmt::format("The highest mean{} is that of {}, and the lowest that of {}.{}",
                     by_means ? "" : " rank", name_in_prose(highest), name_in_prose(lowest),
                     result.groups.size() > 2 ? " This test does not say which pairs differ." : "");
}

Lines reach_lines(const TestResult& result) {
  if (!result.smallest_p && !result.sufficient_size) return {};
  Lines lines{fmt::format(
      "No result could have reached alpha = {} with these {}{}.", alpha_text(result.alpha),
      result.tied_runs > 0 || result.design.zeros > 0 ? "sizes and ties" : "sizes",
      result.smallest_p ? fmt::format(": the smallest possible p is {:.4g}", *result.smallest_p)
                        : "")};
  if (!result.sufficient_size) return lines;
  const bool paired = describe(result.statistic).shape == Shape::paired;
  lines.push_back(fmt::format("Without ties, {} {} could reach it.", *result.sufficient_size,
                              result.correlation            ? "units"
                              : paired                      ? "pairs"
                              : result.design.sizes.empty() ? "complete blocks"
                                                            : "values in each group"));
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
  return fmt::format("the chance that {} is {:.2f} ({} CI {:.2f} to {:.2f})",
                     result.groups.size() == 1
                         ? "a difference is positive"
                         : fmt::format("a value of {} exceeds one of {}{}", higher, lower,
                                       !result.design.sizes.empty()  ? ""
                                       : result.design.cells.empty() ? " in the same pair"
                                                                     : " in the same stratum"),
                     effect.estimate, percent_text(1 - to_double(result.alpha)), effect.low,
                     effect.high);
}

}  // namespace

std::string name_of_test(const StatisticInfo& info) {
  return fmt::format("{}{}", info.title,
                     info.pairs != Pairs::none            ? " comparisons"
                     : info.statistic == Statistic::anova ? ""
                                                          : " test");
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
  const std::vector<GroupSummary>& groups = result.groups;
  const std::optional<Alternative> direction =
      result.reject || result.alternative != Alternative::two_sided ? result.direction
                                                                    : std::nullopt;
  const bool greater = direction == Alternative::greater;
  if (info.shape == Shape::correlation) {
    const std::string x = io::tidy_label(groups.front().label);
    const std::string y = io::tidy_label(groups.back().label);
    return direction ? fmt::format("{} tends to {} as {} rises", y, greater ? "rise" : "fall", x)
                     : fmt::format("{} and {} are correlated", x, y);
  }
  if (result.null_shift != 0 || groups.size() == 1) {
    return fmt::format("{} {} {}",
                       groups.size() == 1 ? name_in_prose(groups.front())
                                          : name_in_prose(groups.front()) + " minus " +
                                                name_in_prose(groups.back()),
                       !direction ? "differs from"
                       : greater  ? "tends to be above"
                                  : "tends to be below",
                       rounded_number(to_double(result.null_shift)));
  }
  if (info.shape == Shape::paired && direction) {
    return fmt::format("within pairs, {} tends to be {} than {}", name_in_prose(groups.front()),
                       greater ? "higher" : "lower", name_in_prose(groups.back()));
  }
  if (direction) return with_labels(result.directed_hypothesis, result);
  if (info.statistic == Statistic::jonckheere)
    return with_labels("values rise or fall from the first group to the last", result);
  const std::string subject =
      groups.size() == 2 ? name_in_prose(groups.front()) + " and " + name_in_prose(groups.back())
      : result.design.sizes.empty() ? "the treatments"
                                    : "the groups";
  return subject + (info.compares_spread  ? " differ in spread"
                    : info.takes_censored ? " differ in their times"
                                          : " differ");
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
  if (info.pairs == Pairs::none && result.reject && !result.direction && !info.compares_spread &&
      !info.takes_censored && result.null_shift == 0)
    lines.push_back(extremes_line(result));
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
