#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "io/cells/unicode.hpp"
#include "report/phrases.hpp"
#include "report/plot/svg.hpp"
#include "report/results.hpp"

namespace exactrank::report {
namespace {

constexpr double row_height = 24;

struct Interval {
  std::string label;
  double estimate;
  double low;
  double high;
  bool marked;
};

std::string pair_label(const std::vector<GroupSummary>& groups, std::size_t a, std::size_t b) {
  return io::shortened(groups[b].label, 18) + " − " + io::shortened(groups[a].label, 18);
}

std::string interval_plot(std::string_view title, std::string_view subtitle,
                          std::string_view axis_title, const std::vector<Interval>& intervals,
                          const std::vector<double>& references) {
  double low = std::min(0.0, std::ranges::min(references));
  double high = std::max(0.0, std::ranges::max(references));
  std::size_t longest = 0;
  for (const Interval& interval : intervals) {
    longest = std::max(longest, io::display_width(interval.label));
    for (const double value : {interval.low, interval.estimate, interval.high}) {
      if (std::isfinite(value)) std::tie(low, high) = std::minmax({low, high, value});
    }
  }
  const double margin = high > low ? (high - low) * 0.05 : 1;
  const Scale x{low - margin, high + margin, 35 + 7.2 * static_cast<double>(longest),
                Svg::width - 30};
  const double bottom = 75 + row_height * static_cast<double>(intervals.size());
  Svg svg(bottom + 55, title, subtitle);
  for (const double reference : references)
    svg.line({{x(reference), 65}, {x(reference), bottom}}, colour::faint, 1, true);
  double y = 80;
  for (const auto& [label, estimate, from, to, marked] : intervals) {
    const std::string_view shade = marked ? colour::alert : colour::curve;
    svg.text(x.from - 12, y + 4, label, "end");
    svg.line({{std::max(x(from), x.from), y}, {std::min(x(to), x.to), y}}, shade, 2,
             std::isinf(from) || std::isinf(to));
    svg.dot(x(estimate), y, shade);
    y += row_height;
  }
  svg.axis(x, bottom, axis_title);
  return svg.finish();
}

using LetterMembers = std::map<std::string, std::vector<std::size_t>>;

/// The places of the groups that have each letter, for the letters that several share.
LetterMembers letter_members(const std::vector<GroupSummary>& groups) {
  LetterMembers members;
  for (std::size_t j = 0; j < groups.size(); ++j) {
    const GroupSummary& group = groups[j];
    for (std::size_t begin = 0; begin < group.letters.size();) {
      const std::size_t end = group.letters.find_first_not_of("0123456789", begin + 1);
      members[group.letters.substr(begin, end - begin)].push_back(j);
      begin = end;
    }
  }
  std::erase_if(members, [](const auto& entry) { return entry.second.size() < 2; });
  return members;
}

/// Whether a bar would cross or touch the line of a group that is not one of its members.
bool would_mislead(const LetterMembers& members, const std::vector<GroupSummary>& groups,
                   const Scale& x) {
  constexpr double clearance = 7;  // This is a dot's radius, and a gap that shows.
  return std::ranges::any_of(members, [&](const auto& entry) {
    const std::vector<std::size_t>& own = entry.second;
    const auto is_crossed = [&](const GroupSummary& group) {
      return x(group.mean_rank) > x(groups[own.front()].mean_rank) - clearance &&
             x(group.mean_rank) < x(groups[own.back()].mean_rank) + clearance;
    };
    return std::ranges::count_if(groups, is_crossed) > std::ssize(own);
  });
}

/// A row for each group, and a column of marks for each letter.
std::string letter_rows_plot(const StatisticInfo& info, const TestResult& result,
                             const std::vector<GroupSummary>& groups, const LetterMembers& members,
                             Scale x) {
  const double step = std::min(16.0, 300 / static_cast<double>(members.size()));
  x.to = Svg::width - 40 - step * static_cast<double>(members.size());
  const auto y_of = [](std::size_t j) { return 80 + row_height * static_cast<double>(j); };
  Svg svg(
      y_of(groups.size()) + 50, fmt::format("{} comparisons", info.title),
      fmt::format("Groups with squares in one column are not shown to differ at alpha = {} ({}).",
                  alpha_text(result.alpha), name_of(result.method)));
  for (std::size_t j = 0; j < groups.size(); ++j) {
    svg.line({{x.from, y_of(j)}, {Svg::width - 20, y_of(j)}}, "#dde3e9");
    svg.text(x.from - 12, y_of(j) + 4,
             fmt::format("{} ({:.2f})", io::shortened(groups[j].label, 18), groups[j].mean_rank),
             "end");
    svg.dot(x(groups[j].mean_rank), y_of(j), colour::curve);
  }
  double left = x.to + 20;
  for (const auto& [letter, places] : members) {
    for (const std::size_t j : places)
      svg.box(left, y_of(j) - 5, left + 0.65 * step, y_of(j) + 5, colour::ink);
    left += step;
  }
  svg.axis(x, y_of(groups.size()) - 5, result.better ? "mean rank (1 is the best)" : "mean rank");
  return svg.finish();
}

std::string critical_difference_plot(const StatisticInfo& info, const TestResult& result) {
  std::vector<GroupSummary> groups = result.groups;
  std::ranges::stable_sort(groups, {}, &GroupSummary::mean_rank);
  const auto members = letter_members(groups);
  // Only a range of rank sums has one critical difference, whatever the data.
  const bool by_range =
      info.statistic == Statistic::nemenyi || info.statistic == Statistic::mack_skillings_pairs;
  const double difference =
      by_range && result.critical ? result.critical->value / result.design.blocks : 0;
  const double low = std::floor(groups.front().mean_rank);
  const Scale x{low, std::ceil(std::max({groups.back().mean_rank, low + difference, low + 1})), 200,
                Svg::width - 200};

  if (would_mislead(members, groups, x)) return letter_rows_plot(info, result, groups, members, x);

  constexpr double axis_y = 135;
  const double labels_top = axis_y + 30 + 12 * static_cast<double>(members.size());
  const std::size_t half = (groups.size() + 1) / 2;
  Svg svg(labels_top + row_height * static_cast<double>(half) + 5,
          fmt::format("{} comparisons", info.title),
          fmt::format("Groups with dots on one bar are not shown to differ at alpha = {} ({}).",
                      alpha_text(result.alpha), name_of(result.method)));
  svg.axis(x, axis_y, result.better ? "mean rank (1 is the best)" : "mean rank", -1);
  if (difference > 0) {
    const double end = x(low + difference);
    svg.line({{x.from, 70}, {x.from, 80}, {x.from, 75}, {end, 75}, {end, 70}, {end, 80}},
             colour::ink, 1.5);
    svg.text(x.from - 10, 79, fmt::format("critical difference {:.3g}", difference), "end",
             colour::ink, 12);
  }
  for (std::size_t j = 0; j < groups.size(); ++j) {
    const bool left = j < half;
    const double y =
        labels_top + row_height * static_cast<double>(left ? j : groups.size() - 1 - j);
    const double end = left ? x.from - 10 : x.to + 10;
    svg.line({{x(groups[j].mean_rank), axis_y}, {x(groups[j].mean_rank), y}, {end, y}},
             colour::faint);
    svg.text(end + (left ? -6 : 6), y + 4,
             fmt::format("{} ({:.2f})", io::shortened(groups[j].label, 18), groups[j].mean_rank),
             left ? "end" : "start");
  }
  double y = axis_y + 16;
  for (const auto& [letter, places] : members) {
    svg.line({{x(groups[places.front()].mean_rank), y}, {x(groups[places.back()].mean_rank), y}},
             colour::curve, 3);
    for (const std::size_t j : places) svg.dot(x(groups[j].mean_rank), y, colour::curve);
    y += 12;
  }
  return svg.finish();
}

}  // namespace

std::string comparison_plot(const StatisticInfo& info, const TestResult& result) {
  const bool with_intervals = result.method == Method::normal_theory;
  if (!with_intervals && info.pairs == Pairs::all && result.alternative == Alternative::two_sided)
    return critical_difference_plot(info, result);
  std::vector<Interval> intervals;
  for (const PairResult& pair : result.pairs) {
    intervals.push_back({pair_label(result.groups, pair.a, pair.b),
                         with_intervals ? pair.estimate.value_or(0) : pair.value,
                         with_intervals ? pair.low.value_or(0) : std::min(0.0, pair.value),
                         with_intervals ? pair.high.value_or(0) : std::max(0.0, pair.value),
                         pair.differs()});
  }
  const std::string title = fmt::format("{} comparisons", info.title);
  const std::string level =
      fmt::format("at alpha = {} ({})", alpha_text(result.alpha), name_of(result.method));
  if (with_intervals) {
    return interval_plot(title, "Simultaneous intervals; orange pairs differ " + level + ".",
                         "difference of means", intervals, {0});
  }
  const double critical = result.critical ? result.critical->value : 0;
  std::vector<double> references;
  if (result.alternative != Alternative::greater) references.push_back(-critical);
  if (result.alternative != Alternative::less) references.push_back(critical);
  return interval_plot(
      title,
      (result.critical ? "Orange pairs reach the dashed critical value " : "No value can reject ") +
          level + ".",
      info.symbol, intervals, references);
}

std::string estimate_plot(const Estimates& estimates) {
  std::vector<Interval> intervals;
  for (const auto& [a, b, estimate, low, high] : estimates.pairs) {
    intervals.push_back(
        {pair_label(estimates.groups, a, b), estimate, low, high, low > 0 || high < 0});
  }
  return interval_plot("Effects and simultaneous intervals",
                       fmt::format("Joint confidence {:.4g} ({}); orange intervals exclude 0.",
                                   estimates.confidence, name_of(estimates.method)),
                       "difference", intervals, {0});
}

}  // namespace exactrank::report
