// Which column is what.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "exactrank/errors.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"
#include "io/roles/readings.hpp"
#include "io/roles/subjects.hpp"

namespace exactrank::io {
namespace {

/// Gives the roles that the options name, and returns the columns that are left to guess about.
Columns named_columns(const std::vector<Profile>& profiles, const Frame& frame,
                      const ReadOptions& options, Roles& roles) {
  Columns columns;
  for (const Profile& own : profiles) {
    if (!roles.event || own.column != &roles.event->column()) columns.free.push_back(&own);
  }
  const auto take_column = [&](const std::string& option, const FrameColumn& column) {
    const Profile* own = &profiles[&column - frame.columns.data()];
    if (std::erase(columns.free, own) == 0)
      throw Fault("{} names {}, which has another use", Mention{option}, column.title());
    return own;
  };
  const auto take = [&](const std::string& option, const std::optional<std::string>& name) {
    return name ? take_column(option, frame.column_named(option, *name)) : nullptr;
  };
  columns.value = take("value", options.value);
  columns.group = take("group", options.group);
  if (options.block) roles.block = frame.columns_named("block", *options.block);
  for (const FrameColumn* column : roles.block) {
    const Profile* own = take_column("block", *column);
    if (columns.block == nullptr) columns.block = own;
  }
  if (options.count != "none") columns.count = take("count", options.count);
  if (columns.count != nullptr) roles.count = columns.count->column;
  for (const std::string& name : options.event_counts)
    roles.event_counts.push_back(take("event_counts", name)->column);
  // The further columns that name the subjects may be the groups too.
  roles.cluster = cluster_columns(frame, options);
  if (!roles.cluster.empty()) take_column("cluster", *roles.cluster.front());
  const auto names_column = [&frame](const std::string& name) {
    return frame.find_column(name) != nullptr;
  };
  if (!options.value && !options.group && !options.transpose && !options.of_counts &&
      columns.count == nullptr && options.wide != false && !options.of_variables &&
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

std::vector<std::string> names_of(const std::vector<const Profile*>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Profile* own : columns) names.push_back(own->column->label());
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
    if (!options.value) own.options.push_back({"value", {frame.argument_for(*differences.column)}});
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
    if (!given) own.options.push_back({option, {frame.argument_for(*column->column)}});
  };
  const Profile* value = reading.values.empty() ? nullptr : reading.values.front();
  add(value, "values", "value", options.value.has_value());
  add(reading.group, "groups", "group", options.group.has_value());
  add(reading.block, "blocks", "block", options.block.has_value());
  if (value != nullptr && value->holds_words() && options.levels.empty() && !options.of_categories)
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

/// A test of times takes every time for an event only if no column could say otherwise.
void check_no_status(const std::vector<Reading>& readings, const Columns& columns,
                     const Frame& frame, const ReadOptions& options) {
  constexpr std::size_t most_offered = 16;
  const auto is_long = [](const Reading& own) { return own.shape == Reading::Shape::long_form; };
  const auto best = std::ranges::find_if(readings, is_long);
  if (best == readings.end() || best->doubt >= readings.front().doubt + too_much_doubt) return;
  for (const Profile* own : readings.front().values) {
    for (std::size_t row = 0; row < frame.rows(); ++row) {
      if (censored_number(frame.cell(row, *own->column))) return;
    }
  }
  std::vector<Reading> likely;
  std::ranges::copy_if(readings, std::back_inserter(likely), [&](const Reading& own) {
    return is_long(own) && own.doubt < best->doubt + clear_margin;
  });
  std::vector<Choice> choices;
  for (const Reading& reading : likely) {
    const Choice form = likely.size() > 1 ? choice_for(reading, columns, frame, options) : Choice();
    for (Choice& own : event_choices(reading, columns, frame)) {
      if (likely.size() > 1) own.meaning = form.meaning + "; " + own.meaning;
      own.options.insert(own.options.begin(), form.options.begin(), form.options.end());
      if (choices.size() < most_offered) choices.push_back(std::move(own));
    }
  }
  if (choices.empty()) return;
  choices.push_back({"no time is censored", {{"event", {"none"}}}});
  throw Fault(Message("a column may tell which times are censored; say which is meant:"), choices);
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
}

void assign_counts(Roles& roles, const Columns& columns, const Frame& frame,
                   const ReadOptions& options, Notes& notes) {
  if ((options.two_way && !options.block) || options.value || options.count || options.transpose ||
      !options.levels.empty())
    throw Fault(
        "{shape=counts} is for independent groups in rows; for anything else, give a long file "
        "with {count}");
  roles.shape = Reading::Shape::groups_in_rows;
  if (columns.group != nullptr) roles.group = columns.group->column;
  for (const Profile* own : columns.free) {
    if (roles.group == nullptr && options.of_categories && names_groups(*own))
      roles.group = own->column;
  }
  for (const Profile* own : columns.free) {
    const FrameColumn& column = *own->column;
    const bool leads = own == columns.free.front() &&
                       (column.numbers < frame.rows() ||
                        (frame.header.present && column.name.empty()) || names_groups(*own) ||
                        (frame.header.present && !parse_any_number(column.name) &&
                         parse_any_number(frame.columns.back().name)));
    if (&column == roles.group) continue;
    if (roles.group == nullptr && (leads || column.words == frame.rows())) {
      roles.group = &column;
    } else if (column.values == 0 && column.words > 0) {
      notes.push_back(fmt::format("Left out {}, which holds words.", column.title()));
    } else if (summary_name(column.name) == SummaryName::surely || folded(column.name) == "n" ||
               folded(column.name) == "all") {
      notes.push_back(fmt::format("Left out {}, as a summary.", column.title()));
    } else {
      roles.values.push_back(&column);
    }
  }
  if (roles.values.empty()) throw InvalidInput("the table has no column of counts");
  if (options.of_categories && roles.values.size() == 1)
    throw InvalidInput(
        "the table has one column of counts; give one for each category, such as those with the "
        "event and those without");
}

/// A column before the first name labels the rows.
void assign_spans(Roles& roles, const Frame& frame, const ReadOptions& options, Notes& notes) {
  if (options.value || options.group || options.transpose || options.count || options.wide == false)
    throw Fault(
        "each group's name spans several columns, so the file is wide; {select} chooses among the "
        "groups");
  for (const FrameColumn& column : frame.columns) {
    if (column.index < frame.header.first_span) {
      roles.block = {&column};
    } else {
      roles.values.push_back(&column);
    }
  }
  if (!options.two_way && !roles.block.empty() && frame.rows() > 1)
    notes.emplace_back(
        "The rows were pooled; van-elteren takes them as strata, and {where} takes one.");
}

void assign_variables(Roles& roles, const Columns& columns, const Frame& frame,
                      const ReadOptions& options) {
  if (options.value || options.group || options.transpose || options.wide == false ||
      options.order || options.control)
    throw Fault(
        "a correlation takes two columns, with a row for each unit; name them with {select}");
  std::vector<const Profile*> found =
      options.select.empty() ? variable_columns(columns, frame) : std::vector<const Profile*>();
  for (const std::string& name : options.select) {
    const auto own =
        std::ranges::find(columns.free, &frame.column_named("select", name), &Profile::column);
    if (own == columns.free.end()) throw Fault("{select} names '{}', which has another use", name);
    found.push_back(*own);
  }
  if (found.size() >= 2 && !options.count) check_no_counts(*found[0], *found[1], columns, frame);
  for (const Profile* own : found) roles.values.push_back(own->column);
  if (found.size() == 2) return;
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
             {frame.argument_for(*found[first]->column),
              frame.argument_for(*found[second]->column)}}}});
    }
  }
  throw Fault(Message("the file has {} columns of numbers; say which two are meant, as with:",
                      found.size()),
              choices);
}

