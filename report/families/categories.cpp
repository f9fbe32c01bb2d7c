// An outcome that is a category.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/cells/unicode.hpp"
#include "report/families/family.hpp"
#include "report/figure/figure.hpp"
#include "report/phrases.hpp"

namespace exactrank::report {
namespace {

std::string category_in_prose(const TestResult& result, std::size_t place) {
  const std::string name = io::tidy_label(result.categories[place].name);
  return result.outcome.empty() ? "“" + name + "”" : fmt::format("{} = {}", result.outcome, name);
}

/// Of two categories, prose speaks of the first, unless that is the absence of something. The first
/// category's odds in the first group are to those in the second as the second's are the other way
/// round, so the effects keep their numbers.
std::size_t spoken_category(const TestResult& result) {
  constexpr std::array absences{"0",        "n",   "no",    "none", "false",  "absent",
                                "negative", "neg", "alive", "fail", "failure"};
  const std::string name = io::folded(result.categories.front().name);
  return std::ranges::count(absences, name) > 0 || name.starts_with("no ") ||
                 name.starts_with("not ")
             ? 1
             : 0;
}

Lines two_by_two_phrases(const TestResult& result) {
  const std::size_t spoken = spoken_category(result);
  const std::string own = name_in_prose(result.groups[spoken]);
  const std::string other = name_in_prose(result.groups[1 - spoken]);
  const std::string confidence = percent_text(1 - to_double(result.alpha));
  const EffectInterval& odds = result.intervals.front();
  const EffectInterval& risk = result.intervals.back();
  const char* adjusted = result.design.as<Design::Strata>() != nullptr ? "common " : "";
  const Alike ratio({odds.estimate, odds.low, odds.high}, {odds.low, 1, odds.high});
  Lines lines;
  if (!std::isnan(odds.estimate))
    lines.push_back(fmt::format("the {}odds ratio of {}, for {} against {}, is {} ({} CI {})",
                                adjusted, category_in_prose(result, spoken), own, other,
                                std::isinf(odds.estimate) ? "infinite" : ratio(odds.estimate),
                                confidence, range_phrase(odds.low, odds.high, ratio)));
  const Alike points({100 * risk.estimate, 100 * risk.low, 100 * risk.high},
                     {100 * risk.low, 0, 100 * risk.high});
  lines.push_back(fmt::format(
      "the {}difference in its share, {} minus {}, is {} percentage points ({} CI {} to {})",
      adjusted, own, other, points(100 * risk.estimate), confidence, points(100 * risk.low),
      points(100 * risk.high)));
  return lines;
}

class CategoriesReport final : public FamilyReport {
 public:
  [[nodiscard]] std::string claim(const StatisticInfo& info, const TestResult& result,
                                  std::optional<Alternative> direction) const override {
    const std::vector<GroupSummary>& groups = result.groups;
    const std::string first = name_in_prose(groups.front());
    const std::string last = name_in_prose(groups.back());
    const std::string where =
        groups.size() == 2
            ? fmt::format("between {} and {}", first, last)
            : "among the " +
                  (groups.front().factor.empty() ? "groups" : "levels of " + groups.front().factor);
    const char* strata = result.design.as<Design::Strata>() != nullptr ? ", within strata" : "";
    if (result.categories.size() != 2)
      return fmt::format("the shares of the categories{} differ {}{}",
                         result.outcome.empty() ? "" : " of " + result.outcome, where, strata);
    const std::size_t spoken = spoken_category(result);
    const std::string share = "the share of " + category_in_prose(result, spoken);
    if (!direction)
      return fmt::format("{} {} {}{}", share, info.scores_groups ? "has a trend" : "differs", where,
                         strata);
    const bool rises = ((direction == Alternative::greater) == info.falls) == (spoken == 1);
    if (!info.scores_groups)
      return fmt::format("{} is larger for {} than for {}{}", share, rises ? last : first,
                         rises ? first : last, strata);
    const auto is_number = [](const GroupSummary& own) {
      return own.label.find_first_not_of("0123456789.eE+-") == std::string::npos;
    };
    return fmt::format("{} tends to {} {}", share, rises ? "rise" : "fall",
                       !std::ranges::all_of(groups, is_number)
                           ? fmt::format("from {} to {}", first, last)
                       : groups.front().factor.empty() ? "with the groups' numbers"
                                                       : "with " + groups.front().factor);
  }

  [[nodiscard]] Lines effects(const TestResult& result) const override {
    return result.intervals.empty() ? FamilyReport::effects(result) : two_by_two_phrases(result);
  }

  [[nodiscard]] Lines remarks(const TestResult& result) const override {
    constexpr std::size_t most_listed = 6;
    Lines cells;
    for (const auto& [group, category, expected, p] : result.cells) {
      const std::size_t count = result.groups[group].counts[category];
      // With two labels on a side, each cell has a mirror image.
      const bool is_mirror =
          result.categories.size() == 2
              ? category != spoken_category(result)
              : result.groups.size() == 2 && static_cast<double>(count) < expected;
      if (!is_mirror)
        cells.push_back(fmt::format("{} for {} ({}, against {:.1f} expected)",
                                    category_in_prose(result, category),
                                    name_in_prose(result.groups[group]), count, expected));
    }
    if (cells.empty()) return {};
    if (const std::size_t all = cells.size(); all > most_listed) {
      cells.resize(most_listed - 1);
      cells.push_back(fmt::format("{} more", all - cells.size()));
    }
    return {fmt::format("{} out, after adjustment for all the cells: {}.",
                        cells.size() == 1 ? "One count stands" : "These counts stand",
                        list_phrase(cells))};
  }

  [[nodiscard]] std::string summaries(const TestResult& result,
                                      const DataAccount& /*data*/) const override {
    if (result.categories.size() != 2 || result.groups.size() > most_named) return "";
    const std::size_t spoken = spoken_category(result);
    Lines items;
    for (const GroupSummary& own : result.groups)
      items.push_back(fmt::format("{} of {} ({}) for {}", own.counts[spoken], own.size,
                                  share_in_percent(own.counts[spoken], own.size),
                                  name_in_prose(own)));
    return fmt::format(
        " {} counts of {} were {}.",
        result.design.as<Design::Strata>() != nullptr ? "With the strata pooled, the" : "The",
        category_in_prose(result, spoken), list_phrase(items));
  }

  [[nodiscard]] std::string null_hypothesis(const TestResult& result) const override {
    return fmt::format(
        "{}all groups have the same shares of the categories",
        result.design.as<Design::Strata>() != nullptr ? "within each stratum, " : "");
  }

  [[nodiscard]] std::string tied_things(const StatisticInfo& /*info*/,
                                        const TestResult& /*result*/) const override {
    return "";
  }
  [[nodiscard]] Level level(const TestResult& /*result*/) const override { return Level::shares; }

  [[nodiscard]] std::string figure(const StatisticInfo& info, const TestResult& result,
                                   const io::Dataset& data, bool /*log_axis*/) const override {
    figure::Content content{result.groups,
                            figure::marks_of(data.study, info.shape == Shape::paired)};
    for (const auto& [value, name] : result.categories)
      content.categories.emplace_back(value, name);
    content.caption = name_of_test(info) + ",";
    content.outcome = figure::outcome_of(result);
    return figure::draw(std::move(content), data, false, "");
  }
};

}  // namespace

const FamilyReport& categories_report() {
  static const CategoriesReport family;
  return family;
}

}  // namespace exactrank::report
