// Just enough SVG for charts.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace exactrank::report {

namespace colour {
inline constexpr std::string_view ink = "#1d2733";
inline constexpr std::string_view faint = "#66727f";
inline constexpr std::string_view calm = "#9dbcd9";
inline constexpr std::string_view alert = "#d1603d";
inline constexpr std::string_view curve = "#1f4e79";
}  // namespace colour

/// Maps an interval of values onto one of pixels.
struct Scale {
  double low;
  double high;
  double from;
  double to;

  double operator()(double value) const {
    return from + (value - low) / (high - low) * (to - from);
  }
  /// Round values within the interval, with at most so many steps across it.
  [[nodiscard]] std::vector<double> ticks(double most_steps = 7) const;
};

class Svg {
 public:
  static constexpr double width = 760;

  /// A chart for the screen, with its title and subtitle drawn.
  Svg(double height, std::string_view title, std::string_view subtitle);
  /// An empty sheet for print, with four units to a millimetre.
  static Svg for_print(double own_width, double height, std::string_view title);

  using Points = std::vector<std::pair<double, double>>;
  void line(const Points& points, std::string_view stroke, double thickness = 1,
            bool dashed = false);
  void box(double left, double top, double right, double bottom, std::string_view fill);
  void polygon(const Points& points, std::string_view fill, std::string_view stroke = "none");
  void dot(double x, double y, std::string_view fill, double radius = 4);
  /// `anchor` is start, middle or end. `turn` is in degrees, clockwise.
  void text(double x, double y, std::string_view words, std::string_view anchor = "start",
            std::string_view fill = colour::ink, int size = 13, int turn = 0);
  /// A horizontal axis at `y`, whose numbers and title are below it if `side` is 1, above if −1.
  void axis(const Scale& scale, double y, std::string_view title, double side = 1);

  [[nodiscard]] std::string finish() const { return body_ + "</svg>\n"; }

 private:
  Svg(double own_width, double height, std::string_view size, std::string_view title);

  std::string body_;
};

}  // namespace exactrank::report
