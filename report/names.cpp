// What prose calls a test, its groups and its values.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/cells/names.hpp"
#include "io/cells/unicode.hpp"
#include "report/prose.hpp"

namespace exactrank::report {
namespace {

/// Returns nothing for a column's name that says only what its role is.
std::string telling_name(const std::string& title) {
  constexpr std::array roles{"value", "values",   "group", "groups", "x",
                             "y",     "variable", "name",  "label"};
  std::string name = io::tidy_label(title);
  if (name.find(' ') == std::string::npos) std::ranges::replace(name, '_', ' ');
  const bool is_phrase = name.size() <= 60 && name.find_first_of("?$[") == std::string::npos;
  return is_phrase && std::ranges::count(roles, io::folded(name)) == 0 ? name : "";
}

/// An answer would be read as part of the sentence.
bool is_answer(const std::string& label) {
  constexpr std::array answers{"yes", "no", "y", "n", "true", "false", "none", "on", "off"};
  return std::ranges::count(answers, io::folded(label)) > 0;
}

/// A level can stand alone, but is clearer with its factor.
bool is_level(const std::string& label) {
  constexpr std::array levels{"low", "medium", "high", "present", "absent", "before", "after"};
  return std::ranges::count(levels, io::folded(label)) > 0;
}

/// Parts "Dose (mg)" into its noun and its unit, which has a space before it.
std::pair<std::string, std::string> noun_and_unit(const std::string& title) {
  const std::size_t open = title.ends_with(')') ? title.rfind(" (") : std::string::npos;
  if (open == std::string::npos) return {title, ""};
  return {title.substr(0, open), " " + title.substr(open + 2, title.size() - open - 3)};
}

}  // namespace

std::string unit_of(const TestResult& result) { return noun_and_unit(result.outcome).second; }

std::string name_of_test(const StatisticInfo& info) {
  return fmt::format("{}{}", info.title,
                     info.pairs != Pairs::none            ? " comparisons"
                     : info.statistic == Statistic::anova ? ""
                                                          : " test");
}

std::string name_in_sentence(const StatisticInfo& info) {
  if (info.statistic == Statistic::anova) return "analysis of variance";
  std::string name = name_of_test(info);
  // Every other title opens with a person's name.
  for (const char* word : {"Pairwise ", "Sign ", "Log-rank ", "Likelihood-"}) {
    if (name.starts_with(word)) name.front() += 'a' - 'A';
  }
  return name;
}

bool compares_means(const TestResult& result) {
  return describe(result.statistic).compares_means();
}

std::string_view plain_method(Method method) {
  return method == Method::monte_carlo  ? "simulated"
         : method == Method::asymptotic ? "large-sample"
                                        : name_of(method);
}

std::string name_in_prose(const GroupSummary& group) {
  std::string label = io::tidy_label(group.label);
  const std::string factor = group.factor.empty() ? "group" : group.factor;
  if (!group.factor.empty() && (is_answer(label) || is_level(label))) return factor + " = " + label;
  if (is_answer(label)) return "“" + label + "”";
  if (label.find_first_not_of("0123456789.-") != std::string::npos) return label;
  const auto [noun, unit] = noun_and_unit(factor);
  return noun + " " + label + unit;
}

void take_names(std::vector<GroupSummary>& groups, const io::Dataset& data) {
  for (GroupSummary& group : groups) group.factor = telling_name(data.group_title);
}

void take_names(TestResult& result, const io::Dataset& data) {
  take_names(result.groups, data);
  for (Category& own : result.categories) {
    if (!data.categories.empty())
      own.name = data.categories.at(static_cast<std::size_t>(own.value) - 1);
  }
  // A single column of differences is its own group.
  if (result.groups.size() > 1) result.outcome = telling_name(data.value_title);
}

std::string outcome_with(const TestResult& result, std::string_view singular,
                         std::string_view plural, std::string_view unnamed) {
  if (result.outcome.empty()) return fmt::format("{} {}", unnamed, plural);
  const std::string noun = noun_and_unit(result.outcome).first;
  const bool several = noun.size() > 3 && noun.ends_with('s') &&
                       std::string_view("siu").find(noun.end()[-2]) == std::string_view::npos;
  return fmt::format("{} {}", noun, several ? plural : singular);
}

}  // namespace exactrank::report
