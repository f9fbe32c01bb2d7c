// The methods and the result, as a paper would put them.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>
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
  return fmt::format(
      "{} of the permutation distribution{} ({})",
      own.weighted() ? "Monte Carlo importance sampling" : "a Monte Carlo simulation", ties,
      own.hits == 0 || own.confidence == 0 || !result.relative_error
          ? fmt::format("{} draws, seed {}", own.draws, own.seed)
          : fmt::format("seed {}, {}within {:.0f}% with 99% confidence", own.seed,
                        result.pairs.empty() ? "" : "the smallest ",
                        std::ceil(100 * *result.relative_error)));
}

/// Returns a sentence on the unit, if subjects gave several values.
std::string subjects_sentence(const StatisticInfo& info, const TestResult& result) {
  std::size_t subjects = 0;
  std::size_t values = 0;
  for (const GroupSummary& group : result.groups) {
    subjects += group.size;
    values += group.values;
  }
  if (values <= subjects) return "";
  return fmt::format(
      " The unit was the subject: the {} values were reduced to each subject's {}.", values,
      info.needs_values
          ? "mean"
          : "mean rank, with equal weight for every subject (Datta and Satten, 2005)");
}

std::string methods_sentence(const StatisticInfo& info, const TestResult& result) {
  const bool comparisons = info.pairs != Pairs::none;
  const char* sides = result.alternative != Alternative::two_sided ? "one-sided "
                      : info.alternatives.size() > 1 &&
                              (comparisons || result.groups.size() <= 2 || result.direction)
                          ? "two-sided "
                          : "";
  const bool has_article =
      !comparisons && result.anova.empty() && info.title.find("'s ") == std::string_view::npos;
  const std::string test = fmt::format("{}{}{}{}", has_article ? "the " : "", sides,
                                       name_in_sentence(info), family_of(info).variant(result));
  const std::string pairs =
      comparisons && info.has_control
          ? " with " + name_in_prose(result.groups.front()) + " as the reference"
          : "";
  const char* adjustment = !comparisons                            ? ""
                           : result.adjustment == Adjustment::holm ? " and Holm's adjustment"
                           : result.adjustment || info.statistic == Statistic::bonferroni
                               ? " and Bonferroni's adjustment"
                               : ", adjusted for all the comparisons by their maximum";
  return fmt::format("We {} by {}{}, with p from {}{}{} (exactrank {}).{}",
                     family_of(info).procedure(result), test, pairs, source_of_p(result),
                     result.hypothesis.find("twice the smaller tail") == std::string::npos
                         ? ""
                         : ", as twice the smaller tail",
                     adjustment, version, subjects_sentence(info, result));
}

/// Returns how far apart a pair is, on the scale that its test has an interval for.
std::string distance_phrase(const TestResult& result, const PairResult& pair, const Alike& number) {
  if (pair.rank_difference)
    return "mean ranks " + number(std::abs(*pair.rank_difference)) + " apart";
  const double sign = pair.value > 0 ? 1 : -1;
  const std::optional<Shift> shift = shift_of(result, pair, sign);
  if (!shift)
    return fmt::format("probability of superiority {:.2f}",
                       0.5 + sign * (pair.superiority.value_or(Superiority()).estimate - 0.5));
  const char* kind = pair.pseudomedian ? "typical" : result.coverage ? "median" : "mean";
  if (std::isinf(shift->low) && std::isinf(shift->high))
    return fmt::format("{} difference {}", kind, number(shift->estimate));
  return fmt::format("{} difference {}, {}{}", kind, number(shift->estimate),
                     result.coverage.value_or(Coverage()).simultaneous ? "simultaneous " : "",
                     interval_phrase(*shift, 0, number));
}

