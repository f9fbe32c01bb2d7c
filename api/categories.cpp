// What the rows and columns of a table of counts stand for.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "api/arrange.hpp"
#include "io/cells/names.hpp"
#include "io/cells/number.hpp"

namespace exactrank::api {
namespace {

std::vector<double> places_of(const std::vector<std::string>& names) {
  std::vector<double> places(names.size());
  std::iota(places.begin(), places.end(), 1);
  return places;
}

/// Returns the names' numbers if they all are numbers, and else their places.
std::vector<double> values_of_names(const std::vector<std::string>& names, io::CountTable table) {
  std::vector<double> values;
  for (const std::string& name : names) {
    if (const std::optional<double> number = io::parse_any_number(name)) values.push_back(*number);
  }
  if (values.size() == names.size()) return values;
  if (!std::ranges::is_sorted(values)) {
    throw Fault("the categories {} must all be numbers, or else stand in rising order",
                io::quoted_list(names));
  }
  if (table == io::CountTable::as_found && !io::has_evident_order(names)) {
    throw Fault(
        "the categories {} have no evident order, and a rank test needs one; if they rise as they "
        "stand, give {shape=counts}",
        io::quoted_list(names));
  }
  return places_of(names);
}

}  // namespace

void value_categories(io::Dataset& data, const StatisticInfo& info) {
  Study& study = data.study;
  const std::vector<double> values = values_of_names(data.categories, data.table);
  for (double& outcome : study.outcome) outcome = values.at(static_cast<std::size_t>(outcome) - 1);
  const std::vector<double> places = places_of(data.categories);
  const bool as_places = values == places;
  if (std::ranges::is_permutation(values, places)) {
    const std::vector<std::string> names = data.categories;
    for (std::size_t j = 0; j < names.size(); ++j)
      data.categories[static_cast<std::size_t>(values[j]) - 1] = names[j];
  } else {
    data.categories.clear();
  }
  if (!data.description.empty())
    data.description.emplace_back(as_places ? "The categories count as 1, 2, …."
                                            : "The categories count as their numbers.");
  if (!info.needs(Role::covariate)) return;
  const std::vector<double> rows = values_of_names(study.group.names, data.table);
  for (const std::uint32_t row : study.group.of_row) study.covariate.push_back(rows[row]);
  study.group = {};
  study.covariate_name = data.group_title.empty() ? "row" : data.group_title;
  study.outcome_name = "column";
}

}  // namespace exactrank::api
