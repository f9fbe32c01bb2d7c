#include "report/figure/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <tuple>

#include "io/cells/unicode.hpp"
#include "report/figure/lettering.hpp"

namespace exactrank::report::figure {
namespace {

// These lengths were chosen by eye, on prints at full size.
constexpr double standing_axis = 190;
constexpr double band = 18;  // Values without a size lie this far beyond the others.
constexpr double level_step = 16;
constexpr std::size_t most_label_lines = 3;

std::string size_text(const GroupSummary& group) { return fmt::format("n = {}", group.size); }

std::string title_of(const Content& content) {
  return content.caption.empty() ? "The groups' values" : content.caption + " " + content.outcome;
}

/// Ticks that are `step` apart have equally many decimals. A step of 0 stands for uneven ones.
std::string tick_text(double value, double step) {
  const int decimals =
      step > 1e-6 && step < 1 ? static_cast<int>(std::ceil(-std::log10(step) - 1e-6)) : 0;
  const std::string digits = decimals > 0 ? fmt::format("{:.{}f}", std::abs(value), decimals)
                                          : fmt::format("{:.12g}", std::abs(value));
  return value < 0 ? "−" + digits : digits;
}

/// Powers of ten; or with their doubles and halves too; or failing that, evenly spaced values.
std::vector<double> logarithmic_ticks(double low, double high) {
  for (const std::vector<double>& multiples : {std::vector{1.0}, std::vector{1.0, 2.0, 5.0}}) {
    std::vector<double> ticks;
    for (int power = static_cast<int>(std::floor(std::log10(low))); power <= std::log10(high);
         ++power) {
      for (const double multiple : multiples) {
        const double tick = multiple * std::pow(10, power);
        if (tick >= low && tick <= high) ticks.push_back(tick);
      }
    }
    if (ticks.size() >= 3) return ticks;
  }
  return Scale{low, high, 0, 1}.ticks();
}

}  // namespace

std::vector<Tick> kept_apart(const std::vector<Tick>& all,
                             const std::function<double(double)>& position,
                             const std::function<double(const Tick&)>& room) {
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

void write(Svg& svg, const std::vector<std::string>& lines, double x, double y, bool upright) {
  for (const std::string& line : lines) {
    svg.text(x, y, line, "middle", colour::ink, label_size, upright ? -90 : 0);
    (upright ? x : y) += line_height;
  }
}

void write_key(Svg& svg, const std::vector<std::string>& lines, double y) {
  for (const std::string& line : lines)
    svg.text(margin, std::exchange(y, y + line_height), line, "start", colour::faint, small_size);
}

double height_of(const std::vector<std::string>& lines) {
  return line_height * static_cast<double>(lines.size());
}

std::vector<std::string> caption_lines(const std::string& caption, const std::string& outcome) {
  std::vector<std::string> lines =
      wrapped(caption.empty() ? "" : caption + " " + outcome, sheet_width - 2 * margin);
  if (lines.size() <= 1) return lines;
  lines = wrapped(outcome, sheet_width - 2 * margin);
  lines.insert(lines.begin(), caption);
  return lines;
}

std::vector<Tick> ticks_of(const Extent& extent) {
  std::vector<Tick> ticks;
  if (extent.below) ticks.push_back({-HUGE_VAL, "< limit"});
  const std::vector<double> values = extent.logarithmic
                                         ? logarithmic_ticks(extent.low, extent.high)
                                         : Scale{extent.low, extent.high, 0, 1}.ticks(8.5);
  const double step = extent.logarithmic || values.size() < 2 ? 0 : values[1] - values[0];
  for (const double value : values) ticks.push_back({value, tick_text(value, step)});
  if (extent.above) ticks.push_back({HUGE_VAL, "> limit"});
  return ticks;
}

double position_on(const Extent& extent, double value, double from, double to) {
  const double inwards = from < to ? 1 : -1;
  if (std::abs(value) > 1e300)
    return value < 0 ? from + inwards * band / 2 : to - inwards * band / 2;
  const auto scaled = [&extent](double own) { return extent.logarithmic ? std::log(own) : own; };
  return Scale{scaled(extent.low), scaled(extent.high), from + (extent.below ? inwards * band : 0),
               to - (extent.above ? inwards * band : 0)}(scaled(value));
}

Sheet::Sheet(const Content& content)
    : content_(&content),
      ticks_(ticks_of(content.extent)),
      caption_(caption_lines(content.caption, content.outcome)) {
  stack_brackets();
  if (!stand_side_by_side()) lie_in_rows();
}

// Short brackets go first, each on the lowest level where it meets no other.
void Sheet::stack_brackets() {
  const std::vector<Bracket>& brackets = content_->brackets;
  std::vector<std::size_t> order(brackets.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&brackets](std::size_t i) { return brackets[i].b - brackets[i].a; });
  levels_.assign(brackets.size(), -1);
  for (const std::size_t i : order) {
    int level = 0;
    for (const std::size_t j : order) {
      if (brackets[j].a < brackets[i].b && brackets[i].a < brackets[j].b)
        level = std::max(level, levels_[j] + 1);
    }
    levels_[i] = level;
    level_count_ = std::max(level_count_, level + 1);
  }
}

bool Sheet::stand_side_by_side() {
  const std::vector<GroupSummary>& groups = content_->groups;
  value_title_ = wrapped(content_->value_title, standing_axis);
  double tick_width = 0;
  for (const Tick& tick : ticks_)
    tick_width = std::max(tick_width, width_of(tick.text, small_size));
  first_lane_ = margin + height_of(value_title_) + tick_width + 9;
  lane_ = (sheet_width - margin - first_lane_) / static_cast<double>(groups.size());
  double label_height = 0;
  for (const GroupSummary& group : groups) {
    const std::vector<std::string>& lines =
        labels_.emplace_back(wrapped(io::tidy_label(group.label), lane_ - 5, label_size, false));
    const double width = std::max({widest(lines), width_of(size_text(group), small_size),
                                   widest(content_->tags, small_size)});
    if (lines.size() > most_label_lines || width > lane_ - 5) return false;
    label_height = std::max(label_height, height_of(lines));
  }
  axis_to_ =
      margin + height_of(caption_) + 10 + level_step * (content_->tags.empty() ? level_count_ : 1);
  axis_from_ = axis_to_ + standing_axis;
  foot_ = axis_from_ + 6 + label_height + line_height +
          height_of(wrapped(content_->group_title, sheet_width - margin - first_lane_)) + 3;
  return true;
}

void Sheet::lie_in_rows() {
  constexpr double widest_label = 112;
  constexpr std::size_t longest_label = 200;
  in_rows_ = true;
  labels_.clear();
  // Few rows are tall, so that ties have room to lie side by side.
  lane_ = std::clamp(330 / static_cast<double>(content_->groups.size()), 30.0, 64.0);
  double label_width = 0;
  for (const GroupSummary& group : content_->groups) {
    const std::vector<std::string>& lines =
        labels_.emplace_back(wrapped(io::shortened(group.label, longest_label), widest_label));
    label_width = std::max({label_width, widest(lines), width_of(size_text(group), small_size)});
    lane_ = std::max(lane_, height_of(lines) + line_height + 4);
  }
  const double lanes = lane_ * static_cast<double>(labels_.size());
  first_lane_ = margin + height_of(caption_) + 6;
  axis_from_ = margin + height_of(wrapped(content_->group_title, lanes)) + label_width + 8;
  axis_to_ = sheet_width - margin - 8 -
             std::max(level_step * level_count_, widest(content_->tags, small_size));
  value_title_ = wrapped(content_->value_title, axis_to_ - axis_from_);
  foot_ = first_lane_ + lanes + 21 + height_of(value_title_);
}

double Sheet::room() const { return in_rows_ ? lane_ - 4 : std::min(0.86 * lane_, 110.0); }

double Sheet::position(double value) const {
  return position_on(content_->extent, value, axis_from_, axis_to_);
}

std::pair<double, double> Sheet::at(std::size_t group, double offset, double position) const {
  const double across = first_lane_ + lane_ * (static_cast<double>(group) + 0.5) + offset;
  return in_rows_ ? std::pair(position, across) : std::pair(across, position);
}

Svg::Points Sheet::rectangle(std::size_t group, double breadth, double from, double to) const {
  return {at(group, -breadth / 2, from), at(group, breadth / 2, from), at(group, breadth / 2, to),
          at(group, -breadth / 2, to)};
}

void Sheet::draw_value_axis(Svg& svg) const {
  const std::size_t last = labels_.size() - 1;
  const std::size_t group = in_rows_ ? last : 0;
  const double edge = in_rows_ ? lane_ / 2 : -lane_ / 2;
  svg.line({at(group, edge, axis_from_), at(group, edge, axis_to_)}, colour::ink);
  svg.line({at(0, -lane_ / 2, axis_from_), at(last, lane_ / 2, axis_from_)}, colour::ink);
  const auto room = [this](const Tick& tick) {
    return in_rows_ ? width_of(tick.text, small_size) + 4 : line_height;
  };
  for (const Tick& tick : kept_apart(
           ticks_, [this](double value) { return position(value); }, room)) {
    const auto [x, y] = at(group, edge, position(tick.value));
    svg.line({{x, y}, in_rows_ ? std::pair(x, y + 4) : std::pair(x - 4, y)}, colour::ink);
    if (in_rows_ && x + room(tick) / 2 > sheet_width) continue;
    svg.text(in_rows_ ? x : x - 6, y + (in_rows_ ? 15 : 3.5), tick.text,
             in_rows_ ? "middle" : "end", colour::ink, small_size);
  }
  const double middle = (axis_from_ + axis_to_) / 2;
  write(svg, value_title_, in_rows_ ? middle : margin + 8,
        in_rows_ ? foot_ - height_of(value_title_) + 9 : middle, !in_rows_);
  if (!content_->reference) return;
  const double reference = position(*content_->reference);
  svg.line({at(0, -lane_ / 2, reference), at(last, lane_ / 2, reference)}, colour::faint, 0.8,
           true);
}

void Sheet::draw_groups(Svg& svg) const {
  for (std::size_t j = 0; j < labels_.size(); ++j) {
    auto [x, y] = at(j, 0, axis_from_ + (in_rows_ ? -6 : 14));
    if (in_rows_) y += 3.5 - height_of(labels_[j]) / 2;
    const char* anchor = in_rows_ ? "end" : "middle";
    for (const std::string& line : labels_[j]) {
      svg.text(x, y, line, anchor, colour::ink, label_size);
      y += line_height;
    }
    svg.text(x, y - 0.5, size_text(content_->groups[j]), anchor, colour::faint, small_size);
  }
  const double lanes = lane_ * static_cast<double>(labels_.size());
  const double middle = first_lane_ + lanes / 2;
  const std::vector<std::string> title = wrapped(content_->group_title, lanes);
  write(svg, title, in_rows_ ? margin + 8 : middle,
        in_rows_ ? middle : foot_ - height_of(title) + 9, in_rows_);
}

void Sheet::draw_results(Svg& svg) const {
  write(svg, caption_, sheet_width / 2, margin + 9);
  const double outwards = in_rows_ ? 1 : -1;
  for (std::size_t j = 0; j < content_->tags.size(); ++j) {
    const auto [x, y] = at(j, in_rows_ ? 3.5 : 0, axis_to_ + outwards * 6);
    if (!content_->tags[j].empty())
      svg.text(x, y, content_->tags[j], in_rows_ ? "start" : "middle", colour::ink, small_size);
  }
  for (std::size_t i = 0; i < levels_.size(); ++i) {
    const auto& [a, b, text] = content_->brackets[i];
    const double bar = axis_to_ + outwards * (7 + level_step * levels_[i]);
    svg.line({at(a, 2, bar - outwards * 3), at(a, 2, bar), at(b, -2, bar),
              at(b, -2, bar - outwards * 3)},
             colour::ink, 0.8);
    const auto [x, y] = at(a, lane_ * static_cast<double>(b - a) / 2, bar + outwards * 3);
    svg.text(x, y, text, "middle", colour::ink, small_size, in_rows_ ? 90 : 0);
  }
}

Svg Sheet::draw(const std::string& key, const std::vector<std::string>& fills) const {
  // The legend's entries run on like words.
  Svg::Points entries;
  std::vector<std::string> names;
  double x = margin;
  double y = foot_ + 6;
  for (const auto& [value, name] : content_->categories) {
    const double width = 13 + width_of(names.emplace_back(io::shortened(name, 28)), small_size);
    if (x > margin && x + width > sheet_width - margin)
      std::tie(x, y) = std::pair(margin, y + line_height + 1);
    entries.emplace_back(x, y);
    x += width + 10;
  }
  if (!entries.empty()) y += line_height + 2;
  const std::vector<std::string> lines = wrapped(key, sheet_width - 2 * margin, small_size);

  Svg svg = Svg::for_print(sheet_width, std::ceil(y + height_of(lines) + 2), title_of(*content_));
  draw_value_axis(svg);
  draw_groups(svg);
  draw_results(svg);
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto [left, top] = entries[i];
    svg.polygon({{left, top}, {left + 10, top}, {left + 10, top + 10}, {left, top + 10}}, fills[i],
                colour::ink);
    svg.text(left + 13, top + 8.5, names[i], "start", colour::ink, small_size);
  }
  write_key(svg, lines, y + 8.5);
  return svg;
}

}  // namespace exactrank::report::figure
