// What the rows and columns of a table of counts stand for.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "api/arrange.hpp"
#include "io/cells/names.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"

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

/// The rows have each pair's first category, and the columns its second.
void write_out_pairs(io::Dataset& data) {
  const Study& table = data.study;
  const std::vector<std::string>& rows = table.group.names;
  if (rows.size() != 2 || data.categories.size() != 2 || table.has(Role::block))
    throw Fault(
        "a table of pairs must be 2 by 2, with the first of each pair in the rows and the second "
        "in the columns");
  const bool crossed = io::folded(rows[0]) == io::folded(data.categories[1]);
  Study pairs{.group = {{"rows", "columns"}}};
  std::vector<std::uint32_t> blocks;
  for (std::size_t cell = 0; cell < table.rows(); ++cell) {
    for (int pair = 0; pair < table.count[cell]; ++pair) {
      pairs.outcome.insert(
          pairs.outcome.end(),
          {(table.group.of_row[cell] == 0) != crossed ? 1.0 : 2.0, table.outcome[cell]});
      pairs.group.of_row.insert(pairs.group.of_row.end(), {0, 1});
      blocks.insert(blocks.end(), 2, static_cast<std::uint32_t>(blocks.size() / 2));
    }
  }
  pairs.block = Labels::numbered(std::move(blocks));
  data.study = std::move(pairs);
}

}  // namespace

void value_categories(io::Dataset& data, const StatisticInfo& info) {
  if (info.of_categories()) return info.shape == Shape::paired ? write_out_pairs(data) : void();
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
