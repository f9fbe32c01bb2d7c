// The methods and the result, as a paper would put them.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "report/families/family.hpp"
#include "report/phrases.hpp"
#include "report/prose.hpp"

namespace exactrank::report {
namespace {

std::string source_of_p(const TestResult& result) {
  const char* ties = result.tied_runs > 0 ? ", given the ties" : "";
  if (result.method == Method::exact)
    return fmt::format("the exact permutation distribution{}", ties);
  if (result.method == Method::numerical)
    return fmt::format("the permutation distribution{}, computed numerically", ties);
  if (result.method == Method::asymptotic) return "the large-sample approximation";
  if (!result.simulation) return "normal theory";
  const Simulation& own = *result.simulation;
  return fmt::format("{} of the permutation distribution{} ({})",
                     own.tempered ? "Monte Carlo importance sampling" : "a Monte Carlo simulation",
                     ties,
                     own.hits == 0 || own.confidence == 0 || !result.relative_error
                         ? fmt::format("{} draws, seed {}", own.draws, own.seed)
                         : fmt::format("seed {}, {}within {:.0f}% with 99% confidence", own.seed,
                                       result.pairs.empty() ? "" : "the smallest ",
                                       std::ceil(100 * *result.relative_error)));
}

std::string methods_sentence(const StatisticInfo& info, const TestResult& result) {
  const bool comparisons = info.pairs != Pairs::none;
  const char* sides = result.alternative != Alternative::two_sided ? "one-sided "
                      : info.alternatives.size() > 1 &&
                              (comparisons || result.groups.size() <= 2 || result.direction)
                          ? "two-sided "
                          : "";
  const bool has_article = !comparisons && result.anova.empty();
  const std::string test =
      fmt::format("{}{}{}", has_article ? "the " : "", sides, name_in_sentence(info));
  const std::string pairs =
      !comparisons       ? ""
      : info.has_control ? " with " + name_in_prose(result.groups.front()) + " as the reference"
      : info.title.find("pairs") == std::string_view::npos ? " of all pairs"
                                                           : "";
  const char* adjustment = !comparisons                            ? ""
                           : result.adjustment == Adjustment::holm ? " and Holm's adjustment"
                           : result.adjustment || info.statistic == Statistic::bonferroni
                               ? " and Bonferroni's adjustment"
                               : ", adjusted for all the comparisons by their maximum";
  return fmt::format("We {} by {}{}, with p from {}{}{} (exactrank {}).",
                     family_of(info).procedure(result), test, pairs, source_of_p(result),
                     result.hypothesis.find("twice the smaller tail") == std::string::npos
                         ? ""
                         : ", as twice the smaller tail",
                     adjustment, version);
}

std::string pair_phrase(const StatisticInfo& info, const TestResult& result, const PairResult& pair,
                        const DataAccount& data) {
  const double sign = pair.value > 0 ? 1 : -1;
  Lines facts{fmt::format("{} = {}, p {}", info.symbol, paper_number(std::abs(pair.value)),
                          paper_p(pair, result.alpha))};
  if (pair.estimate && data.categories.empty()) {
    const auto [low, high] =
        std::minmax({sign * pair.low.value_or(0), sign * pair.high.value_or(0)});
    const double confidence =
        result.coverage ? result.coverage->confidence : 1 - to_double(result.alpha);
    facts.push_back(
        fmt::format("{} difference {}{}", result.coverage ? "median" : "mean",
                    paper_number(sign * *pair.estimate),
                    std::isinf(low) && std::isinf(high)
                        ? ""
                        : fmt::format(", simultaneous {} CI {}", percent_text(confidence),
                                      range_phrase(low, high, paper_number))));
  } else if (pair.superiority) {
    facts.push_back(fmt::format("probability of superiority {:.2f}",
                                0.5 + sign * (pair.superiority->estimate - 0.5)));
  }
  return fmt::format("{} ({})", claim_of(result, pair, "was"), fmt::join(facts, "; "));
}

std::string pairs_sentence(const StatisticInfo& info, const TestResult& result,
                           const DataAccount& data) {
  Lines found;
  const PairResult* nearest = nullptr;
  for (const PairResult& pair : result.pairs) {
    if (pair.differs()) found.push_back(pair_phrase(info, result, pair, data));
    if (!pair.reject && (nearest == nullptr || pair.log10_p < nearest->log10_p)) nearest = &pair;
  }
  const std::string alpha = alpha_text(result.alpha);
  if (found.empty()) {
    const std::string what =
        result.reject ? "The groups differed"
        : result.alternative == Alternative::two_sided
            ? "No pair differed significantly"
            : "There was no evidence that " + any_pair_phrase(result, "", "was");
    return fmt::format("{} at the {} level (largest {} = {}, p {}).", what, alpha, info.symbol,
                       paper_number(result.value), paper_p(result, result.alpha));
  }
  if (found.size() > most_named) {
    return fmt::format("Of the {} pairs, {} differed at the {} level (largest {} = {}, p {}).",
                       result.pairs.size(), found.size(), alpha, info.symbol,
                       paper_number(result.value), paper_p(result, result.alpha));
  }
  const auto holds_zero = [&data](const PairResult& pair) {
    return pair.differs() && pair.estimate && data.categories.empty() && pair.low <= 0 &&
           pair.high >= 0;
  };
  return fmt::format(
      "At the {} level, {}.{}{}", alpha, list_phrase(found),
      std::ranges::any_of(result.pairs, holds_zero)
          ? " The intervals were found apart from the test, so one may hold 0 where "
            "the test finds a difference."
          : "",
      nearest == nullptr || result.doubt
          ? ""
          : fmt::format(" No other pair differed significantly{} (smallest p {}).",
                        result.alternative == Alternative::two_sided ? "" : " in that direction",
                        paper_p(*nearest, result.alpha)));
}

std::string test_sentence(const StatisticInfo& info, const TestResult& result,
                          const DataAccount& data) {
  const Lines effects = effects_of(result, data);
  const bool in_words = result.superiority && !effects.empty();
  return fmt::format(
      "There was {}evidence that {} ({}{} = {}, p {}{}).{}", result.reject ? "" : "no significant ",
      claim_of(info, result), info.symbol,
      result.anova.empty()
          ? ""
          : fmt::format("({}, {})", result.anova.front().df, result.anova.back().df),
      paper_number(result.value), paper_p(result, result.alpha),
      in_words || effects.empty() ? "" : "; " + effects.front(),
      in_words ? fmt::format(" In these data, {}.", fmt::join(effects, ", and ")) : "");
}

}  // namespace

std::string groups_phrase(const std::vector<GroupSummary>& groups) {
  const auto [fewest, most] = std::ranges::minmax(groups, {}, &GroupSummary::size);
  const bool equal = fewest.size == most.size;
  const std::string each = fmt::format(" (n = {}{})", fewest.size,
                                       !equal              ? fmt::format(" to {}", most.size)
                                       : groups.size() > 1 ? " each"
                                                           : "");
  if (groups.size() > most_named) return fmt::format("{} groups{}", groups.size(), each);
  Lines names;
  for (const GroupSummary& group : groups)
    names.push_back(equal ? name_in_prose(group)
                          : fmt::format("{} (n = {})", name_in_prose(group), group.size));
  return list_phrase(names) + (equal ? each : "");
}

std::string summaries_sentence(const std::vector<GroupSummary>& groups, const DataAccount& data,
                               bool by_means) {
  if (groups.size() > most_named) return "";
  std::vector<double> centres(groups.size());
  std::ranges::transform(groups, centres.begin(),
                         by_means ? &GroupSummary::mean : &GroupSummary::median);
  const int digits = digits_to_part(std::move(centres));
  const auto value = [digits, &names = data.categories](double own) {
    if (names.empty() || !(own >= 1 && own <= static_cast<double>(names.size()))) {
      return std::isfinite(own) ? to_digits(own, digits)
                                : std::string(own < 0 ? "below the limit" : "above the limit");
    }
    const auto [low, high] =
        std::pair(static_cast<std::size_t>(own), static_cast<std::size_t>(std::ceil(own)));
    return low == high ? names[low - 1] : names[low - 1] + "/" + names[high - 1];
  };
  Lines items;
  for (const GroupSummary& own : groups) {
    items.push_back(
        by_means ? fmt::format("{} for {}", to_digits(own.mean, digits), name_in_prose(own))
                 : fmt::format("{} ({} to {}) for {}", value(own.median), value(own.lower_quartile),
                               value(own.upper_quartile), name_in_prose(own)));
  }
  return fmt::format(" {} {}.",
                     by_means             ? "The means were"
                     : groups.size() == 1 ? "The median (quartiles) was"
                                          : "The medians (quartiles) were",
                     list_phrase(items));
}

std::string sentence_of(const StatisticInfo& info, const TestResult& result,
                        const DataAccount& data) {
  std::string cautions;
  for (const std::string& line : cautions_of(result)) cautions += " " + line;
  return fmt::format("{} {}{}{}", methods_sentence(info, result),
                     info.pairs == Pairs::none ? test_sentence(info, result, data)
                                               : pairs_sentence(info, result, data),
                     cautions, family_of(info).summaries(result, data));
}

std::string sentence_of(const Estimates& result, const DataAccount& data) {
  Lines pairs;
  for (const auto& [a, b, estimate, low, high] : result.pairs) {
    pairs.push_back(fmt::format("{} ({}) for {} minus {}", paper_number(estimate),
                                range_phrase(low, high, paper_number),
                                name_in_prose(result.groups[b]), name_in_prose(result.groups[a])));
  }
  return fmt::format(
      "We estimated the differences among {} from the medians of their differences, with "
      "simultaneous {}intervals from the {} "
      "Steel-Dwass critical value (exactrank {}).{}{}",
      groups_phrase(result.groups), result.critical ? percent_text(result.confidence) + " " : "",
      plain_method(result.method), version,
      pairs.size() > most_named ? "" : fmt::format(" They were {}.", list_phrase(pairs)),
      summaries_sentence(result.groups, data, false));
}

}  // namespace exactrank::report
