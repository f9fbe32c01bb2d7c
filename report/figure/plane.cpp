#include "report/figure/plane.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "report/figure/lettering.hpp"

namespace exactrank::report::figure {
namespace {

constexpr double plane_height = 190;

}  // namespace

Plane::Plane(std::vector<std::string> caption, Axis across, Axis up)
    : caption_(std::move(caption)),
      across_(std::move(across)),
      up_(std::move(up)),
      up_title_(wrapped(up_.title, plane_height)),
      top_(margin + height_of(caption_) + 10),
      bottom_(top_ + plane_height),
      left_(margin + height_of(up_title_) + 9),
      right_(sheet_width - margin - 10) {
  up_ticks_ = kept_apart(
      ticks_of(up_.extent), [this](double value) { return y(value); },
      [](const Tick& /*tick*/) { return line_height; });
  double width = 0;
  for (const Tick& tick : up_ticks_) width = std::max(width, width_of(tick.text, small_size));
  left_ += width;
  across_ticks_ = kept_apart(
      ticks_of(across_.extent), [this](double value) { return x(value); },
      [](const Tick& tick) { return std::max(width_of(tick.text, small_size), 20.0) + 4; });
  std::erase_if(across_ticks_, [this](const Tick& tick) {
    return x(tick.value) + width_of(tick.text, small_size) / 2 > sheet_width;
  });
}

double Plane::foot() const {
  return bottom_ + 21 + height_of(wrapped(across_.title, right_ - left_));
}

Svg Plane::draw(double room, const std::string& key) const {
  const std::vector<std::string> key_lines = wrapped(key, sheet_width - 2 * margin, small_size);
  Svg svg = Svg::for_print(sheet_width, std::ceil(foot() + room + height_of(key_lines) + 8),
                           fmt::format("{}", fmt::join(caption_, " ")));
  write(svg, caption_, sheet_width / 2, margin + 9);
  write(svg, wrapped(across_.title, right_ - left_), (left_ + right_) / 2, bottom_ + 30);
  write(svg, up_title_, margin + 8, (top_ + bottom_) / 2, true);
  svg.line({{left_, top_}, {left_, bottom_}, {right_, bottom_}}, colour::ink);
  for (const auto& [value, text] : up_ticks_) {
    svg.line({{left_ - 4, y(value)}, {left_, y(value)}}, colour::ink);
    svg.text(left_ - 6, y(value) + 3.5, text, "end", colour::ink, small_size);
  }
  for (const auto& [value, text] : across_ticks_) {
    svg.line({{x(value), bottom_}, {x(value), bottom_ + 4}}, colour::ink);
    svg.text(x(value), bottom_ + 15, text, "middle", colour::ink, small_size);
  }
  write_key(svg, key_lines, foot() + room + 14);
  return svg;
}

}  // namespace exactrank::report::figure
