// Dots lie at their values, as near to the middle of their lane as they can without touching.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "report/figure/marks.hpp"

namespace exactrank::report::figure {
namespace {

/// The largest of these at which every group fits is taken. The least is 0.6 mm across.
constexpr std::array radii{3.0, 2.5, 2.0, 1.6, 1.2};
constexpr std::size_t most_dots = 300;
/// Beside densities, only a group this small keeps its dots.
constexpr std::size_t few_dots = 30;
constexpr std::string_view dot_fill = "#4f7fae";

struct Dot {
  double offset;
  double position;
  std::size_t block;
};
using Swarm = std::vector<Dot>;

/// Returns nothing if the dots do not fit.
std::optional<Swarm> swarm_of(const std::vector<Mark>& marks, const Sheet& sheet, double radius) {
  const double apart = 2 * radius + 0.3;  // The gap outlasts the rounding of coordinates.
  Swarm swarm;
  for (const Mark& mark : marks)
    swarm.insert(swarm.end(), static_cast<std::size_t>(mark.count),
                 {0, sheet.position(mark.value), mark.block});
  for (auto dot = swarm.begin(), near = dot; dot != swarm.end();) {
    while (std::abs(dot->position - near->position) >= apart) ++near;
    const auto is_free = [&](double offset) {
      return std::abs(offset) + radius <= sheet.room() / 2 &&
             std::all_of(near, dot, [&](const Dot& other) {
               const double across = other.offset - offset;
               const double along = other.position - dot->position;
               return across * across + along * along >= apart * apart - 1e-6;
             });
    };
    // Ties look best in a row that is centred.
    const auto ties = std::find_if(dot, swarm.end(),
                                   [&](const Dot& own) { return own.position != dot->position; }) -
                      dot;
    std::vector<double> offsets(ties);
    for (int i = 0; i < ties; ++i) offsets[i] = apart * (i - static_cast<double>(ties - 1) / 2);
    if (!std::ranges::all_of(offsets, is_free)) {
      offsets = {0};
      for (const Dot& other : std::span(near, dot)) {
        const double beside =
            std::sqrt(apart * apart - std::pow(other.position - dot->position, 2));
        offsets.insert(offsets.end(), {other.offset + beside, other.offset - beside});
      }
      std::ranges::stable_sort(offsets, {}, [](double offset) { return std::abs(offset); });
      const auto found = std::ranges::find_if(offsets, is_free);
      if (found == offsets.end()) return {};
      offsets = {*found};
    }
    for (const double offset : offsets) dot++->offset = offset;
  }
  return swarm;
}

/// Each group's dots, for the groups that have them.
struct Swarms {
  Swarms(const Content& content, const Sheet& sheet) {
    if (!content.subjects.empty()) {
      line_up(content, sheet);
      return;
    }
    for (const double own : radii) {
      if (place(content, sheet, own, most_dots)) return;
    }
    place(content, sheet, radii[3], few_dots);
  }

  /// Subjects stand side by side, so that each has room for its own values.
  void line_up(const Content& content, const Sheet& sheet) {
    const auto most =
        static_cast<double>(std::ranges::max(content.groups, {}, &GroupSummary::size).size);
    step = std::min(0.8 * sheet.room(), 90.0) / most;
    radius = std::clamp(0.6 * step, radii.back(), radii.front());
    for (const std::vector<SubjectMarks>& subjects : content.subjects) {
      Swarm swarm;
      for (double place = 0.5 - static_cast<double>(subjects.size()) / 2;
           const SubjectMarks& subject : subjects)
        swarm.push_back({step * place++, sheet.position(subject.centre), subject.block});
      groups.emplace_back(std::move(swarm));
    }
  }

  bool place(const Content& content, const Sheet& sheet, double own_radius, std::size_t most) {
    radius = own_radius;
    groups.assign(content.groups.size(), {});
    for (std::size_t j = 0; j < groups.size(); ++j) {
      if (content.groups[j].size <= most) groups[j] = swarm_of(content.marks[j], sheet, radius);
      if (!groups[j] && most == most_dots) return false;
    }
    return true;
  }

