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
  const auto read = [&](const FrameColumn& column, std::vector<double>& values, std::string& name) {
    ValueReader reader = blank;
    for (std::size_t row = 0; row < frame.rows(); ++row) values.push_back(reader(row, column));
    reader.finish(data.notes);
    if (!column.name.empty()) name = column.name;
    return with_unit(name, column, reader);
  };
  Study& study = data.study;
  data.group_title = read(*roles.values[0], study.covariate, study.covariate_name);
  data.value_title = read(*roles.values[1], study.outcome, study.outcome_name);
  if (study.covariate_name == study.outcome_name) {
    study.covariate_name = roles.values[0]->title();
    study.outcome_name = roles.values[1]->title();
  }
  if (roles.count != nullptr) {
    for (std::size_t row = 0; row < frame.rows(); ++row)
      study.count.push_back(blank.count(row, *roles.count));
  }
  data.description.push_back(fmt::format(
      "The variables are in {} and {}, with {}.", roles.values[0]->title(),
      roles.values[1]->title(),
      roles.count == nullptr ? "a row for each unit" : "counts in " + roles.count->title()));
}

}  // namespace exactrank::io
