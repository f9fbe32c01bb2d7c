#include "io/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>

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
void check_times(const Roles::List& columns, const Contents& contents, const Frame& frame) {
  const auto is_time = [&](const FrameColumn* column) {
    return contents.time_columns.contains(column->index);
  };
  const auto time = std::ranges::find_if(columns, is_time);
  if (time == columns.end() || std::ranges::all_of(columns, is_time)) return;
  Mention others{"select"};
  for (const FrameColumn* column : columns) {
    if (!is_time(column)) others.values.push_back(frame.argument_for(*column));
  }
  throw Fault("{} holds times, and other columns plain numbers; to compare those others, give {}",
              (*time)->title(), others);
}

void check_unit_row(const Roles::List& columns) {
  const FrameColumn* first = nullptr;
  for (const FrameColumn* column : columns) {
    if (column->unit.empty() || column->unit == "-") continue;
    if (first == nullptr) first = column;
    if (column->unit == first->unit) continue;
    throw Fault("{} is in {}, and {} in {}; compare columns of one unit, with {select} or {value}",
                first->title(), first->unit, column->title(), column->unit);
  }
}

std::vector<std::string> names_in(const Roles::List& columns) {
  std::vector<std::string> names(columns.size());
  std::ranges::transform(columns, names.begin(), &FrameColumn::label);
  return names;
}

void take_titles(Dataset& data, const Roles& roles, const ValueReader& values,
                 const ReadOptions& options) {
  if (roles.group != nullptr) data.group_title = roles.group->name;
  if (roles.values.empty() || options.of_counts) return;
  if (!options.levels.empty()) data.categories = options.levels;
  const FrameColumn& first = roles.time != nullptr ? *roles.time : *roles.values.front();
  data.value_title =
      with_unit(roles.values.size() == 1 || roles.time != nullptr ? first.name : "", first, values);
}

/// Drops the marks if no time is censored.
void describe_censoring(Dataset& data, const Roles& roles) {
  if (roles.event) data.description.push_back(roles.event->description());
  if (!data.study.has(Role::event)) {
    data.study.censored.clear();
    data.description.emplace_back("No time is censored.");
  }
}

Dataset dataset_in(File& file, ReadOptions options) {
  using enum Reading::Shape;
  Dataset data;
  const Contents contents = contents_of(std::move(file.bytes), options, data.notes);
  if (contents.is_titled) options.header = options.header.value_or(true);
  if (options.of_counts) {
    data.table = CountTable::ordered_by_user;
  } else if (contents.holds_counts && !options.wide && !options.transpose) {
    data.table = CountTable::as_found;
  }
  options.of_counts = data.table != CountTable::no;
  options.of_variables = options.of_variables && !options.of_counts;
  if (Notes unheard;
      options.of_categories &&
      (options.of_counts || is_table_of_counts(Frame(contents.sheet, options, unheard), options))) {
    options.of_counts = true;
    options.two_way = options.block.has_value();
    data.table = CountTable::as_found;
  }
  const Frame frame(contents.sheet, options, data.notes);
  const Roles roles = assign_roles(frame, options, data.notes);
  if (!options.of_variables) {
    if (options.select.empty()) check_times(roles.values, contents, frame);
    check_unit_row(roles.values);
  }
  ValueReader values(frame, roles.time != nullptr ? Roles::List{roles.time} : roles.values, options,
                     contents.has_points);
  if (options.of_categories && !options.of_counts && options.levels.empty())
    data.categories = values.take_as_labels(roles.values, data.notes);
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
  if (!roles.cluster.empty())
    data.description.push_back(
        fmt::format("The subjects are named by {}.", quoted_list(names_in(roles.cluster))));
  if (!roles.spare.empty())
    data.description.push_back(
        fmt::format("Columns not used: {}.", quoted_list(names_in(roles.spare))));
  if (options.of_variables) return data;

  values.finish(data.notes);
  take_titles(data, roles, values, options);
  if (!options.levels.empty())
    data.description.push_back(
        fmt::format("The levels {} count as 1, 2, ….", quoted_list(options.levels)));
  data.order = roles.shape == long_form        ? Order::appearance
               : roles.shape == groups_in_rows ? Order::rows
                                               : Order::columns;
  return data;
}

}  // namespace

Dataset read_dataset(File file, const ReadOptions& options) {
  return in_file(file.name, [&] { return dataset_in(file, options); });
}

}  // namespace exactrank::io
