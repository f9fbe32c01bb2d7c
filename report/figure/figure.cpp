// Chooses what a figure shows.
#include "report/figure/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "io/cells/unicode.hpp"
#include "report/figure/lettering.hpp"
#include "report/figure/marks.hpp"
#include "report/phrases.hpp"
#include "report/prose.hpp"

namespace exactrank::report {
namespace figure {
namespace {

/// These are all the pairs of four groups. More brackets would take as much room as the data.
constexpr std::size_t most_brackets = 6;

/// `drops_lone` leaves out the blocks that hold a single value, as the test did.
std::vector<std::vector<Mark>> marks_of(const io::Dataset& data, bool drops_lone) {
  std::vector<std::vector<Mark>> marks(data.blocks.cells.front().size());
  std::vector<std::pair<std::size_t, Mark>> in_block;
  for (std::size_t b = 0; b < data.blocks.cells.size(); ++b) {
    in_block.clear();
    for (std::size_t j = 0; j < marks.size(); ++j) {
      const std::vector<double>& cell = data.blocks.cells[b][j];
      for (std::size_t i = 0; i < cell.size(); ++i) {
        const double count = data.counts.empty() ? 1 : data.counts[b][j][i];
        if (!std::isnan(cell[i]) && count > 0) in_block.emplace_back(j, Mark{cell[i], count, b});
      }
    }
    if (drops_lone && in_block.size() == 1) continue;
    for (const auto& [j, mark] : in_block) marks[j].push_back(mark);
  }
  for (std::vector<Mark>& own : marks) std::ranges::stable_sort(own, {}, &Mark::value);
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

/// A column's name is often written for programs, and one that only gives its role says nothing.
std::string title_from(const std::string& name, std::string_view empty_word) {
  std::string title = io::shortened(name, 100);
  if (title.find(' ') == std::string::npos) std::ranges::replace(title, '_', ' ');
  return io::folded(title) == empty_word ? "" : title;
}

std::string draw(Content content, const io::Dataset& data, bool log_axis, const std::string& key) {
  content.blocks = data.two_way ? data.blocks.cells.size() : 0;
  content.value_title = title_from(data.value_title, "value");
  content.group_title = title_from(data.group_title, "group");
  if (!log_axis && !content.reference) content.categories = categories_of(content, data.categories);
  if (!content.categories.empty()) {
    content.value_title = content.value_title.empty() ? "Share of the group (%)"
                                                      : content.value_title + " (% of the group)";
    return draw_bars(content, key);
  }
  if (content.value_title.empty()) content.value_title = "Value";
  if (log_axis && content.reference <= 0) content.reference.reset();
  content.extent = extent_of(content, log_axis);
  return draw_values(content, key);
}

std::string draw_variables(const Content& content, const io::Dataset& data, bool log_axis) {
  const auto axis_of = [&](std::size_t j, const std::string& title) {
    return Plane::Axis{extent_of({content.groups, {content.marks[j]}}, log_axis),
                       title_from(title.empty() ? content.groups[j].label : title, "")};
  };
  Groups variables(2);
  for (std::size_t j = 0; j < 2; ++j) {
    for (const Groups& block : data.blocks.cells) {
      variables[j].insert(variables[j].end(), block[j].begin(), block[j].end());
      if (block[j].empty()) variables[j].push_back(std::nan(""));
    }
  }
  return draw_scatter({caption_lines(content.caption, content.outcome),
                       axis_of(0, data.group_title), axis_of(1, data.value_title)},
                      variables);
}

std::string draw_times(const Content& content, const io::Dataset& data, bool log_axis) {
  Extent times = extent_of(content, log_axis);
  const auto from_zero = [](const std::vector<Mark>& marks) { return marks.front().value >= 0; };
  if (!log_axis && std::ranges::all_of(content.marks, from_zero)) times.low = 0;
  const std::string title = title_from(data.value_title, "value");
  return draw_survival({caption_lines(content.caption, content.outcome),
                        {times, title.empty() ? "Time" : title},
                        {{-0.02, 1.02}, "Share with no event yet"}},
                       times.low, content.groups);
}

/// Fonts differ in their raised digits, so a small p is given as a bound, where one says enough.
std::string short_p(const Tail& tail, const Rational& alpha) {
  std::string text = paper_p(tail, alpha);
  if (text.find("×") == std::string::npos) return text;
  const double most = tail.simulation ? tail.simulation->high : tail.p;
  const double bound = most < 1e-4 ? 1e-4 : most < 1e-3 ? 1e-3 : 1e-2;
  return most < bound && bound <= to_double(alpha) ? fmt::format("< {:.4g}", bound) : text;
}

/// Returns what the key says of them.
std::string add_pairs(Content& content, const StatisticInfo& info, const TestResult& result) {
  const auto text_of = [&result](const PairResult& pair) {
    const std::string p = short_p(pair, result.alpha);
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
  if (widest(content.tags, small_size) <= widest_letters)
    return fmt::format(" Groups that share a letter do not differ significantly at {}.",
                       alpha_text(result.alpha));
  content.tags.clear();
  return " The pairs are too many to mark.";
}

}  // namespace
}  // namespace figure

void check_log_axis(const io::Dataset& data) {
  for (const std::vector<figure::Mark>& marks : figure::marks_of(data, false)) {
    for (const figure::Mark& mark : marks) {
      if (mark.value > 1e-300 || std::isinf(mark.value)) continue;
      throw schema::Fault("{log_axis} needs positive values, but one is {}", mark.value);
    }
  }
}

std::string figure_of(const StatisticInfo& info, const TestResult& result, const io::Dataset& data,
                      bool log_axis) {
  const std::size_t groups = result.groups.size();
  const bool drops_lone = data.two_way && groups > 1 &&
                          (info.shape == Shape::paired || info.shape == Shape::incomplete_blocks);
  figure::Content content{result.groups, figure::marks_of(data, drops_lone)};
  const std::string p = "p " + figure::short_p(result, result.alpha);
  const bool has_bracket =
      groups == 2 && result.pairs.empty() && !result.correlation && !info.takes_censored;
  if (has_bracket) content.brackets = {{0, 1, p}};
  if (groups == 1) content.reference = to_double(result.null_shift);
  content.caption = name_of_test(info) + (has_bracket ? "" : ",");
  content.outcome = fmt::format(
      "{}({}{}{})",
      has_bracket            ? ""
      : result.pairs.empty() ? p + " "
                             : "smallest " + p + " ",
      plain_method(result.method),
      result.alternative == Alternative::two_sided ? "" : ", one-sided",
      result.null_shift == 0 ? ""
                             : ", null difference " + rounded_number(to_double(result.null_shift)));
  if (info.takes_censored) return figure::draw_times(content, data, log_axis);
  if (result.correlation) {
    content.caption = fmt::format("{} {} = {:.2f}, n = {},", info.title, info.symbol, result.value,
                                  result.design.blocks);
    return figure::draw_variables(content, data, log_axis);
  }
  const std::string key = result.pairs.empty() ? "" : figure::add_pairs(content, info, result);
  return figure::draw(std::move(content), data, log_axis, key);
}

std::string figure_of(const Estimates& result, const io::Dataset& data, bool log_axis) {
  return figure::draw({result.groups, figure::marks_of(data, false)}, data, log_axis, "");
}

}  // namespace exactrank::report
