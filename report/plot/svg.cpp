#include "report/plot/svg.hpp"

#include <fmt/format.h>

#include <cmath>

#include "report/report.hpp"

namespace exactrank::report {

std::vector<double> Scale::ticks(double most_steps) const {
  const double rough = (high - low) / most_steps;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  const double step = power * (rough > 5 * power   ? 10
                               : rough > 2 * power ? 5
                               : rough > power     ? 2
                                                   : 1);
  std::vector<double> ticks;
  for (int i = 0; i < 10; ++i) {
    const double tick = (std::ceil(low / step) + i) * step;
    if (tick <= high + step * 1e-9) ticks.push_back(tick + 0.0);
  }
  return ticks;
}

Svg::Svg(double own_width, double height, std::string_view size, std::string_view title)
    : body_(fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" {} viewBox="0 0 {} {}" )"
                        R"(font-family="Helvetica, Arial, sans-serif" role="img">)"
                        "\n<title>{}</title>\n",
                        size, own_width, height, xml_text(title))) {
  box(0, 0, own_width, height, "#fff");
}

Svg::Svg(double height, std::string_view title, std::string_view subtitle)
    : Svg(width, height, fmt::format(R"(width="{}" height="{}")", width, height), title) {
  text(20, 28, title, "start", colour::ink, 16);
  text(20, 48, subtitle, "start", colour::faint, 12);
}

Svg Svg::for_print(double own_width, double height, std::string_view title) {
  return {own_width, height,
          fmt::format(R"(width="{}mm" height="{}mm")", own_width / 4, height / 4), title};
}

void Svg::polygon(const Points& points, std::string_view fill, std::string_view stroke) {
  body_ += "<polygon points=\"";
  for (const auto& [x, y] : points) body_ += fmt::format("{:.1f},{:.1f} ", x, y);
  body_ += fmt::format("\" fill=\"{}\" stroke=\"{}\" stroke-width=\"0.7\"/>\n", fill, stroke);
}

void Svg::line(const Points& points, std::string_view stroke, double thickness, bool dashed) {
  body_ += "<polyline points=\"";
  for (const auto& [x, y] : points) body_ += fmt::format("{:.1f},{:.1f} ", x, y);
  body_ += fmt::format("\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{}/>\n", stroke,
                       thickness, dashed ? " stroke-dasharray=\"5 4\"" : "");
}

void Svg::box(double left, double top, double right, double bottom, std::string_view fill) {
  body_ += fmt::format(
      "<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" fill=\"{}\"/>\n", left,
      top, right - left, bottom - top, fill);
}

void Svg::dot(double x, double y, std::string_view fill, double radius) {
  body_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\" fill=\"{}\"/>\n", x, y, radius,
                       fill);
}

void Svg::text(double x, double y, std::string_view words, std::string_view anchor,
               std::string_view fill, int size, int turn) {
  body_ += fmt::format(
      "<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\" fill=\"{}\" "
      "font-size=\"{}\"{}>{}</text>\n",
      x, y, anchor, fill, size,
      turn == 0 ? "" : fmt::format(" transform=\"rotate({} {:.1f} {:.1f})\"", turn, x, y),
      xml_text(words));
}

void Svg::axis(const Scale& scale, double y, std::string_view title, double side) {
  line({{scale.from, y}, {scale.to, y}}, colour::ink);
  for (const double tick : scale.ticks()) {
    line({{scale(tick), y}, {scale(tick), y + 5 * side}}, colour::ink);
    text(scale(tick), y + 4 + 14 * side, fmt::format("{:.10g}", tick), "middle", colour::ink, 12);
  }
  text((scale.from + scale.to) / 2, y + 4 + 33 * side, title, "middle");
}

}  // namespace exactrank::report
