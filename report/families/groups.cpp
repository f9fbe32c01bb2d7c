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

/// Marks each pair's p, and returns what the key says of that.
std::string add_pairs(figure::Content& content, const StatisticInfo& info,
                      const TestResult& result) {
  const auto text_of = [&result](const PairResult& pair) {
    const std::string p = figure::short_p(pair, result.alpha);
    return p.starts_with('=') ? p.substr(2) : "<" + p.substr(2);
  };
  if (result.pairs.size() <= most_brackets && result.groups.size() <= most_brackets - 1) {
    for (const PairResult& pair : result.pairs)
      content.brackets.push_back({pair.a, pair.b, text_of(pair)});
    return " Brackets give the adjusted p.";
  }
  if (info.has_control) {
    content.tags = {""};
    for (const PairResult& pair : result.pairs) content.tags.push_back(text_of(pair));
    return " Beside each group is its adjusted p against the first.";
  }
  for (const GroupSummary& group : result.groups) content.tags.push_back(group.letters);
  constexpr double widest_letters = 80;
  if (figure::widest(content.tags, figure::small_size) <= widest_letters)
    return fmt::format(" Groups that share a letter do not differ significantly at {}.",
                       alpha_text(result.alpha));
  content.tags.clear();
  return " The pairs are too many to mark.";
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
  return fmt::format("compared {}{}{}", groups_phrase(result.groups), blocks_phrase(result.design),
                     result.null_shift == 0 ? "" : ", against a null difference of " + null + ",");
}

std::string FamilyReport::claim(const StatisticInfo& info, const TestResult& result,
                                std::optional<Alternative> direction) const {
  const std::vector<GroupSummary>& groups = result.groups;
  const std::string first = name_in_prose(groups.front());
  if ((result.null_shift != 0 && !info.compares_spread && !result.doubt) || groups.size() == 1) {
    return fmt::format(
        "{} {} {}", groups.size() == 1 ? first : first + " minus " + name_in_prose(groups.back()),
        !direction                          ? "differs from"
        : direction == Alternative::greater ? "tends to be above"
                                            : "tends to be below",
        rounded_number(to_double(result.null_shift)));
  }
  if (direction) return with_labels(result.directed_hypothesis, result);
  if (info.statistic == Statistic::jonckheere)
    return with_labels("values rise or fall from the first group to the last", result);
  const std::string subject = groups.size() == 2 ? first + " and " + name_in_prose(groups.back())
                              : result.design.as<Design::OneWay>() == nullptr ? "the treatments"
                                                                              : "the groups";
  if (result.doubt && result.null_shift != 0)
    return fmt::format("{}, less {}, and {} differ", first,
                       rounded_number(to_double(result.null_shift)), name_in_prose(groups.back()));
  return subject + (info.compares_spread && !result.doubt ? " differ in spread" : " differ");
}

std::string FamilyReport::summaries(const TestResult& result, const DataAccount& data) const {
  return summaries_sentence(result.groups, data, compares_means(result));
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
  const bool has_bracket = groups == 2 && result.pairs.empty();
  if (has_bracket) content.brackets = {{0, 1, "p " + figure::short_p(result, result.alpha)}};
  if (groups == 1) content.reference = to_double(result.null_shift);
  content.caption = name_of_test(info) + (has_bracket ? "" : ",");
  content.outcome = figure::outcome_of(result, has_bracket            ? ""
                                               : result.pairs.empty() ? "p"
                                                                      : "smallest p");
  const std::string key = result.pairs.empty() ? "" : add_pairs(content, info, result);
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