  std::vector<std::optional<Swarm>> groups;
  double radius = 0;
  double step = 0;  ///< Subjects are so far apart.
};

/// Values that would hide each other are drawn once.
void draw_own_values(Svg& svg, const Sheet& sheet, std::size_t j, const Swarms& swarms,
                     const std::vector<SubjectMarks>& subjects) {
  for (std::size_t s = 0; const Dot& dot : swarms.groups[j].value_or(Swarm())) {
    std::set<std::pair<double, double>> places;
    for (int turn = 0; const double value : subjects[s].values)
      places.emplace(dot.offset + swarms.step / 5 * ((++turn % 3) - 1),
                     std::round(sheet.position(value)));
    for (const auto& [offset, position] : places) {
      const auto [x, y] = sheet.at(j, offset, position);
      svg.dot(x, y, "#b3c9de", std::min(1.4, 0.7 * swarms.radius));
    }
    ++s;
  }
}

/// A few distinct values each get a stroke as long as their count. More get a normal kernel's
/// estimate, with Silverman's bandwidth, from the lowest value to the highest.
void draw_density(Svg& svg, const Sheet& sheet, std::size_t j, const std::vector<Mark>& marks,
                  const GroupSummary& group) {
  constexpr std::size_t few_values = 25;
  std::map<double, double> counts;  // The positions are rounded to half a unit.
  for (const Mark& mark : marks)
    counts[std::round(2 * sheet.position(mark.value)) / 2] += mark.count;
  const double half = 0.45 * std::min(sheet.room(), 80.0);
  const auto largest = [](const std::map<double, double>& own) {
    return std::ranges::max_element(own, {}, &std::pair<const double, double>::second)->second;
  };
  if (counts.size() <= few_values) {
    for (const auto& [position, count] : counts)
      svg.polygon(sheet.rectangle(j, std::max(1.0, 2 * half * count / largest(counts)),
                                  position - 1.5, position + 1.5),
                  colour::calm);
    return;
  }
  const double spread =
      std::abs(sheet.position(group.upper_quartile) - sheet.position(group.lower_quartile));
  const double bandwidth =
      std::fmax(1.5, 0.9 * spread / 1.34 * std::pow(static_cast<double>(group.size), -0.2));
  constexpr int steps = 80;
  std::map<double, double> density;
  for (int step = 0; step <= steps; ++step) {
    const double at = std::lerp(counts.begin()->first, counts.rbegin()->first, 1.0 * step / steps);
    for (const auto& [position, count] : counts)
      density[at] += count * std::exp(-std::pow((at - position) / bandwidth, 2) / 2);
  }
  const double peak = largest(density);
  Svg::Points outline;
  for (const auto& [position, height] : density) {
    outline.push_back(sheet.at(j, half * height / peak, position));
    outline.insert(outline.begin(), sheet.at(j, -half * height / peak, position));
  }
  svg.polygon(outline, colour::calm, dot_fill);
}

/// A line for each block, through its dots, or through the medians of its replicates.
void draw_blocks(Svg& svg, const Sheet& sheet, const Swarms& swarms, std::size_t blocks) {
  std::vector<Svg::Points> lines(blocks);
  for (std::size_t j = 0; j < swarms.groups.size(); ++j) {
    std::map<std::size_t, Swarm> cells;
    for (const Dot& dot : swarms.groups[j].value_or(Swarm())) cells[dot.block].push_back(dot);
    for (const auto& [block, dots] : cells) {
      lines[block].push_back(
          sheet.at(j, dots.size() == 1 ? dots.front().offset : 0,
                   (dots[(dots.size() - 1) / 2].position + dots[dots.size() / 2].position) / 2));
    }
  }
  const bool many = blocks * (swarms.groups.size() - 1) > 50;
  for (const Svg::Points& line : lines) {
    if (line.size() > 1) svg.line(line, many ? "#b4bdc6" : "#8e99a5", many ? 0.4 : 0.7);
  }
}

}  // namespace

std::string draw_values(const Content& content, const std::string& key) {
  const Sheet sheet(content);
  const Swarms swarms(content, sheet);
  const bool all_dots =
      std::ranges::all_of(swarms.groups, [](const auto& own) { return own.has_value(); });
  const bool joined = all_dots && content.blocks > 0 && content.groups.size() > 1;
  const bool replicated =
      std::ranges::max(content.groups, {}, &GroupSummary::size).size > content.blocks;
  Svg svg =
      sheet.draw(std::string(all_dots ? "Boxes show" : "Shapes show the distribution, and boxes") +
                     " the median and quartiles." +
                     (!joined      ? ""
                      : replicated ? " Lines join each block's medians."
                                   : " Lines join matched values.") +
                     key,
                 {});

  const auto breadth = [&](std::size_t j) {
    return swarms.groups[j] ? std::min(0.8 * sheet.room(), swarms.step > 0 ? 90.0 : 56.0) : 7;
  };
  for (std::size_t j = 0; j < content.groups.size(); ++j) {
    const GroupSummary& group = content.groups[j];
    if (!swarms.groups[j]) draw_density(svg, sheet, j, content.marks[j], group);
    if (std::isnan(group.lower_quartile) || std::isnan(group.upper_quartile)) continue;
    svg.polygon(sheet.rectangle(j, breadth(j), sheet.position(group.lower_quartile),
                                sheet.position(group.upper_quartile)),
                swarms.groups[j] ? "#f1f3f5" : "none",
                swarms.groups[j] ? colour::faint : colour::ink);
  }
  if (joined) draw_blocks(svg, sheet, swarms, content.blocks);
  for (std::size_t j = 0; j < content.groups.size(); ++j) {
    if (!content.subjects.empty()) draw_own_values(svg, sheet, j, swarms, content.subjects[j]);
    const double median = sheet.position(content.groups[j].median);
    const double half = std::max(breadth(j) / 2, 7.0);
    if (!std::isnan(median))
      svg.line({sheet.at(j, -half, median), sheet.at(j, half, median)}, "#000", 1.8);
    for (const Dot& dot : swarms.groups[j].value_or(Swarm())) {
      const auto [x, y] = sheet.at(j, dot.offset, dot.position);
      svg.dot(x, y, content.subjects.empty() ? dot_fill : "#1f4e79", swarms.radius);
    }
  }
  return svg.finish();
}

}  // namespace exactrank::report::figure
