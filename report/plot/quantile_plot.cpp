// The i-th smallest of m uniform p-values has the mean i/(m + 1).
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "report/phrases.hpp"
#include "report/plot/svg.hpp"
#include "report/results.hpp"

namespace exactrank::report {

std::string quantile_plot(const StatisticInfo& info, const Scan& scan, const Rational& alpha) {
  const double level = to_double(alpha);
  std::vector<std::pair<double, bool>> points;  // −log10 p, and whether it is a discovery
  double highest = 1;
  for (std::size_t i = 0; i < scan.p.size(); ++i) {
    if (std::isnan(scan.p[i])) continue;
    points.emplace_back(-scan.log10_p[i], scan.adjusted_p[i] <= level);
    if (std::isfinite(scan.log10_p[i])) highest = std::max(highest, -scan.log10_p[i]);
  }
  std::ranges::sort(points, std::greater());
  const double widest = std::max(1.0, std::log10(static_cast<double>(points.size()) + 1));
  const Scale x{0, 1.04 * widest, 80, Svg::width - 30};
  const Scale y{0, 1.04 * std::max(highest, widest), 490, 90};

  Svg svg(550, fmt::format("{} scan of {}", info.title, schema::counted(points.size(), "outcome")),
          fmt::format("Orange: adjusted p at most {}. Without effects, points lie on the line, or "
                      "below it where p has few values.",
                      alpha_text(alpha)));
  svg.axis(x, y.from, "expected −log10 p");
  svg.line({{x.from, y.from}, {x.from, y.to}}, colour::ink);
  for (const double tick : y.ticks()) {
    svg.line({{x.from - 5, y(tick)}, {x.from, y(tick)}}, colour::ink);
    svg.text(x.from - 9, y(tick) + 4, fmt::format("{:.10g}", tick), "end", colour::ink, 12);
  }
  svg.text(20, y.to - 14, "observed −log10 p");

  std::pair<double, double> drawn{0, 0};
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double expected =
        std::log10(static_cast<double>(points.size() + 1) / static_cast<double>(i + 1));
    const std::pair at{x(expected), y(std::min(points[i].first, y.high))};
    if (std::hypot(at.first - drawn.first, at.second - drawn.second) < 1.5) continue;  // hidden
    svg.dot(at.first, at.second, points[i].second ? colour::alert : colour::calm);
    drawn = at;
  }
  svg.line({{x(0), y(0)}, {x(widest), y(widest)}}, colour::curve, 1.5, true);
  return svg.finish();
}

}  // namespace exactrank::report
