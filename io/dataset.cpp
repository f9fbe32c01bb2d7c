#include "io/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "exactrank/errors.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"
#include "io/gather.hpp"
#include "io/roles/readings.hpp"
#include "io/values.hpp"

namespace exactrank::io {

std::string description_of(const File& file, const Contents& contents, const Frame& frame,
                           char decimal_mark) {
  const Header& header = frame.header;
  return fmt::format(
      "Read {}: {}, {}{}{}, {}.", tidy_label(file.name), schema::counted(frame.rows(), "row"),
      contents.format, decimal_mark == ',' ? ", decimal commas" : "",
      contents.encoding.empty() ? "" : ", " + contents.encoding,
      header.present ? fmt::format("header on line {}", contents.sheet.line(header.row))
                     : fmt::format("no header, from line {}", frame.line(0)));
}

namespace {

/// A workbook holds a time as a number of days, which must not pass for a group beside plain
/// numbers.
void check_times(const std::vector<FrameColumn>& columns, const Contents& contents) {
  const auto is_time = [&](const FrameColumn& column) {
    return contents.time_columns.contains(column.index);
  };
  const auto time = std::ranges::find_if(columns, is_time);
  if (time == columns.end() || std::ranges::all_of(columns, is_time)) return;
  Mention others{"select"};
  for (const FrameColumn& column : columns) {
    if (!is_time(column))
      others.values.push_back(column.name.empty() ? std::to_string(column.index + 1) : column.name);
  }
  throw Fault("{} holds times, and other columns plain numbers; to compare those others, give {}",
              time->title(), others);
}

/// Returns the names of the columns that have no role.
std::vector<std::string> unused_columns(const Frame& frame, const Roles& roles) {
  std::set<std::size_t> used;
  for (const auto* columns : {&roles.values, &roles.further_blocks}) {
    for (const FrameColumn& column : *columns) used.insert(column.index);
  }
  for (const auto& column : {roles.group, roles.block, roles.count}) {
    if (column) used.insert(column->index);
  }
  if (roles.event) used.insert(roles.event->column().index);
  std::vector<std::string> names;
  for (const FrameColumn& column : frame.columns) {
    if (!used.contains(column.index) && !column.fixed)
      names.push_back(column.name.empty() ? column.title() : column.name);
  }
  return names;
}

void take_titles(Dataset& data, const Roles& roles, const ValueReader& values,
                 const ReadOptions& options) {
  data.categories = options.levels;
  if (roles.group) data.group_title = roles.group->name;
  if (roles.values.empty()) return;
  if (options.of_counts) {
    for (const FrameColumn& column : roles.values)
      data.categories.push_back(column.name.empty() ? std::to_string(data.categories.size() + 1)
                                                    : column.name);
    return;
  }
  const FrameColumn& first = roles.values.front();
  data.value_title = with_unit(roles.values.size() == 1 ? first.name : "", first, values);
}

/// Drops the marks if no time is censored.
void describe_censoring(Dataset& data, const Roles& roles) {
  if (roles.event) data.description.push_back(roles.event->description());
  if (!data.study.has(Role::event)) {
    data.study.censored.clear();
    data.description.emplace_back("No time is censored.");
  }
}

Dataset dataset_in(File& file, const ReadOptions& options) {
  using enum Reading::Shape;
  Dataset data;
  const Contents contents = contents_of(std::move(file.bytes), options, data.notes);
  const Frame frame(contents.sheet, options, data.notes);
  const Roles roles = assign_roles(frame, options, data.notes);
  if (options.select.empty() && !options.of_variables) check_times(roles.values, contents);
  const auto place_of = [&](std::size_t j) -> std::size_t {
    return std::ranges::find(frame.columns, roles.values[j].index, &FrameColumn::index) -
           frame.columns.begin();
  };
  ValueReader values =
      options.of_variables
          ? ValueReader(frame, std::vector{place_of(0), place_of(1)}, options, contents.has_points)
          : ValueReader(frame, roles.values, options, contents.has_points);
  data.description.push_back(description_of(file, contents, frame, values.decimal_mark()));
  for (const auto& [column, text] : options.where)
    data.description.push_back(
        fmt::format("Those are the rows with '{}' in '{}'.", shortened(text), shortened(column)));

  if (options.of_variables) {
    gather_variables(data, frame, roles, values);
  } else {
    gather(data, frame, roles, values, options);
  }
  if (options.of_times) describe_censoring(data, roles);
  if (const auto unused = unused_columns(frame, roles); !unused.empty())
    data.description.push_back(fmt::format("Columns not used: {}.", quoted_list(unused)));
  if (options.of_variables) return data;

  values.finish(data.notes);
  take_titles(data, roles, values, options);
  if (!options.levels.empty())
    data.description.push_back(
        fmt::format("The levels {} count as 1, 2, ….", quoted_list(options.levels)));
  data.order = roles.shape == long_form ? Order::appearance
               : roles.shape == wide    ? Order::columns
                                        : Order::rows;
  return data;
}

}  // namespace

Dataset read_dataset(File file, const ReadOptions& options) {
  return in_file(file.name, [&] { return dataset_in(file, options); });
}

}  // namespace exactrank::io