void assign_values(Roles& roles, const Columns& columns, const Frame& frame,
                   const ReadOptions& options, Notes& notes) {
  if (options.of_variables) return assign_variables(roles, columns, frame, options);
  if (options.of_counts) return assign_counts(roles, columns, frame, options, notes);
  if (frame.header.span > 1) return assign_spans(roles, frame, options, notes);
  if (std::optional<Roles> table = roles_of_time_table(columns, frame, options)) {
    table->cluster = roles.cluster;
    roles = std::move(*table);
    return;
  }
  if (const auto own =
          options.of_categories ? roles_of_labels(columns, frame, options) : std::nullopt) {
    std::tie(roles.shape, roles.group, roles.values) =
        std::tie(own->shape, own->group, own->values);
    return;
  }
  const std::vector<Reading> readings = weigh_readings(columns, frame, options);
  const bool told =
      options.value || options.group || options.wide || options.transpose || options.pattern_only;
  // Words for values are refused later, with the words and how to order them.
  const auto has_words = [](const Reading& own) {
    return own.shape == Reading::Shape::long_form && !own.values.empty() &&
           own.values.front()->holds_words();
  };
  if (options.of_times && !options.event && !roles.event && roles.event_counts.empty())
    check_no_status(readings, columns, frame, options);
  if (!readings.empty() && roles.event_counts.empty())
    check_no_counts(readings.front(), columns, frame, options);
  if (readings.empty() ||
      (readings.size() > 1 && readings[1].doubt < readings[0].doubt + clear_margin) ||
      (readings[0].doubt >= too_much_doubt && !told && !has_words(readings[0]))) {
    refuse_readings(readings, columns, frame, options);
  }
  const Reading& best = readings.front();
  note_unused(best, columns, frame, options, notes);
  if (!options.of_times && !options.event && !options.pattern_only && !options.of_categories &&
      best.shape == Reading::Shape::long_form)
    check_no_events(best, columns, notes);
  roles.shape = best.shape;
  if (best.group != nullptr) roles.group = best.group->column;
  if (best.block != nullptr && roles.block.empty()) roles.block = {best.block->column};
  for (const Profile* own : best.values) roles.values.push_back(own->column);
}

Roles::List spare_columns(const Frame& frame, const Roles& roles) {
  std::set<const FrameColumn*> used{roles.group, roles.count, roles.time};
  for (const Roles::List* list : {&roles.values, &roles.block, &roles.cluster, &roles.event_counts})
    used.insert(list->begin(), list->end());
  if (roles.event) used.insert(&roles.event->column());
  Roles::List spare;
  for (const FrameColumn& column : frame.columns) {
    if (!used.contains(&column) && !column.fixed) spare.push_back(&column);
  }
  return spare;
}

}  // namespace

// A column of events has an entry for each row, so it makes the file a long one.
Roles assign_roles(const Frame& frame, const ReadOptions& options, Notes& notes) {
  const std::vector<Profile> profiles = profiles_of(frame);
  Roles roles{.shape = Reading::Shape::wide, .event = EventColumn::find(frame, options, notes)};
  ReadOptions own = options;
  if (roles.event || !options.event_counts.empty()) {
    if (options.wide == true || options.transpose || options.of_counts || options.of_alive)
      throw Fault(
          "a column of events is for long files; in others, write a censored time as in 13+");
    own.wide = false;
  }
  assign_values(roles, named_columns(profiles, frame, own, roles), frame, own, notes);
  roles.spare = spare_columns(frame, roles);
  return roles;
}

}  // namespace exactrank::io
