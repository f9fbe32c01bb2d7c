// Groups that are independent, or that are treatments in blocks or strata.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "report/families/family.hpp"
#include "report/figure/figure.hpp"
#include "report/figure/lettering.hpp"
#include "report/phrases.hpp"

namespace exactrank::report {
namespace {

/// These are all the pairs of four groups. More brackets would take as much room as the data.
constexpr std::size_t most_brackets = 6;
constexpr const char* doubt_key = " † The data do not show how they differ.";

/// Puts labels for the places and the values that a hypothesis names. It reads the text once, so a
/// label that holds one of those phrases stays as it is.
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
      {"the named group", peak},
      {"values tend", outcome_with(result, "tends", "tend")},
      {"times tend", outcome_with(result, "tends", "tend", "times")},
      {"values are", outcome_with(result, "is", "are")},
      {"the mean is",
       result.outcome.empty() ? "the mean is" : "mean " + outcome_with(result, "is", "are")}};
  // A condition at the start reads better at the end of a clause.
  std::string condition;
  if (const std::size_t comma = text.find(", "); text.starts_with("within ")) {
    condition = fmt::format(", {}", text.substr(0, comma));
    text.remove_prefix(comma + 2);
  }
  std::string named;
  while (!text.empty()) {
    const auto found = std::ranges::find_if(
        labels, [text](const auto& own) { return text.starts_with(own.first); });
    named += found == labels.end() ? text.substr(0, 1) : found->second;
    text.remove_prefix(found == labels.end() ? 1 : found->first.size());
  }
  return named + condition;
}

/// Marks each pair's p, and returns what the key says of that.
std::string add_pairs(figure::Content& content, const StatisticInfo& info,
                      const TestResult& result) {
  const auto text_of = [&result](const PairResult& pair) {
    const std::string p = figure::short_p(pair, result.alpha);
    return (p.starts_with('=') ? "" : "<") + p.substr(2) + (pair.doubt ? "†" : "");
  };
  const std::string doubts = result.doubt ? doubt_key : "";
  if (result.pairs.size() <= most_brackets && result.groups.size() <= most_brackets - 1) {
    for (const PairResult& pair : result.pairs)
      content.brackets.push_back({pair.a, pair.b, text_of(pair)});
    return " Brackets give the adjusted p." + doubts;
  }
  if (info.has_control) {
    content.tags = {""};
    for (const PairResult& pair : result.pairs) content.tags.push_back(text_of(pair));
    return " Beside each group is its adjusted p against the first." + doubts;
  }
  for (const GroupSummary& group : result.groups) content.tags.push_back(group.letters);
  constexpr double widest_letters = 80;
  if (figure::widest(content.tags, figure::small_size) <= widest_letters)
    return fmt::format(" Groups that share a letter are not shown to differ at {}.",
                       alpha_text(result.alpha));
  content.tags.clear();
  return " The pairs are too many to mark.";
}

/// A one-sided test that allows the first group to be a little worse is one of non-inferiority.
std::string claim_against_null(const TestResult& result, std::optional<Alternative> direction) {
  const std::string first = name_in_prose(result.groups.front());
  const std::string second = name_in_prose(result.groups.back());
  const double null = to_double(result.null_shift);
  const bool above = direction == Alternative::greater;
  std::string claim = fmt::format(
      "{}{} {} {}", result.outcome.empty() ? "" : "the difference in " + result.outcome + ", ",
      result.groups.size() == 1
          ? first
          : fmt::format("{} minus {}{}", first, second, result.outcome.empty() ? "" : ","),
      !direction ? "differs from"
      : above    ? "tends to be above"
                 : "tends to be below",
      rounded_number(null));
  const Better good = above ? Better::higher : Better::lower;
  if (result.alternative == Alternative::two_sided || result.groups.size() == 1 ||
      above != (null < 0) || result.better.value_or(good) != good)
    return claim;
  return fmt::format("{} is non-inferior to {} at a margin of {}{}: {}", first, second,
                     rounded_number(std::abs(null)),
                     result.better ? ""
                     : above       ? ", if higher is better"
                                   : ", if lower is better",
                     claim);
}

std::string blocks_phrase(const Design& design) {
  if (design.as<Design::OneWay>() != nullptr) return "";
  const auto* strata = design.as<Design::Strata>();
  if (design.as<Design::Paired>() != nullptr ||
      (strata != nullptr && std::ranges::count(strata->sizes, std::vector{1, 1}) == design.blocks))
    return " in pairs";
  if (strata == nullptr) return " within " + schema::counted(design.blocks, "block");
  return fmt::format(" within {} {}", design.blocks, design.blocks == 1 ? "stratum" : "strata");
}

}  // namespace

std::string FamilyReport::procedure(const TestResult& result) const {
  const std::string null = rounded_number(to_double(result.null_shift));
  if (result.groups.size() == 1)
    return fmt::format("compared {} with {}", groups_phrase(result.groups), null);
  const bool all_pairs = describe(result.statistic).pairs == Pairs::all && result.groups.size() > 2;
  const char* link = all_pairs                   ? " for each pair of "
                     : result.groups.size() == 2 ? " between "
                                                 : " among ";
  return fmt::format("compared {}{}{}{}",
                     !result.outcome.empty() ? result.outcome + link
                     : all_pairs             ? "each pair of "
                                             : "",
                     groups_phrase(result.groups), blocks_phrase(result.design),
                     result.null_shift == 0 ? "" : ", against a null difference of " + null + ",");
}

