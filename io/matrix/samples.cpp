#include "io/matrix/matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "exactrank/errors.hpp"
#include "io/cells/names.hpp"

namespace exactrank::io {
namespace {

/// The column that the option names, or else the one whose name is usual for the role.
const FrameColumn* column_for(const Frame& frame, Role role, const std::string& option,
                              const std::optional<std::string>& given) {
  if (given) return &frame.column_named(option, *given);
  if (const FrameColumn* plain = frame.find_column(option)) return plain;
  const auto fits = [role](const FrameColumn& column) {
    return !column.fixed && is_named_like(role, column.name);
  };
  if (std::ranges::count_if(frame.columns, fits) == 1)
    return &*std::ranges::find_if(frame.columns, fits);
  throw Fault(
      "say which column has each sample's {} with {}; there are {}. If a row is an outcome and a "
      "column a sample, give the samples' file with {samples}",
      option, Mention{option}, frame.listing());
}

const FrameColumn* variable_in(const Frame& frame, const ReadOptions& options) {
  if (options.group) return &frame.column_named("against", *options.group);
  throw Fault("say which column is the variable with {against}; there are {}", frame.listing());
}

}  // namespace

bool names_samples(const FrameColumn& column) {
  const std::string word = first_word(column.name);
  return is_named_like(Role::row_name, column.name) || word == "sample" || word == "samples";
}

Samples::Samples(const Frame& frame, const ReadOptions& options, Dataset& data)
    : group_column(options.of_variables ? variable_in(frame, options)
                                        : column_for(frame, Role::group, "group", options.group)),
      block_column(options.two_way ? column_for(frame, Role::block, "block", options.block)
                                   : nullptr) {
  if (options.of_variables) {
    read_variable(frame, options, data);
    return;
  }
  if (group_column == block_column)
    throw InvalidInput(group_column->title() + " cannot be both the groups and the blocks");
  const Labels group_labels =
      selected(read_labels(frame, *group_column, options.keep_case, data.notes), options.select);
  const Labels block_labels =
      block_column == nullptr ? Labels{{""}, std::vector<std::uint32_t>(frame.rows())}
                              : read_labels(frame, *block_column, options.keep_case, data.notes);

  // The groups are put in order as any others are, with each sample's row for its value.
  Groups members(group_labels.names.size());
  std::vector<std::size_t> places(block_labels.names.size(), Labels::missing);
  std::vector<std::size_t> unlabelled;
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    const std::uint32_t group = group_labels.of_row[row];
    const std::uint32_t block = block_labels.of_row[row];
    if (group == Labels::passed_over) continue;
    if (group == Labels::missing || block == Labels::missing) {
      unlabelled.push_back(frame.line(row));
      continue;
    }
    members[group].push_back(static_cast<double>(row));
    if (places[block] != Labels::missing || block_column == nullptr) continue;
    places[block] = data.blocks.labels.size();
    data.blocks.labels.push_back(block_labels.names[block]);
  }
  if (!unlabelled.empty()) {
    data.notes.push_back(fmt::format("Dropped {} with a missing label, the first on line {}.",
                                     schema::counted(unlabelled.size(), "sample"),
                                     unlabelled.front()));
  }
  data.labels = group_labels.names;
  data.blocks.cells = {std::move(members)};
  ReadOptions as_one_way = options;
  as_one_way.two_way = false;
  order_groups(data, "of first appearance", true, as_one_way);

  for (std::size_t group = 0; group < data.labels.size(); ++group) {
    for (const double row : data.groups()[group]) {
      rows.push_back(static_cast<std::size_t>(row));
      groups.push_back(group);
      if (block_column != nullptr) blocks.push_back(places[block_labels.of_row[rows.back()]]);
    }
  }
  data.description.push_back(fmt::format(
      "{} samples, with their groups in {}{}.", rows.size(), group_column->title(),
      block_column == nullptr
          ? ""
          : fmt::format(" and {} in {}", schema::counted(data.blocks.labels.size(), "block"),
                        block_column->title())));
}

// A sample's group is the place of its value among the distinct ones.
void Samples::read_variable(const Frame& frame, const ReadOptions& options, Dataset& data) {
  ValueReader reader(frame, std::vector{*group_column}, options, false);
  std::vector<double> values;
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    const double value = reader(row, *group_column);
    if (std::isnan(value)) continue;
    rows.push_back(row);
    values.push_back(value);
  }
  reader.finish(data.notes);
  std::vector<double> ascending = values;
  std::ranges::sort(ascending);
  for (const double value : values)
    groups.push_back(std::ranges::lower_bound(ascending, value) - ascending.begin());
  if (rows.size() < frame.rows()) {
    data.notes.push_back(fmt::format("Dropped {} with no value in {}.",
                                     schema::counted(frame.rows() - rows.size(), "sample"),
                                     group_column->title()));
  }
  data.labels = {group_column->name.empty() ? group_column->title() : group_column->name};
  data.description.push_back(
      fmt::format("{} samples, with the variable in {}.", rows.size(), group_column->title()));
}

}  // namespace exactrank::io