Lines differing_pairs(const StatisticInfo& info, const TestResult& result) {
  std::vector<double> distances;
  std::vector<double> values;
  for (const PairResult& pair : result.pairs) {
    if (!pair.differs()) continue;
    values.push_back(pair.value);
    distances.push_back(pair.rank_difference.value_or(0));
    if (const std::optional<Shift> shift = shift_of(result, pair, 1))
      distances.insert(distances.end(), {shift->estimate, shift->low, shift->high});
  }
  const Alike distance(std::move(distances));
  const Alike value(std::move(values));
  Lines found;
  for (const PairResult& pair : result.pairs) {
    if (!pair.differs()) continue;
    found.push_back(fmt::format("for {} than for {} ({}; {} = {}, p {})",
                                name_in_prose(result.groups[pair.value > 0 ? pair.b : pair.a]),
                                name_in_prose(result.groups[pair.value > 0 ? pair.a : pair.b]),
                                distance_phrase(result, pair, distance), info.symbol,
                                value(std::abs(pair.value)), paper_p(pair, result.alpha)));
  }
  return found;
}

std::string pairs_sentence(const StatisticInfo& info, const TestResult& result) {
  const Lines found = differing_pairs(info, result);
  const PairResult* nearest = nullptr;
  for (const PairResult& pair : result.pairs) {
    if (!pair.reject && (nearest == nullptr || pair.log10_p < nearest->log10_p)) nearest = &pair;
  }
  const std::string alpha = alpha_text(result.alpha);
  if (found.empty()) {
    const std::string what =
        result.reject ? "The groups differed"
        : result.alternative == Alternative::two_sided
            ? "No pair differed significantly"
            : "There was no significant evidence that " + any_pair_phrase(result, "", "was");
    return fmt::format("{} at the {} level (largest {} = {}, p {}).", what, alpha, info.symbol,
                       paper_number(result.value), paper_p(result, result.alpha));
  }
  if (found.size() > most_named) {
    return fmt::format("Of the {} pairs, {} differed at the {} level (largest {} = {}, p {}).",
                       result.pairs.size(), found.size(), alpha, info.symbol,
                       paper_number(result.value), paper_p(result, result.alpha));
  }
  return fmt::format(
      "At the {} level, {} higher {}.{}", alpha, outcome_with(result, "was", "were"),
      list_phrase(found),
      nearest == nullptr || result.doubt
          ? ""
          : fmt::format(" No other pair differed significantly{} (smallest p {}).",
                        result.alternative == Alternative::two_sided ? "" : " in that direction",
                        paper_p(*nearest, result.alpha)));
}

std::string test_sentence(const StatisticInfo& info, const TestResult& result) {
  const Lines effects = family_of(info).effects(result);
  const bool in_words = (result.superiority || !result.intervals.empty()) && !effects.empty();
  return fmt::format(
      "There was {}evidence that {} ({}{} = {}, p {}{}).{}", result.reject ? "" : "no significant ",
      claim_of(info, result), info.symbol,
      result.anova.empty()
          ? ""
          : fmt::format("({}, {})", result.anova.front().df, result.anova.back().df),
      result.correlation ? share_text(result.value) : paper_number(result.value),
      paper_p(result, result.alpha), in_words || effects.empty() ? "" : "; " + effects.front(),
      in_words ? fmt::format(" In these data, {}.", fmt::join(effects, ", and ")) : "");
}

}  // namespace

std::string groups_phrase(const std::vector<GroupSummary>& groups) {
  const auto [fewest, most] = std::ranges::minmax(groups, {}, &GroupSummary::size);
  const bool equal = fewest.size == most.size;
  const char* unit = fewest.values > 0 ? " subjects" : "";
  const std::string each =
      !equal ? fmt::format(" (n = {} to {}{})", fewest.size, most.size, unit)
             : fmt::format(" (n = {}{}{})", fewest.size, unit, groups.size() > 1 ? " each" : "");
  if (groups.size() > most_named)
    return fmt::format(
        "{} {}{}", groups.size(),
        groups.front().factor.empty() ? "groups" : "levels of " + groups.front().factor, each);
  Lines names;
  for (const GroupSummary& group : groups)
    names.push_back(equal ? name_in_prose(group)
                          : fmt::format("{} (n = {}{})", name_in_prose(group), group.size, unit));
  return list_phrase(names) + (equal ? each : "");
}

