#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>

#include "report/figure/marks.hpp"

namespace exactrank::report::figure {

// Units that would print as one dot are drawn as one, so the size of the file has a bound.
std::string draw_scatter(const Plane& plane, const Groups& variables) {
  constexpr double largest_radius = 6;
  const std::size_t units = variables[0].size();
  const double radius = units <= 100 ? 2.4 : units <= 1000 ? 1.6 : 0.9;
  const double grid = units <= 1000 ? 0.1 : 2;
  std::map<std::pair<double, double>, double> dots;
  double most = 1;
  for (std::size_t i = 0; i < units; ++i) {
    if (std::isnan(variables[0][i]) || std::isnan(variables[1][i])) continue;
    most = std::max(most, ++dots[{std::round(plane.x(variables[0][i]) / grid) * grid,
                                  std::round(plane.y(variables[1][i]) / grid) * grid}]);
  }
  Svg svg =
      plane.draw(0, most > 1 ? "A larger dot stands for several units." : "Each dot is a unit.");
  const double widest = units <= 1000 || dots.size() <= 100 ? largest_radius : grid;
  const double growth =
      std::min(radius * radius, (widest * widest - radius * radius) / std::max(most - 1, 1.0));
  for (const auto& [place, count] : dots) {
    svg.dot(place.first, place.second, colour::curve,
            std::round(10 * std::sqrt(radius * radius + growth * (count - 1))) / 10);
  }
  return svg.finish();
}

}  // namespace exactrank::report::figure
