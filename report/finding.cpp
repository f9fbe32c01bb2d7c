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
    if (pair.differs())
      lines.push_back(
          fmt::format("  {} (p {})", claim_of(result, pair), paper_p(pair, result.alpha)));
  }
  const std::size_t differing = lines.size();
  if (differing == 0 && result.reject)
    return {fmt::format("There is evidence that the groups differ (p {}).",
                        paper_p(result, result.alpha))};
  if (differing == 0)
    return {fmt::format("The data do not show that {} (smallest adjusted p {}).",
                        any_pair_phrase(result, "differs", "is"), paper_p(result, result.alpha))};
  if (differing > most_listed_pairs) lines.clear();
  lines.insert(lines.begin(), fmt::format("{} of {} {}, at alpha = {} for all together{}",
                                          differing, schema::counted(result.pairs.size(), "pair"),
                                          differing == 1 ? "differs" : "differ",
                                          alpha_text(result.alpha), lines.empty() ? "." : ":"));
  return lines;
}

/// Returns a line on which groups lie at the ends, for a test that does not say which differ.
Lines extremes_lines(const TestResult& result) {
  if (!result.highest || !result.lowest) return {};
  std::string first = name_in_prose(result.groups[*result.highest]);
  std::string last = name_in_prose(result.groups[*result.lowest]);
  if (result.better == Better::lower) std::swap(first, last);
  const char* pattern = result.better            ? "{} does best, and {} worst"
                        : compares_means(result) ? "{} has the highest mean, and {} the lowest"
                                                 : "{} ranks highest, and {} lowest";
  return {
      fmt::format("{}, {}.{}",
                  result.design.as<Design::OneWay>() != nullptr   ? "In these data"
                  : result.design.as<Design::Strata>() != nullptr ? "Within the strata"
                                                                  : "Within the blocks",
                  fmt::format(fmt::runtime(pattern), first, last),
                  result.groups.size() > 2 ? " This test does not say which pairs differ." : "")};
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
  return describe(result.statistic).compares_means();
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

int digits_to_part(std::vector<double> numbers) {
  std::erase_if(numbers, [](double own) { return !std::isfinite(own); });
  std::ranges::sort(numbers);
  int digits = 4;
  const auto merge = [&digits](double a, double b) {
    return b - a > 1e-11 * std::abs(a) && to_digits(a, digits) == to_digits(b, digits);
  };
  while (digits < 12 && std::ranges::adjacent_find(numbers, merge) != numbers.end()) ++digits;
  return digits;
}

std::string paper_number(double number) { return to_digits(number, 4); }

std::string to_digits(double number, int digits) {
  const bool is_count = std::abs(number) < 1e15 && 2 * number == std::round(2 * number);
  if (is_count) return fmt::format("{:.16g}", number + 0.0);
  return std::abs(number) >= std::pow(10, digits - 1) && std::abs(number) < 1e15
             ? fmt::format("{:.0f}", number)
             : fmt::format("{:.{}g}", number, digits);
}

std::string claim_of(const StatisticInfo& info, const TestResult& result) {
  const bool directed =
      result.reject ? !result.claims.empty() : result.alternative != Alternative::two_sided;
  return family_of(info).claim(info, result, directed ? result.direction : std::nullopt);
}

std::string claim_of(const TestResult& result, const PairResult& pair, std::string_view verb) {
  const std::string a = name_in_prose(result.groups[pair.a]);
  const std::string b = name_in_prose(result.groups[pair.b]);
  return fmt::format("{} {} higher than {}", pair.value > 0 ? b : a, verb, pair.value > 0 ? a : b);
}

std::string any_pair_phrase(const TestResult& result, std::string_view differs,
                            std::string_view is) {
  if (result.alternative == Alternative::two_sided) return fmt::format("any pair {}", differs);
  const bool has_control = describe(result.statistic).has_control;
  return fmt::format("any {} {} {} than {}", has_control ? "treatment" : "group", is,
                     result.alternative == Alternative::greater ? "higher" : "lower",
                     has_control ? name_in_prose(result.groups.front()) : "an earlier one");
}

Lines cautions_of(const TestResult& result) {
  Lines lines;
  Lines pairs;
  for (const PairResult& pair : result.pairs) {
    if (pair.doubt)
      pairs.push_back(fmt::format("{} against {} (p {})", name_in_prose(result.groups[pair.a]),
                                  name_in_prose(result.groups[pair.b]),
                                  paper_p(*pair.doubt, result.alpha)));
  }
  if (const std::optional<Doubt>& doubt = result.doubt; doubt && pairs.empty()) {
    lines.push_back(
        fmt::format("The data do not show how they differ: {}{}.", doubt->reason,
                    doubt->tail ? ", gives p " + paper_p(*doubt->tail, result.alpha) : ""));
  } else if (doubt) {
    lines.push_back(
        fmt::format("{} a p below alpha, but {} not confirmed by {}{}.",
                    pairs.size() == 1 ? "One pair has" : fmt::format("{} pairs have", pairs.size()),
                    pairs.size() == 1 ? "is" : "are", doubt->reason,
                    pairs.size() > most_named ? "" : ": " + list_phrase(pairs)));
  }
  for (const AnovaRow& row : result.anova) {
    if (const double p = row.p.value_or(1);
        row.source == "interaction" && p <= to_double(result.alpha))
      lines.push_back(
          fmt::format("The treatments' effects differ between the blocks (interaction, p {}), so "
                      "no one effect describes them all.",
                      paper_p({p, std::log10(p)}, result.alpha)));
  }
  const double alpha = to_double(result.alpha);
  if (result.alternative != Alternative::two_sided && !result.reject &&
      result.asymptotic_p > 1 - alpha / 2 &&
      result.groups.front().mean_rank != result.groups.back().mean_rank)
    lines.emplace_back(
        "The data lie far on the other side, where this one-sided test does not look.");
  if (result.simulation && result.simulation->hits == 0 && !result.reject)
    lines.emplace_back("The simulation is too short to reach alpha; give it more draws.");
  for (const std::string& line : reach_lines(result)) lines.push_back(line);
  return lines;
}

Lines effects_of(const TestResult& result, const DataAccount& data) {
  Lines effects;
  if (result.doubt) return effects;  // Their intervals would name the direction that is in doubt.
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
  const bool undirected = info.pairs == Pairs::none && result.reject && !result.direction;
  for (const Lines& more : {undirected ? extremes_lines(result) : Lines(), cautions_of(result)})
    lines.insert(lines.end(), more.begin(), more.end());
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
