// A sheet with two axes of values, for curves and for scatter.
#pragma once

#include <string>
#include <vector>

#include "report/figure/sheet.hpp"

namespace exactrank::report::figure {

class Plane {
 public:
  struct Axis {
    Extent extent;
    std::string title;
  };

  Plane(std::vector<std::string> caption, Axis across, Axis up);

  [[nodiscard]] double x(double value) const {
    return position_on(across_.extent, value, left_, right_);
  }
  [[nodiscard]] double y(double value) const {
    return position_on(up_.extent, value, bottom_, top_);
  }
  /// These are the numbered ticks across.
  [[nodiscard]] const std::vector<Tick>& ticks() const { return across_ticks_; }
  /// Below this there are only the caller's own lines and the key.
  [[nodiscard]] double foot() const;

  /// Draws all but the marks, and leaves so much room between the foot and the key.
  [[nodiscard]] Svg draw(double room, const std::string& key) const;

 private:
  std::vector<std::string> caption_;
  Axis across_;
  Axis up_;
  std::vector<std::string> up_title_;
  std::vector<Tick> up_ticks_;
  std::vector<Tick> across_ticks_;
  double top_;
  double bottom_;
  double left_;
  double right_;
};

}  // namespace exactrank::report::figure
