// What the figures of all families share.
#include "report/figure/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "io/cells/unicode.hpp"
#include "report/figure/marks.hpp"
#include "report/phrases.hpp"
#include "report/prose.hpp"

namespace exactrank::report {
namespace figure {
namespace {

/// Returns the categories if the values are a few grades: named ones, or small whole numbers that
/// would pile up as dots.
std::vector<std::pair<double, std::string>> categories_of(const Content& content,
                                                          const Lines& names) {
  constexpr std::size_t most_named = 12;
  constexpr std::size_t most_numbered = 7;
  constexpr double tallest_pile = 10;
  std::map<double, std::string> categories;
  for (const std::string& name : names) categories.emplace(categories.size() + 1, name);
  double pile = 0;
  for (const std::vector<Mark>& marks : content.marks) {
    std::map<double, double> counts;
    for (const auto& [value, count, block] : marks) {
      if (names.empty() ? value != std::round(value) || std::abs(value) > 10
                        : !categories.contains(value))
        return {};
      if (names.empty()) categories.try_emplace(value, rounded_number(value));
      pile = std::max(pile, counts[value] += count);
    }
  }
  if (names.empty() ? categories.size() > most_numbered || pile <= tallest_pile
                    : names.size() > most_named)
    return {};
  return {categories.begin(), categories.end()};
}

/// Few subjects are drawn over their values. Of many, the summaries are drawn alone.
void add_subjects(Content& content, const Study& study) {
  constexpr std::size_t most_subjects = 40;
  const auto [units, unit_of_row] = by_subject(study, content.by_means);
  content.blocks = units.block.names.size() > 1 ? units.block.names.size() : 0;
  if (std::ranges::max(content.groups, {}, &GroupSummary::size).size > most_subjects) {
    content.marks = marks_of(units);
    return;
  }
  Groups values(units.rows());
  for (std::size_t row = 0; row < study.rows(); ++row) {
    if (!std::isnan(study.outcome[row]) && (study.count.empty() || study.count[row] > 0))
      values[unit_of_row[row]].push_back(study.outcome[row]);
  }
  content.subjects.resize(content.groups.size());
  for (std::size_t unit = 0; unit < units.rows(); ++unit) {
    if (std::isnan(units.outcome[unit])) continue;
    content.subjects[units.group.of_row[unit]].push_back(
        {units.outcome[unit], content.blocks > 0 ? units.block.of_row[unit] : 0,
         std::move(values[unit])});
  }
}

}  // namespace

std::vector<std::vector<Mark>> marks_of(const Study& study, bool drops_lone) {
  const auto block_of = [&study](std::size_t row) -> std::size_t {
    return study.has(Role::block) ? study.block.of_row[row] : 0;
  };
  const auto count_of = [&study](std::size_t row) -> double {
    return std::isnan(study.outcome[row]) ? 0 : study.count.empty() ? 1 : study.count[row];
  };
  std::vector<double> block_sizes(study.block.names.size() + 1);
  for (std::size_t row = 0; row < study.rows(); ++row) block_sizes[block_of(row)] += count_of(row);
  std::vector<std::vector<Mark>> marks(std::max<std::size_t>(1, study.group.names.size()));
  for (std::size_t row = 0; row < study.rows(); ++row) {
    if (count_of(row) == 0 || (drops_lone && block_sizes[block_of(row)] == 1)) continue;
    marks[study.has(Role::group) ? study.group.of_row[row] : 0].push_back(
        {study.outcome[row], count_of(row), block_of(row)});
  }
  for (std::vector<Mark>& own : marks)
    std::ranges::sort(own, {}, [](const Mark& mark) { return std::pair(mark.value, mark.block); });
  return marks;
}

Extent extent_of(const Content& content, bool logarithmic) {
  Extent extent{content.reference.value_or(HUGE_VAL), content.reference.value_or(-HUGE_VAL),
                logarithmic};
  for (const std::vector<Mark>& marks : content.marks) {
    for (const Mark& mark : marks) {
      if (std::abs(mark.value) > 1e300) {
        (mark.value < 0 ? extent.below : extent.above) = true;
      } else {
        extent.low = std::min(extent.low, mark.value);
        extent.high = std::max(extent.high, mark.value);
      }
    }
  }
  if (extent.low > extent.high) extent.low = extent.high = 1;
  // The ends stand clear of the dots, and of each other even if all the values are equal.
  if (logarithmic) {
    const double ratio = std::pow(extent.high, 0.05) / std::pow(extent.low, 0.05);
    const double factor = ratio > 1 + 1e-12 ? std::min(ratio, 1e7) : 2;
    return {extent.low / factor, extent.high * factor, true, extent.below, extent.above};
  }
  const double size = std::max(-extent.low, extent.high);
  const double gap = extent.high - extent.low > std::max(1e-11 * size, 1e-290)
                         ? (extent.high - extent.low) / 20
                         : std::max(size / 10, 1.0);
  return {extent.low - gap, extent.high + gap, false, extent.below, extent.above};
}

// A column's name is often written for programs, and one that only gives its role says nothing.
std::string title_from(const std::string& name, std::string_view empty_word) {
  std::string title = io::shortened(name, 100);
  if (title.find(' ') == std::string::npos) std::ranges::replace(title, '_', ' ');
  return io::folded(title) == empty_word ? "" : title;
}

std::string draw(Content content, const io::Dataset& data, bool log_axis, const std::string& key) {
  content.blocks = data.study.block.names.size();
  content.value_title = title_from(data.value_title, "value");
  content.group_title = title_from(data.group_title, "group");
  const bool of_subjects = data.study.has(Role::cluster);
  if (of_subjects) add_subjects(content, data.study);
  if (!log_axis && !content.reference && !of_subjects && content.categories.empty())
    content.categories = categories_of(content, data.categories);
  if (!content.categories.empty()) {
    content.value_title = content.value_title.empty() ? "Share of the group (%)"
                                                      : content.value_title + " (% of the group)";
    return draw_bars(content, key);
  }
  if (content.value_title.empty()) content.value_title = "Value";
  if (log_axis && content.reference <= 0) content.reference.reset();
  content.extent = extent_of(content, log_axis);
  if (!of_subjects) return draw_values(content, key);
  return draw_values(
      content,
      fmt::format(
          " Each subject counts once, by the {} {}.{}", content.by_means ? "mean" : "median",
          content.subjects.empty() ? "of its values" : "(dark) of its values (light)", key));
}

// Fonts differ in their raised digits, so a small p is given as a bound, where one says enough.
std::string short_p(const Tail& tail, const Rational& alpha) {
  std::string text = paper_p(tail, alpha);
  if (text.find("×") == std::string::npos) return text;
  const double most = tail.simulation ? tail.simulation->high : tail.p;
  const double bound = most < 1e-4 ? 1e-4 : most < 1e-3 ? 1e-3 : 1e-2;
  return most < bound && bound <= to_double(alpha) ? fmt::format("< {:.4g}", bound) : text;
}

std::string outcome_of(const TestResult& result, const std::string& lead) {
  return fmt::format(
      "{}({}{}{})", lead.empty() ? "" : lead + " " + short_p(result, result.alpha) + " ",
      plain_method(result.method),
      result.alternative == Alternative::two_sided ? "" : ", one-sided",
      result.null_shift == 0 ? ""
                             : ", null difference " + rounded_number(to_double(result.null_shift)));
}

}  // namespace figure

void check_log_axis(const Study& study) {
  for (const std::vector<double>* column : {&study.covariate, &study.outcome}) {
    for (std::size_t row = 0; row < column->size(); ++row) {
      const double value = (*column)[row];
      if (value <= 1e-300 && std::isfinite(value) && (study.count.empty() || study.count[row] > 0))
        throw schema::Fault("{log_axis} needs positive values, but one is {}", value);
    }
  }
}

std::string figure_of(const Estimates& result, const io::Dataset& data, bool log_axis) {
  return figure::draw({result.groups, figure::marks_of(data.study)}, data, log_axis, "");
}

}  // namespace exactrank::report
