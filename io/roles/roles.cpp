// Which column is what.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "exactrank/errors.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"
#include "io/roles/readings.hpp"

namespace exactrank::io {
namespace {

Columns named_columns(const std::vector<Profile>& profiles, const Frame& frame,
                      const ReadOptions& options, const FrameColumn* event) {
  Columns columns;
  for (const Profile& own : profiles) {
    if (own.column != event) columns.free.push_back(&own);
  }
  const auto take = [&](const std::string& option,
                        const std::optional<std::string>& name) -> const Profile* {
    if (!name) return nullptr;
    const Profile* own = &profiles[&frame.column_named(option, *name) - frame.columns.data()];
    if (std::erase(columns.free, own) == 0)
      throw Fault("{} names {}, which has another use", Mention{option}, own->column->title());
    return own;
  };
  columns.value = take("value", options.value);
  columns.group = take("group", options.group);
  const bool is_list = options.block && frame.find_column(*options.block) == nullptr &&
                       options.block->find(',') != std::string::npos;
  if (!is_list) columns.block = take("block", options.block);
  for (const std::string& name : split_quoted_list(is_list ? *options.block : "")) {
    const Profile* own = take("block", name);
    if (columns.block != nullptr) columns.further_blocks.push_back(*own->column);
    if (columns.block == nullptr) columns.block = own;
  }
  if (options.count != "none") columns.count = take("count", options.count);
  const auto names_column = [&frame](const std::string& name) {
    return frame.find_column(name) != nullptr;
  };
  if (!options.value && !options.group && !options.transpose && !options.of_counts &&
      columns.count == nullptr && options.wide != false &&
      std::ranges::all_of(options.select, names_column)) {
    for (const std::string& name : options.select) columns.selected.push_back(take("select", name));
  }
  std::erase_if(columns.free, [](const Profile* own) { return own->column->fixed; });
  return columns;
}

/// Those that the options leave open, the least doubtful first.
std::vector<Reading> weigh_readings(const Columns& columns, const Frame& frame,
                                    const ReadOptions& options) {
  if (columns.count != nullptr && (options.wide == true || options.transpose))
    throw Fault("{count} is for long files, with a row for each value");
  if (options.wide == true &&
      ((options.value && !options.takes_differences) || (options.group && !options.transpose)))
    throw Fault("{value} and {group} are for long files, and do not go with {shape=wide}");
  if (options.transpose && (options.value || options.block || options.wide == false))
    throw Fault(
        "{transpose} makes each row a group, and does not go with {value}, {block} or "
        "{shape=long}");
  if (options.transpose) return row_readings(columns, frame, options);
  const bool told_long =
      columns.count != nullptr || options.value || options.group || options.wide == false;
  const bool told_wide = options.wide == true || !columns.selected.empty();
  std::vector<Reading> readings;
  const auto add = [&readings](const std::vector<Reading>& more) {
    readings.insert(readings.end(), more.begin(), more.end());
  };
  if (options.takes_differences && !options.group && options.wide != false &&
      columns.selected.empty())
    add(difference_readings(columns, frame, options));
  // "id" beside one column of differences is no treatment.
  if (!told_long && readings.empty()) add(wide_readings(columns, frame, options));
  if (!told_wide) add(long_readings(columns, frame, options));
  if (!told_long && !told_wide && !options.block && !options.pattern_only)
    add(row_readings(columns, frame, options));
  std::erase_if(readings, [](const Reading& own) { return std::isinf(own.doubt); });
  std::ranges::stable_sort(readings, {}, &Reading::doubt);
  return readings;
}

std::string argument_for(const Profile& own, const Frame& frame) {
  const FrameColumn& column = *own.column;
  const bool usable = !column.name.empty() && !column.name.starts_with('-') &&
                      frame.find_column(column.name) == &column;
  return usable ? column.name : std::to_string(column.index + 1);
}

std::vector<std::string> names_of(const std::vector<const Profile*>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Profile* own : columns)
    names.push_back(own->column->name.empty() ? fmt::format("column {}", own->column->index + 1)
                                              : own->column->name);
  return names;
}

Choice choice_for(const Reading& reading, const Columns& columns, const Frame& frame,
                  const ReadOptions& options) {
  using enum Reading::Shape;
  if (reading.shape == groups_in_rows) return {"each row is a group", {{"transpose"}}};
  const Mention as_wide{"shape", {"wide"}};
  if (reading.shape == wide && reading.values.size() == 1) {
    const Profile& differences = *reading.values.front();
    Choice own{"the differences are in " + differences.column->title(), {as_wide}};
    if (!options.value) own.options.push_back({"value", {argument_for(differences, frame)}});
    return own;
  }
  if (reading.shape == wide) {
    const std::vector<std::string> names = names_of(reading.values);
    ReadOptions told = options;
    told.wide = true;
    const bool all = wide_readings(columns, frame, told).front().values == reading.values;
    return {"the groups are the columns " + quoted_list(names),
            {all ? as_wide : Mention{"select", names}}};
  }
  Choice own;
  const auto add = [&](const Profile* column, const char* role, const std::string& option,
                       bool given) {
    if (column == nullptr) return;
    own.meaning +=
        fmt::format("{}{} in {}", own.meaning.empty() ? "" : ", ", role, column->column->title());
    if (!given) own.options.push_back({option, {argument_for(*column, frame)}});
  };
  const Profile* value = reading.values.empty() ? nullptr : reading.values.front();
  add(value, "values", "value", options.value.has_value());
  add(reading.group, "groups", "group", options.group.has_value());
  add(reading.block, "blocks", "block", options.block.has_value());
  if (value != nullptr && value->holds_words() && options.levels.empty())
    own.options.push_back({"levels", {"LOWEST", "...", "HIGHEST"}});
  return own;
}

/// Returns the names of two columns that differ only as "pre" and "post" do, if there are such.
std::vector<std::string> before_and_after(const Frame& frame) {
  for (const FrameColumn& column : frame.columns) {
    for (const auto& [first, second] :
         {std::pair<std::string, std::string>{"pre", "post"}, {"before", "after"}}) {
      std::string name = folded(column.name);
      const std::size_t at = name.find(first);
      if (at == std::string::npos || !column.numeric()) continue;
      if (const FrameColumn* other = frame.find_column(name.replace(at, first.size(), second)))
        return {column.name, other->name};
    }
  }
  return {};
}

[[noreturn]] void refuse_readings(const std::vector<Reading>& readings, const Columns& columns,
                                  const Frame& frame, const ReadOptions& options) {
  if (readings.empty()) {
    throw Fault(
        "at least two groups are needed, {}; the file has {}. If a row is one observation, give "
        "{value} and {group}{}",
        options.two_way ? "with their values in blocks" : "with their values", frame.listing(),
        Message(options.two_way ? " and {block}" : ""));
  }
  // The best of each shape is shown, even if it is not among the best of all.
  std::vector<Choice> choices;
  if (const std::vector<std::string> pair =
          options.takes_differences && !options.value && !options.group
              ? before_and_after(frame)
              : std::vector<std::string>();
      !pair.empty())
    choices.push_back(
        {"each row is a pair, in the columns " + quoted_list(pair), {{"select", pair}}});
  for (const Reading& reading : readings) {
    const bool best_of_shape =
        &*std::ranges::find(readings, reading.shape, &Reading::shape) == &reading;
    if (reading.doubt < readings.front().doubt + (best_of_shape ? too_much_doubt : clear_margin))
      choices.push_back(choice_for(reading, columns, frame, options));
  }
  throw Fault(Message("{}; say which is meant:", choices.size() > 1
                                                     ? "the file can be read in more than one way"
                                                     : "no reading of the file is convincing"),
              choices);
}

void note_unused(const Reading& reading, const Columns& columns, const Frame& frame,
                 const ReadOptions& options, Notes& notes) {
  const bool long_form = reading.shape == Reading::Shape::long_form;
  for (const Profile* own :
       columns.selected.empty() ? columns.free : std::vector<const Profile*>()) {
    if (own == reading.group || own == reading.block || std::ranges::count(reading.values, own) > 0)
      continue;
    if (!long_form && columns.value == nullptr && own->column != &frame.columns.front()) {
      notes.push_back(fmt::format(
          "{} {}, so it is not used.",
          own->column->values == 0 ? "There are only words in" : "The data are taken to end before",
          own->column->title()));
    } else if (long_form && reading.block == nullptr && own->named(Meaning::block) &&
               !own->all_distinct()) {
      notes.emplace_back(
          "The groups are taken as independent, and {} is not used; for blocks use friedman, or "
          "anova with {block}.",
          own->column->title());
    }
  }
  if (!long_form && !options.two_way && !options.aggregate && reading.block != nullptr &&
      reading.block->named(Meaning::block)) {
    notes.push_back(
        fmt::format("The groups are taken as independent, although {} suggests blocks; for those "
                    "use friedman or signed-rank-pairs.",
                    reading.block->column->title()));
  }
  if (reading.shape == Reading::Shape::wide && !options.wide && columns.selected.empty() &&
      !options.pattern_only && reading.values.front()->counts_rows && reading.values.size() > 2 &&
      frame.rows() > 2) {
    notes.push_back(fmt::format("The values of {} count 1, 2, 3, … and were read as a group.",
                                reading.values.front()->column->title()));
  }
}

Roles roles_of_counts(const Columns& columns, const Frame& frame, const ReadOptions& options,
                      Notes& notes) {
  if (options.two_way || options.value || options.count || options.transpose)
    throw Fault(
        "{shape=counts} is for independent groups in rows; for anything else, give a long file "
        "with {count}");
  Roles roles{Reading::Shape::groups_in_rows};
  if (columns.group != nullptr) roles.group = *columns.group->column;
  for (const Profile* own : columns.free) {
    const FrameColumn& column = *own->column;
    const bool leads =
        own == columns.free.front() &&
        (column.numbers < frame.rows() || (frame.header.present && column.name.empty()) ||
         own->named(Meaning::group) || own->named(Meaning::factor));
    if (!roles.group && (leads || column.words == frame.rows())) {
      roles.group = column;
    } else if (column.values == 0 && column.words > 0) {
      notes.push_back(fmt::format("Left out {}, which holds words.", column.title()));
    } else if (summary_name(column.name) == SummaryName::surely || folded(column.name) == "n" ||
               folded(column.name) == "all") {
      notes.push_back(fmt::format("Left out {}, as a summary.", column.title()));
    } else {
      roles.values.push_back(column);
    }
  }
  if (roles.values.empty()) throw InvalidInput("the table has no column of counts");
  return roles;
}

/// A column before the first name labels the rows.
Roles roles_of_spans(const Frame& frame, const ReadOptions& options, Notes& notes) {
  if (options.value || options.group || options.transpose || options.count || options.wide == false)
    throw Fault(
        "each group's name spans several columns, so the file is wide; {select} chooses among the "
        "groups");
  Roles roles{Reading::Shape::wide};
  for (const FrameColumn& column : frame.columns) {
    if (column.index < frame.header.first_span) {
      roles.block = column;
    } else {
      roles.values.push_back(column);
    }
  }
  if (!options.two_way && roles.block && frame.rows() > 1)
    notes.emplace_back(
        "The rows were pooled; van-elteren takes them as strata, and {where} takes one.");
  return roles;
}

Roles roles_of_variables(const Columns& columns, const Frame& frame, const ReadOptions& options) {
  if (options.value || options.group || options.count || options.of_counts || options.transpose ||
      options.wide == false || options.order || options.control)
    throw Fault(
        "a correlation takes two columns, with a row for each unit; name them with {select}");
  const std::vector<const Profile*> found =
      options.select.empty() ? variable_columns(columns, frame) : std::vector<const Profile*>();
  Roles roles{Reading::Shape::wide};
  for (const Profile* own : found) roles.values.push_back(*own->column);
  for (const std::string& name : options.select)
    roles.values.push_back(frame.column_named("select", name));
  if (roles.values.size() == 2) return roles;
  if (!options.select.empty())
    throw Fault("a correlation takes two columns, but {select} names {}", options.select.size());
  if (found.size() < 2) {
    throw Fault(
        "a correlation needs two columns of numbers, but the file has {}. Name them with {select}; "
        "for graded words, give {levels} too",
        frame.listing());
  }
  constexpr std::size_t most_offered = 4;
  std::vector<Choice> choices;
  for (std::size_t second = 1; second < std::min(found.size(), most_offered); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      choices.push_back(
          {"the variables are " + quoted_list(names_of({found[first], found[second]})),
           {{"select",
             {argument_for(*found[first], frame), argument_for(*found[second], frame)}}}});
    }
  }
  throw Fault(Message("the file has {} columns of numbers; say which two are meant, as with:",
                      found.size()),
              choices);
}

