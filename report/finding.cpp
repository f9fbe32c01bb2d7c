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
  lines.insert(lines.begin(), fmt::format("{} of {} {}{}, at alpha = {} for all together{}",
                                          differing, schema::counted(result.pairs.size(), "pair"),
                                          differing == 1 ? "differs" : "differ",
                                          result.outcome.empty() ? "" : " in " + result.outcome,
                                          alpha_text(result.alpha), lines.empty() ? "." : ":"));
  return lines;
}

/// Says how the group at the good end, or else the highest, fares in a comparison of all pairs.
std::string leader_line(const TestResult& result, std::size_t leader) {
  Lines rivals;
  for (const PairResult& pair : result.pairs) {
    if ((pair.a == leader || pair.b == leader) && !pair.differs())
      rivals.push_back(name_in_prose(result.groups[pair.a + pair.b - leader]));
  }
  const std::size_t others = result.groups.size() - 1;
  const char* which = result.better ? "The best" : "The highest";
  if (rivals.empty()) return fmt::format("{} differs from all the others.", which);
  if (rivals.size() == others)
    return fmt::format("{} is not shown to differ from any other.", which);
  return fmt::format(
      "{} differs from {} of the other {}{}.", which, others - rivals.size(), others,
      rivals.size() > most_named
          ? ""
          : fmt::format(", but is not shown to differ from {}", list_phrase(rivals, "or")));
}

}  // namespace

std::string claim_of(const StatisticInfo& info, const TestResult& result) {
  const bool directed =
      result.reject ? !result.claims.empty() : result.alternative != Alternative::two_sided;
  return family_of(info).claim(info, result, directed ? result.direction : std::nullopt);
}

std::string claim_of(const TestResult& result, const PairResult& pair) {
  const std::string a = name_in_prose(result.groups[pair.a]);
  const std::string b = name_in_prose(result.groups[pair.b]);
  return fmt::format("{} {} than {}", pair.value > 0 ? b : a,
                     pair.critical_distance && !result.better ? "ranks higher" : "is higher",
                     pair.value > 0 ? a : b);
}

std::string any_pair_phrase(const TestResult& result, std::string_view differs,
                            std::string_view is) {
  if (result.alternative == Alternative::two_sided) return fmt::format("any pair {}", differs);
  const bool has_control = describe(result.statistic).has_control;
  return fmt::format("any {} {} {} than {}", has_control ? "treatment" : "group", is,
                     result.alternative == Alternative::greater ? "higher" : "lower",
                     has_control ? name_in_prose(result.groups.front()) : "an earlier one");
}

Lines extremes_of(const StatisticInfo& info, const TestResult& result) {
  const bool many_pairs = info.pairs == Pairs::all && result.groups.size() > 2 &&
                          (result.better || result.claims.size() > most_named);
  const bool undirected = info.pairs == Pairs::none && !result.direction;
  if (!result.reject || !result.highest || !result.lowest || !(many_pairs || undirected)) return {};
  std::size_t first = *result.highest;
  std::size_t last = *result.lowest;
  if (result.better == Better::lower) std::swap(first, last);
  const char* pattern = result.better            ? "{} does best, and {} worst"
                        : compares_means(result) ? "{} has the highest mean, and {} the lowest"
                                                 : "{} ranks highest, and {} lowest";
  Lines lines{fmt::format("{}, {}.",
                          result.design.as<Design::OneWay>() != nullptr   ? "In these data"
                          : result.design.as<Design::Strata>() != nullptr ? "Within the strata"
                                                                          : "Within the blocks",
                          fmt::format(fmt::runtime(pattern), name_in_prose(result.groups[first]),
                                      name_in_prose(result.groups[last])))};
  if (result.groups.size() > 2)
    lines.front() += " " + (many_pairs ? leader_line(result, first)
                                       : "This test does not say which pairs differ.");
  return lines;
}

Lines cautions_of(const TestResult& result) {
  const FamilyReport& family = family_of(describe(result.statistic));
  Lines lines = family.remarks(result);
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
      family.level(result) != Level::quartiles && result.asymptotic_p > 1 - alpha / 2 &&
      result.groups.front().mean_rank != result.groups.back().mean_rank)
    lines.emplace_back(
        "The data lie far on the other side, where this one-sided test does not look.");
  if (result.simulation && result.simulation->hits == 0 && !result.reject)
    lines.emplace_back("The simulation is too short to reach alpha; give it more draws.");
  for (const std::string& line : reach_lines(result)) lines.push_back(line);
  return lines;
}

Lines finding_of(const StatisticInfo& info, const TestResult& result) {
  Lines lines =
      info.pairs != Pairs::none
          ? pairs_finding(result)
          : Lines{fmt::format("{} that {} (p {}).",
                              result.reject ? "There is evidence" : "The data do not show",
                              claim_of(info, result), paper_p(result, result.alpha))};

  for (const Lines& more : {extremes_of(info, result), cautions_of(result)})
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
