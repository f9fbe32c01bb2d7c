// Two variables, with a row for each unit. Each has its own unit and its own limits.
#include <fmt/format.h>

#include <string>
#include <vector>

#include "io/gather.hpp"
#include "io/roles/readings.hpp"
#include "io/values.hpp"

namespace exactrank::io {

void gather_variables(Dataset& data, const Frame& frame, const Roles& roles,
                      const ValueReader& blank) {
  Groups& variables = data.blocks.cells.emplace_back();
  for (const FrameColumn& column : roles.values) {
    ValueReader reader = blank;
    std::vector<double>& values = variables.emplace_back();
    for (std::size_t row = 0; row < frame.rows(); ++row) values.push_back(reader(row, column));
    reader.finish(data.notes);
    const bool first = variables.size() == 1;
    data.labels.push_back(!column.name.empty() ? column.name : first ? "x" : "y");
    (first ? data.group_title : data.value_title) = with_unit(data.labels.back(), column, reader);
  }
  if (data.labels[0] == data.labels[1])
    data.labels = {roles.values[0].title(), roles.values[1].title()};
  data.description.push_back(
      fmt::format("The variables are in {} and {}, with a row for each unit.",
                  roles.values[0].title(), roles.values[1].title()));
}

}  // namespace exactrank::io