std::string summaries_sentence(const std::vector<GroupSummary>& groups, const DataAccount& data,
                               bool by_means) {
  if (groups.size() > most_named) return "";
  std::vector<double> centres;
  std::vector<double> all;
  for (const GroupSummary& own : groups) {
    all.push_back(centres.emplace_back(by_means ? own.mean : own.median));
    if (!by_means) all.insert(all.end(), {own.lower_quartile, own.upper_quartile});
  }
  const Alike number(std::move(all), std::move(centres));
  const auto value = [&number, &names = data.categories](double own) {
    if (names.empty() || !(own >= 1 && own <= static_cast<double>(names.size()))) {
      return std::isfinite(own) ? number(own)
                                : std::string(own < 0 ? "below the limit" : "above the limit");
    }
    const auto [low, high] =
        std::pair(static_cast<std::size_t>(own), static_cast<std::size_t>(std::ceil(own)));
    return low == high ? names[low - 1] : names[low - 1] + "/" + names[high - 1];
  };
  Lines items;
  for (const GroupSummary& own : groups) {
    items.push_back(by_means ? fmt::format("{} for {}", number(own.mean), name_in_prose(own))
                             : fmt::format("{} ({} to {}) for {}", value(own.median),
                                           value(own.lower_quartile), value(own.upper_quartile),
                                           name_in_prose(own)));
  }
  if (groups.front().values > groups.front().size) {
    return fmt::format(
        " The {} were {}.",
        by_means ? "means of the subjects' means" : "medians (quartiles) of the subjects' medians",
        list_phrase(items));
  }
  return fmt::format(" {} {}.",
                     by_means             ? "The means were"
                     : groups.size() == 1 ? "The median (quartiles) was"
                                          : "The medians (quartiles) were",
                     list_phrase(items));
}

Sentences sentences_of(const StatisticInfo& info, const TestResult& result,
                       const DataAccount& data) {
  std::string results =
      info.pairs == Pairs::none ? test_sentence(info, result) : pairs_sentence(info, result);
  // Where each group's median is given, the reader can see which are at the ends.
  const bool names_ends =
      result.better || result.groups.size() > most_named || info.pairs != Pairs::none;
  for (const Lines& lines :
       {names_ends ? extremes_of(info, result) : Lines(), cautions_of(result)}) {
    for (const std::string& line : lines) results += " " + line;
  }
  return {methods_sentence(info, result), results + family_of(info).summaries(result, data)};
}

Sentences sentences_of(const Estimates& result, const DataAccount& data) {
  std::vector<double> all;
  for (const PairEstimate& pair : result.pairs)
    all.insert(all.end(), {pair.estimate, pair.low, pair.high});
  const Alike number(std::move(all));
  Lines pairs;
  for (const auto& [a, b, estimate, low, high] : result.pairs) {
    pairs.push_back(fmt::format("{} ({}) for {} minus {}", number(estimate),
                                range_phrase(low, high, number), name_in_prose(result.groups[b]),
                                name_in_prose(result.groups[a])));
  }
  const std::string differences =
      pairs.size() > most_named
          ? fmt::format("The intervals of {} of the {} pairs excluded 0.",
                        std::ranges::count_if(
                            result.pairs,
                            [](const PairEstimate& pair) { return pair.low > 0 || pair.high < 0; }),
                        pairs.size())
          : fmt::format("The {} {}.", pairs.size() == 1 ? "difference was" : "differences were",
                        list_phrase(pairs));
  return {fmt::format(
              "We estimated the differences among {} from the medians of their differences, with "
              "simultaneous {}intervals from the {} Steel-Dwass critical value (exactrank {}).",
              groups_phrase(result.groups),
              result.critical ? percent_text(result.confidence) + " " : "",
              plain_method(result.method), version),
          differences + summaries_sentence(result.groups, data, false)};
}

}  // namespace exactrank::report