std::string FamilyReport::claim(const StatisticInfo& info, const TestResult& result,
                                std::optional<Alternative> direction) const {
  const std::vector<GroupSummary>& groups = result.groups;
  if ((result.null_shift != 0 && !info.compares_spread && !result.doubt) || groups.size() == 1)
    return claim_against_null(result, direction);
  Lines peaks;
  for (const std::size_t peak : result.peaks) peaks.push_back(name_in_prose(groups[peak]));
  if (direction)
    return with_labels(result.directed_hypothesis, result) +
           (result.reject && !peaks.empty() ? ", estimated at " + list_phrase(peaks, "or") : "");
  if (info.statistic == Statistic::jonckheere && !result.doubt)
    return with_labels(result.hypothesis, result);
  const std::string first = name_in_prose(groups.front());
  if (result.doubt && result.null_shift != 0)
    return fmt::format("{}, less {}, and {} differ", first,
                       rounded_number(to_double(result.null_shift)), name_in_prose(groups.back()));
  const std::string subject = groups.size() == 2 ? first + " and " + name_in_prose(groups.back())
                              : !groups.front().factor.empty()
                                  ? "the levels of " + groups.front().factor
                              : result.design.as<Design::OneWay>() == nullptr ? "the treatments"
                                                                              : "the groups";
  const bool of_spread = info.compares_spread && !result.doubt;
  if (result.outcome.empty()) return subject + (of_spread ? " differ in spread" : " differ");
  return fmt::format("{} {} {}",
                     of_spread ? "the spread of " + result.outcome + " differs"
                               : outcome_with(result, "differs", "differ"),
                     groups.size() == 2 ? "between" : "among", subject);
}

std::string FamilyReport::summaries(const TestResult& result, const DataAccount& data) const {
  std::string sentence = summaries_sentence(result.groups, data, compares_means(result));
  // Unequal strata can put the groups in another order than the test does.
  const auto* strata = result.design.as<Design::Strata>();
  if (strata == nullptr || sentence.empty() ||
      std::ranges::count(strata->sizes, strata->sizes.front()) == result.design.blocks)
    return sentence;
  return sentence.replace(1, 1, "With the strata pooled, t");
}

std::string FamilyReport::null_hypothesis(const TestResult& result) const {
  if (result.method == Method::normal_theory) return "all means are equal";
  return result.design.as<Design::OneWay>() == nullptr
             ? "within each block, all treatments have the same distribution"
             : "all groups have the same distribution";
}

std::string FamilyReport::tied_things(const StatisticInfo& /*info*/,
                                      const TestResult& result) const {
  return compares_means(result) ? "" : "values";
}

Level FamilyReport::level(const TestResult& result) const {
  return compares_means(result) ? Level::mean : Level::mean_rank;
}

std::string FamilyReport::figure(const StatisticInfo& info, const TestResult& result,
                                 const io::Dataset& data, bool log_axis) const {
  const std::size_t groups = result.groups.size();
  const ShapeInfo shape = describe(info.shape);
  figure::Content content{
      result.groups,
      figure::marks_of(data.study, groups > 1 && shape.fewest == 0 && shape.most == 1)};
  content.by_means = info.needs_values;
  const bool has_bracket = groups == 2 && result.pairs.empty();
  if (has_bracket)
    content.brackets = {
        {0, 1, "p " + figure::short_p(result, result.alpha) + (result.doubt ? "†" : "")}};
  if (groups == 1) content.reference = to_double(result.null_shift);
  content.caption = name_of_test(info) + (has_bracket ? "" : ",");
  content.outcome = figure::outcome_of(result, has_bracket            ? ""
                                               : result.pairs.empty() ? "p"
                                                                      : "smallest p");
  const std::string key = !result.pairs.empty()         ? add_pairs(content, info, result)
                          : has_bracket && result.doubt ? doubt_key
                                                        : "";
  return figure::draw(std::move(content), data, log_axis, key);
}

std::string FamilyReport::shifts(const Scenario& scenario, const std::string& law) const {
  const std::vector<double>& shifts = scenario.shifts;
  if (!scenario.spreads.empty()) {
    return fmt::format("{} populations with the standard deviations {}{}", law,
                       numbers_phrase(scenario.spreads),
                       shifts.empty() ? "" : " and the means " + numbers_phrase(shifts));
  }
  return fmt::format("{} standard deviation{} between {} populations",
                     shifts.size() == 2
                         ? fmt::format("a shift of {:.4g}", std::abs(shifts[1] - shifts[0]))
                         : "shifts of " + numbers_phrase(shifts),
                     shifts.size() == 2 && std::abs(shifts[1] - shifts[0]) == 1 ? "" : "s", law);
}

std::string FamilyReport::superiority(const Lines& chances) const {
  return (chances.size() == 1
              ? "a value of the second group exceeds one of the first with probability "
              : "a value of each later group exceeds one of the first with the probabilities ") +
         list_phrase(chances);
}

const FamilyReport& groups_report() {
  static const FamilyReport family;
  return family;
}

}  // namespace exactrank::report
