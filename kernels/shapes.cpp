// The shapes of design, as rules for their cells.
#include <array>
#include <cstddef>

#include "exactrank/statistic.hpp"

namespace exactrank {

ShapeInfo describe(Shape shape) {
  constexpr int any = ShapeInfo::any;
  // clang-format off
  constexpr auto shapes = std::to_array<ShapeInfo>({
      // name               unit     fewest most groups
      {"one-way",           "",      1,     any, any},
      {"two groups",        "",      1,     any, 2},
      {"blocks",            "block", 1,     1,   any},
      {"replicated blocks", "block", 1,     any, any},
      {"incomplete blocks", "block", 0,     1,   any},
      {"pairs",             "pair",  0,     1,   2},
      {"strata",            "block", 0,     any, any},
      {"two variables",     "unit",  1,     1,   2},
  });
  // clang-format on
  return shapes.at(static_cast<std::size_t>(shape));
}

ShapeInfo StatisticInfo::shape_for(bool in_blocks) const {
  return describe(in_blocks && takes_blocks ? Shape::strata : shape);
}

}  // namespace exactrank
