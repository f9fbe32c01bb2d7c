// Step curves, one for each group.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "io/cells/unicode.hpp"
#include "report/figure/lettering.hpp"
#include "report/figure/marks.hpp"
#include "schema/message.hpp"

namespace exactrank::report::figure {
namespace {

/// These are Okabe and Ito's colours, which most readers can tell apart. Dashes help in grey print.
constexpr auto inks = std::to_array<std::string_view>(
    {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9"});
/// Steps that are closer than this print as one.
constexpr double finest_step = 0.3;
constexpr std::size_t most_risk_rows = 6;
constexpr double sample_length = 18;

void stroke(Svg& svg, const Svg::Points& points, std::size_t group) {
  svg.line(points, inks.at(group % inks.size()), 1.3, group % 2 == 1);
}

void draw_curve(Svg& svg, const Plane& plane, double start, const GroupSummary& group,
                std::size_t j) {
  Svg::Points points{{plane.x(start), plane.y(1)}};
  double last_mark = -HUGE_VAL;
  for (const SurvivalStep& step : group.survival) {
    const double x = plane.x(step.time);
    const double y = plane.y(step.surviving);
    if (const double level = points.back().second;
        y - level >= finest_step || &step == &group.survival.back())
      points.insert(points.end(), {{x, level}, {x, y}});
    if (step.censored == 0 || x - last_mark < 1) continue;
    svg.line({{x, y - 2.5}, {x, y + 2.5}}, inks.at(j % inks.size()), 0.8);
    last_mark = x;
  }
  stroke(svg, points, j);
}

/// Draws a sample of the group's line, in the row below y.
void open_row(Svg& svg, double& y, std::size_t group) {
  y += line_height;
  stroke(svg, {{margin, y - 3.5}, {margin + sample_length, y - 3.5}}, group);
}

void add_to_key(Svg& svg, double& y, std::size_t j, const GroupSummary& group,
                const std::string& more) {
  open_row(svg, y, j);
  svg.text(margin + sample_length + 5, y,
           fmt::format("{} (n = {}{})", io::shortened(group.label, 30), group.size, more), "start",
           colour::ink, small_size);
}

}  // namespace

std::string draw_distribution_functions(const Plane& plane, const Extent& values,
                                        const Content& content) {
  Svg svg = plane.draw(line_height * static_cast<double>(content.groups.size()) + 8,
                       "Empirical distribution functions.");
  double y = plane.foot() + 1;
  for (std::size_t j = 0; j < content.groups.size(); ++j) {
    Svg::Points points{{plane.x(values.below ? -HUGE_VAL : values.low), plane.y(0)}};
    double below = 0;
    for (const Mark& mark : content.marks[j]) {
      const double height =
          plane.y((below += mark.count) / static_cast<double>(content.groups[j].size));
      if (const double level = points.back().second;
          level - height >= finest_step || &mark == &content.marks[j].back())
        points.insert(points.end(), {{plane.x(mark.value), level}, {plane.x(mark.value), height}});
    }
    points.emplace_back(plane.x(values.above ? HUGE_VAL : values.high), plane.y(1));
    stroke(svg, points, j);
    add_to_key(svg, y, j, content.groups[j], "");
  }
  return svg.finish();
}

std::string draw_survival(const Plane& plane, double start,
                          const std::vector<GroupSummary>& groups) {
  const bool with_risks = groups.size() <= most_risk_rows;
  const auto rows = static_cast<double>(with_risks ? 2 * groups.size() + 1 : groups.size());
  const bool censored = std::ranges::any_of(groups, &GroupSummary::censored);
  Svg svg = plane.draw(line_height * rows + 8, std::string("Kaplan-Meier curves.") +
                                                   (censored ? " Ticks mark censored times." : ""));
  double y = plane.foot() + 1;
  for (std::size_t j = 0; j < groups.size(); ++j) {
    const GroupSummary& group = groups[j];
    draw_curve(svg, plane, start, group, j);
    add_to_key(svg, y, j, group, ", " + schema::counted(group.events(), "event"));
  }
  if (!with_risks) return svg.finish();
  svg.text(margin, y += line_height + 4, "Number at risk", "start", colour::ink, small_size);
  for (std::size_t j = 0; j < groups.size(); ++j) {
    open_row(svg, y, j);
    const std::vector<SurvivalStep>& curve = groups[j].survival;
    for (const Tick& tick : plane.ticks()) {
      const auto next = std::ranges::lower_bound(curve, tick.value, {}, &SurvivalStep::time);
      svg.text(plane.x(tick.value), y, std::to_string(next == curve.end() ? 0 : next->at_risk),
               "middle", colour::ink, small_size);
    }
  }
  return svg.finish();
}

}  // namespace exactrank::report::figure
