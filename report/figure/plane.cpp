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

/// Leaves out the ticks whose numbers would meet the one before, or a limit's.
template <class Position, class Room>
std::vector<Tick> kept_apart(const std::vector<Tick>& all, const Position& position,
                             const Room& room) {
  const auto meet = [&](const Tick& a, const Tick& b) {
    return std::abs(position(a.value) - position(b.value)) < (room(a) + room(b)) / 2;
  };
  std::vector<Tick> kept;
  for (const Tick& tick : all) {
    const bool hidden = (!kept.empty() && meet(kept.back(), tick)) ||
                        (std::isinf(all.back().value) && meet(all.back(), tick));
    if (std::isinf(tick.value) || !hidden) kept.push_back(tick);
  }
  return kept;
}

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
  const auto write = [&svg](const std::vector<std::string>& lines, double across, double down) {
    for (const std::string& line : lines)
      svg.text(across, std::exchange(down, down + line_height), line, "middle", colour::ink,
               label_size);
  };
  write(caption_, sheet_width / 2, margin + 9);
  write(wrapped(across_.title, right_ - left_), (left_ + right_) / 2, bottom_ + 30);
  for (double across = margin + 8; const std::string& line : up_title_) {
    svg.text(std::exchange(across, across + line_height), (top_ + bottom_) / 2, line, "middle",
             colour::ink, label_size, -90);
  }
  svg.line({{left_, top_}, {left_, bottom_}, {right_, bottom_}}, colour::ink);
  for (const auto& [value, text] : up_ticks_) {
    svg.line({{left_ - 4, y(value)}, {left_, y(value)}}, colour::ink);
    svg.text(left_ - 6, y(value) + 3.5, text, "end", colour::ink, small_size);
  }
  for (const auto& [value, text] : across_ticks_) {
    svg.line({{x(value), bottom_}, {x(value), bottom_ + 4}}, colour::ink);
    svg.text(x(value), bottom_ + 15, text, "middle", colour::ink, small_size);
  }
  for (double down = foot() + room + 14; const std::string& line : key_lines)
    svg.text(margin, std::exchange(down, down + line_height), line, "start", colour::faint,
             small_size);
  return svg;
}

}  // namespace exactrank::report::figure
