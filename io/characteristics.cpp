#include "io/characteristics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "io/faults.hpp"
#include "io/gather.hpp"
#include "io/roles/readings.hpp"
#include "io/values.hpp"

namespace exactrank::io {
namespace {

bool only_names_rows(const Profile& own) {
  constexpr std::size_t most_categories = 20;
  const bool is_identifier = own.named(Meaning::row_name) || own.named(Meaning::block);
  return own.counts_rows || (own.all_distinct() && (is_identifier || own.holds_words())) ||
         (own.holds_words() && own.distinct > most_categories);
}

Characteristic read_one(const Frame& frame, const FrameColumn& group, const FrameColumn& column,
                        bool is_listed, const Contents& contents, const ReadOptions& options) {
  using enum Characteristic::Kind;
  Characteristic own{column.label(),
                     is_listed          ? listed
                     : column.numeric() ? measured
                                        : words,
                     {.order = Order::appearance}};
  const Roles roles{Reading::Shape::long_form, &group, {&column}};
  ValueReader values(frame, roles.values, options, contents.has_points);
  if (own.kind != measured)
    own.data.categories = values.take_as_labels(roles.values, own.data.notes);
  gather(own.data, frame, roles, values, options);
  values.finish(own.data.notes);
  own.name = with_unit(own.name, column, values);
  own.data.group_title = group.name;
  std::set<double> distinct;
  for (const double value : own.data.study.outcome) {
    if (!std::isnan(value) && distinct.size() <= 2) distinct.insert(value);
  }
  if (own.kind == measured && distinct.size() <= 2) own.kind = two_values;
  return own;
}

Characteristics characteristics_in(File& file, const ReadOptions& options,
                                   const std::vector<std::string>& variables,
                                   const std::vector<std::string>& categorical) {
  Characteristics found;
  const Contents contents = contents_of(std::move(file.bytes), options, found.notes);
  const Frame frame(contents.sheet, options, found.notes);
  found.description = description_of(file, contents, frame, '.');
  const FrameColumn& group = frame.column_named("group", options.group.value_or(""));
  std::set<const FrameColumn*> listed;
  for (const std::string& name : categorical)
    listed.insert(&frame.column_named("categorical", name));
  Roles::List columns;
  for (const std::string& name : variables)
    columns.push_back(&frame.column_named("variables", name));
  for (const Profile& own : variables.empty() ? profiles_of(frame) : std::vector<Profile>()) {
    if (own.column == &group || own.column->fixed) continue;
    if (own.named(Meaning::row_name) && own.repeated && own.distinct > 2 &&
        !listed.contains(own.column))
      throw Fault(
          "{} repeats, so the rows may not be separate subjects; keep one row for each with "
          "{where}, or name the {variables}",
          own.column->title());
    if (listed.contains(own.column) || !only_names_rows(own)) {
      columns.push_back(own.column);
    } else {
      found.notes.emplace_back(
          "Left out {}, which seems to name the rows; {variables} would take it.",
          own.column->title());
    }
  }
  for (const FrameColumn* column : columns)
    found.all.push_back(
        read_one(frame, group, *column, listed.contains(column), contents, options));
  if (columns.empty())
    throw Fault("the file has no variable to describe, among {}", frame.listing());
  return found;
}

}  // namespace

Characteristics read_characteristics(File file, ReadOptions options,
                                     const std::vector<std::string>& variables,
                                     const std::vector<std::string>& categorical) {
  options.header = options.header.value_or(true);
  return in_file(file.name,
                 [&] { return characteristics_in(file, options, variables, categorical); });
}

}  // namespace exactrank::io
