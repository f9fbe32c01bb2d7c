#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "report/figure/lettering.hpp"
#include "report/figure/marks.hpp"

namespace exactrank::report::figure {

std::string draw_bars(const Content& content, const std::string& key) {
  // One hue from light to dark keeps its order in grey print.
  std::vector<std::string> fills;
  const std::size_t count = content.categories.size();
  for (std::size_t i = 0; i < count; ++i) {
    const double depth =
        static_cast<double>(i) / static_cast<double>(std::max<std::size_t>(1, count - 1));
    const auto channel = [depth](double light, double dark) {
      return std::lround(std::lerp(light, dark, depth));
    };
    fills.push_back(
        fmt::format("#{:02x}{:02x}{:02x}", channel(240, 20), channel(245, 56), channel(250, 96)));
  }
  const Sheet sheet(content);
  Svg svg = sheet.draw("The numbers in the bars are counts." + key, fills);
  const double breadth = std::min(0.8 * sheet.room(), 64.0);
  for (std::size_t j = 0; j < content.groups.size(); ++j) {
    double below = 0;
    for (std::size_t i = 0; i < count; ++i) {
      double own = 0;
      for (const Mark& mark : content.marks[j])
        own += mark.value == content.categories[i].first ? mark.count : 0;
      if (own == 0) continue;
      const auto position = [&](double values) {
        return sheet.position(100 * values / static_cast<double>(content.groups[j].size));
      };
      const double from = position(below);
      const double to = position(below += own);
      svg.polygon(sheet.rectangle(j, breadth, from, to), fills[i], colour::ink);
      const std::string text = fmt::format("{:.0f}", own);
      const auto [width, height] =
          sheet.in_rows() ? std::pair(to - from, breadth) : std::pair(breadth, from - to);
      const auto [x, y] = sheet.at(j, 0, (from + to) / 2);
      if (width >= width_of(text, small_size) + 2 && height >= line_height - 1)
        svg.text(x, y + 3.5, text, "middle", 5 * i > 3 * (count - 1) ? "#fff" : "#000", small_size);
    }
  }
  return svg.finish();
}

}  // namespace exactrank::report::figure