Roles roles_of_values(const Columns& columns, const Frame& frame, const ReadOptions& options,
                      Notes& notes) {
  if (options.of_variables) return roles_of_variables(columns, frame, options);
  if (options.of_counts) return roles_of_counts(columns, frame, options, notes);
  if (frame.header.span > 1) return roles_of_spans(frame, options, notes);
  const std::vector<Reading> readings = weigh_readings(columns, frame, options);
  const bool told =
      options.value || options.group || options.wide || options.transpose || options.pattern_only;
  // Words for values are refused later, with the words and how to order them.
  const auto has_words = [](const Reading& own) {
    return own.shape == Reading::Shape::long_form && !own.values.empty() &&
           own.values.front()->holds_words();
  };
  if (!readings.empty()) check_no_counts(readings.front(), columns, frame, options);
  if (readings.empty() ||
      (readings.size() > 1 && readings[1].doubt < readings[0].doubt + clear_margin) ||
      (readings[0].doubt >= too_much_doubt && !told && !has_words(readings[0]))) {
    refuse_readings(readings, columns, frame, options);
  }
  const Reading& best = readings.front();
  note_unused(best, columns, frame, options, notes);
  Roles roles{best.shape};
  if (best.group != nullptr) roles.group = *best.group->column;
  if (best.block != nullptr) roles.block = *best.block->column;
  for (const Profile* own : best.values) roles.values.push_back(*own->column);
  roles.further_blocks = columns.further_blocks;
  if (columns.count != nullptr) roles.count = *columns.count->column;
  return roles;
}

}  // namespace

// A column of events has a mark for each row, so it makes the file a long one.
Roles assign_roles(const Frame& frame, const ReadOptions& options, Notes& notes) {
  const std::vector<Profile> profiles = profiles_of(frame);
  const std::optional<EventColumn> event = EventColumn::find(frame, options, notes);
  if (!event)
    return roles_of_values(named_columns(profiles, frame, options, nullptr), frame, options, notes);
  if (options.wide == true || options.transpose || options.of_counts)
    throw Fault("{event} is for long files; in others, write a censored time as in 13+");
  ReadOptions long_form = options;
  long_form.wide = false;
  Roles roles = roles_of_values(named_columns(profiles, frame, long_form, &event->column()), frame,
                                long_form, notes);
  roles.event = event;
  return roles;
}

}  // namespace exactrank::io
