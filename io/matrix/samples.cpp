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
#include "io/roles/subjects.hpp"

namespace exactrank::io {
namespace {

/// The column that the option names, or else the one whose name is usual for the role.
const FrameColumn* column_for(const Frame& frame, Meaning role, const std::string& option,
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
  return is_named_like(Meaning::row_name, column.name) || word == "sample" || word == "samples";
}

Samples::Samples(const Frame& frame, const ReadOptions& options, const Arrange& arrange,
                 Dataset& data)
    : group_column(options.of_variables
                       ? variable_in(frame, options)
                       : column_for(frame, Meaning::group, "group", options.group)),
      block_column(options.two_way ? column_for(frame, Meaning::block, "block", options.block)
                                   : nullptr),
      subject_columns(cluster_columns(frame, options)),
      groups(frame.rows(), passed_over) {
  if (group_column == block_column)
    throw InvalidInput(group_column->title() + " cannot be both the groups and the blocks");
  Study& study = data.study;
  if (options.of_variables) {
    ValueReader reader(frame, {group_column}, options, false);
    for (std::size_t row = 0; row < frame.rows(); ++row)
      study.covariate.push_back(reader(row, *group_column));
    reader.finish(data.notes);
    study.covariate_name = group_column->label();
  } else {
    study.group = read_labels(frame, *group_column, options.keep_case, data.notes);
  }
  if (block_column != nullptr)
    study.block = read_labels(frame, *block_column, options.keep_case, data.notes);
  study.cluster = read_labels(frame, subject_columns, options.keep_case, data.notes);
  for (const Labels* labels : {&study.group, &study.block, &study.cluster}) {
    const auto first = std::ranges::find(labels->of_row, no_label);
    if (first == labels->of_row.end()) continue;
    const std::size_t line = frame.line(first - labels->of_row.begin());
    data.unlabelled_line = std::min(line, data.unlabelled_line.value_or(line));
  }
  data.order = Order::appearance;
  rows = arrange(data);
  for (std::size_t i = 0; i < study.group.of_row.size(); ++i)
    groups[rows[i]] = study.group.of_row[i];
  data.description.push_back(fmt::format(
      "{} samples, with {} in {}{}.", rows.size(),
      options.of_variables ? "the variable" : "their groups", group_column->title(),
      block_column == nullptr
          ? ""
          : fmt::format(" and {} in {}", schema::counted(study.block.names.size(), "block"),
                        block_column->title())));
}

bool Samples::uses(const FrameColumn& column) const {
  return &column == group_column || &column == block_column ||
         std::ranges::count(subject_columns, &column) > 0;
}

void Samples::check_independent(const Frame& frame, const std::vector<const FrameColumn*>& spare,
                                const ReadOptions& options) const {
  check_no_subjects(frame, spare, groups, group_column, options);
}

}  // namespace exactrank::io
