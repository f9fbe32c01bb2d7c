// What a figure shows, and where on its sheet each part goes.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "exactrank/test.hpp"
#include "report/plot/svg.hpp"

namespace exactrank::report::figure {

/// Equal values of one group in one block.
struct Mark {
  double value;
  double count;
  std::size_t block;
};

/// A subject's values within one group, and their median or mean.
struct SubjectMarks {
  double centre;
  std::size_t block;
  std::vector<double> values{};
};

struct Bracket {
  std::size_t a;
  std::size_t b;
  std::string text;
};

/// The values that an axis spans. Those without a size lie in a band beyond either end.
struct Extent {
  double low = 0;
  double high = 100;
  bool logarithmic = false;
  bool below = false;
  bool above = false;
};

inline constexpr double sheet_width = 340;  // This is 85 mm.
inline constexpr double margin = 6;

struct Tick {
  double value;
  std::string text;
};
std::vector<Tick> ticks_of(const Extent& extent);
/// Returns where a value lies on an axis whose lowest values are at `from`.
double position_on(const Extent& extent, double value, double from, double to);
/// Leaves out the ticks whose numbers would meet the one before, or a limit's. Each number takes so
/// much `room` along the axis.
std::vector<Tick> kept_apart(const std::vector<Tick>& all,
                             const std::function<double(double)>& position,
                             const std::function<double(const Tick&)>& room);
/// These write lines from the first one's place: centred, and perhaps upright; or as a key.
void write(Svg& svg, const std::vector<std::string>& lines, double x, double y,
           bool upright = false);
void write_key(Svg& svg, const std::vector<std::string>& lines, double y);
double height_of(const std::vector<std::string>& lines);
/// The outcome follows the caption, on a line of its own if need be.
std::vector<std::string> caption_lines(const std::string& caption, const std::string& outcome);

struct Content {
  const std::vector<GroupSummary>& groups;
  std::vector<std::vector<Mark>> marks{};  ///< Each group's ascend.
  std::size_t blocks = 0;                  ///< This is 0 for independent groups.
  Extent extent{};
  std::optional<double> reference{};  ///< A dashed line marks this value.
  std::string caption{};
  std::string outcome{};
  std::string value_title{};
  std::string group_title{};
  std::vector<Bracket> brackets{};
  std::vector<std::string>
      tags{};  ///< Each group may have its letters, or its p against the control.
  /// If the values are drawn as stacked bars, these are the categories, each with its name.
  std::vector<std::pair<double, std::string>> categories{};
  bool by_means = false;                              ///< This says how subjects are summarised.
  std::vector<std::vector<SubjectMarks>> subjects{};  ///< If there are few, each group has its own.
};

/// The groups stand side by side if their labels fit, and otherwise lie in rows. A place on it is
/// given by a group, an offset across that group's lane, and a position along the axis of values.
class Sheet {
 public:
  /// The content must outlive the sheet.
  explicit Sheet(const Content& content);

  /// The breadth of a lane that marks may fill.
  [[nodiscard]] double room() const;
  [[nodiscard]] double position(double value) const;
  [[nodiscard]] std::pair<double, double> at(std::size_t group, double offset,
                                             double position) const;
  /// The corners of a rectangle about the middle of a lane.
  [[nodiscard]] Svg::Points rectangle(std::size_t group, double breadth, double from,
                                      double to) const;
  [[nodiscard]] bool in_rows() const { return in_rows_; }

  /// Draws all but the marks. `key` says what they are, and `fills` are those of the categories.
  [[nodiscard]] Svg draw(const std::string& key, const std::vector<std::string>& fills) const;

 private:
  void stack_brackets();
  bool stand_side_by_side();
  void lie_in_rows();
  void draw_value_axis(Svg& svg) const;
  void draw_groups(Svg& svg) const;
  void draw_results(Svg& svg) const;

  const Content* content_;
  std::vector<Tick> ticks_;
  std::vector<int> levels_;  ///< Each bracket has one, counted outwards from 0.
  int level_count_ = 0;
  std::vector<std::string> caption_;
  std::vector<std::string> value_title_;
  std::vector<std::vector<std::string>> labels_;
  bool in_rows_ = false;
  double lane_ = 0;
  double first_lane_ = 0;  ///< The first lane begins here.
  double axis_from_ = 0;   ///< The lowest values are at this position.
  double axis_to_ = 0;
  double foot_ = 0;  ///< Below this there are only the legend and the key.
};

}  // namespace exactrank::report::figure
