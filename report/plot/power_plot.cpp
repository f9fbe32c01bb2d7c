// Power against size.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "io/cells/unicode.hpp"
#include "report/phrases.hpp"
#include "report/plot/svg.hpp"
#include "report/power_report.hpp"
#include "report/prose.hpp"

namespace exactrank::report {

std::string power_plot(const Power& result, const Scenario& scenario) {
  constexpr double height = 430;
  const StatisticInfo info = describe(result.statistic);
  const bool one_way = result.design.as<Design::OneWay>() != nullptr;
  const std::vector<int> sizes = result.design.sizes();
  const bool equal = std::ranges::count(sizes, sizes.front()) == std::ssize(sizes);
  const auto size_of = [=](const PowerPoint& point) -> double {
    const std::vector<int> own = point.design.sizes();
    return !one_way ? point.design.blocks
           : equal  ? own.front()
                    : std::reduce(own.begin(), own.end());
  };
  Svg svg(
      height,
      fmt::format("Power of the {} at alpha = {}", name_of_test(info), alpha_text(result.alpha)),
      io::shortened("For " + effect_phrase(result, scenario), 120));
  const Scale across{0, std::max(7.0, 1.04 * size_of(result.curve.back())), 76, Svg::width - 30};
  const Scale up{0, 1, height - 56, 76};
  for (const double tick : up.ticks()) {
    svg.line({{across.from - 5, up(tick)}, {across.to, up(tick)}}, "#e3e7eb");
    svg.text(across.from - 9, up(tick) + 4, fmt::format("{:.1f}", tick), "end", colour::ink, 12);
  }
  svg.line({{across.from, up.from}, {across.from, up.to}}, colour::ink);
  svg.text(26, up(0.5), info.pairs == Pairs::none ? "Power" : "Chance of finding any pair",
           "middle", colour::ink, 13, -90);
  svg.axis(across, up.from,
           one_way ? (equal ? "Size of each group" : "Total size") : blocks_heading(info));
  if (result.target) {
    svg.line({{across.from, up(*result.target)}, {across.to, up(*result.target)}}, colour::faint, 1,
             true);
    svg.text(across.from + 8, up(*result.target) - 6, fmt::format("target {:.10g}", *result.target),
             "start", colour::faint, 12);
  }
  Svg::Points points;
  for (const PowerPoint& point : result.curve)
    points.emplace_back(across(size_of(point)), up(point.power));
  svg.line(points, colour::curve, 1.6);
  for (const PowerPoint& point : result.curve) {
    const double x = across(size_of(point));
    if (point.method == Method::monte_carlo)
      svg.line({{x, up(std::max(0.0, point.power - point.error))},
                {x, up(std::min(1.0, point.power + point.error))}},
               colour::curve);
    svg.dot(x, up(point.power), colour::curve, 2.6);
  }
  const double x = across(size_of(result));
  svg.dot(x, up(result.power), colour::alert, 5.5);
  const bool low = result.power < 0.2;
  const double beneath = up(std::min(result.power, result.target.value_or(1))) + 22;
  svg.text(x + (low ? -8 : 8), low ? up(result.power) - 12 : beneath,
           fmt::format("{:.3f} with {}", std::floor(1000 * result.power + 1e-7) / 1000,
                       io::shortened(size_phrase(info, result.design), 32)),
           low ? "end" : "start", colour::alert, 13);
  return svg.finish();
}

}  // namespace exactrank::report
