// Signs that a file tells of censoring. Read as plain data, every time would be an event.
#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/roles/readings.hpp"

namespace exactrank::io {
namespace {

/// Returns the entries of a column that has so few that it could be a status.
std::vector<std::string> states_in(const Profile& own, const Frame& frame) {
  const std::size_t most = own.holds_words() ? 6 : 4;
  if (own.distinct > most || !own.whole || (own.all_distinct() && !own.named(Meaning::event)))
    return {};
  std::vector<std::string> states;
  for (std::size_t row = 0; row < own.codes.size(); ++row) {
    const std::string_view cell = frame.cell(row, *own.column);
    if (!is_missing(cell) && std::ranges::count(states, cell) == 0) states.emplace_back(cell);
  }
  return own.distinct > 1 ? states : std::vector<std::string>();
}

/// A table of events lists each of a group's times once.
bool lists_times_once(const Reading& reading) {
  const Profile& times = *reading.values.front();
  std::set<std::pair<std::uint32_t, std::uint32_t>> cells;
  for (std::size_t row = 0; row < times.codes.size(); ++row)
    cells.emplace(times.codes[row], reading.group->codes[row]);
  return cells.size() == times.codes.size() || reading.block != nullptr;
}

/// In Prism's layout, each row has a 1 or a 0 in just one group's column.
bool marks_each_row(const std::vector<const Profile*>& groups, const Frame& frame) {
  const auto holds_marks = [](const Profile* own) {
    return own->could_be_counts() && own->largest_size <= 1;
  };
  if (!std::ranges::all_of(groups, holds_marks)) return false;
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    const auto is_filled = [&](const Profile* own) {
      return !is_missing(frame.cell(row, *own->column));
    };
    if (std::ranges::count_if(groups, is_filled) > 1) return false;
  }
  return true;
}

bool only_fall(const Profile& times, const std::vector<const Profile*>& groups) {
  const auto falls = [](const Profile* own) { return own->could_be_counts() && own->descends; };
  return times.ascends && times.all_distinct() && times.codes.size() > 2 &&
         std::ranges::all_of(groups, falls);
}

}  // namespace

std::vector<Choice> event_choices(const Reading& reading, const Columns& columns,
                                  const Frame& frame) {
  std::vector<Choice> choices;
  std::vector<const Profile*> counts;
  for (const Profile* own : columns.free) {
    if (own == reading.group || own == reading.block || own == reading.values.front() ||
        own->named(Meaning::covariate) || own->named(Meaning::group))
      continue;
    if (own->could_be_counts() && !own->serial && !own->mostly_distinct()) counts.push_back(own);
    for (const std::string& state : states_in(*own, frame)) {
      choices.push_back(
          {fmt::format("'{}' in {} marks an event", shortened(state), own->column->title()),
           {{"event", {frame.argument_for(*own->column) + "=" + state}}}});
    }
  }
  const std::ptrdiff_t marks = std::ssize(choices);
  if (counts.size() > 3 || !lists_times_once(reading)) return choices;
  for (const Profile* events : counts) {
    const std::string meaning = events->column->title() + " counts the events at each time";
    const std::string argument = frame.argument_for(*events->column);
    if (counts.size() == 1 && events->largest_size > 1)
      choices.push_back({meaning, {{"event_counts", {argument}}}});
    for (const Profile* lost : counts) {
      if (lost != events)
        choices.push_back({fmt::format("{}, and {} those censored", meaning, lost->column->title()),
                           {{"event_counts", {argument, frame.argument_for(*lost->column)}}}});
    }
  }
  // With two such columns, a table is likelier than a status.
  if (counts.size() > 1) std::rotate(choices.begin(), choices.begin() + marks, choices.end());
  return choices;
}

void check_no_events(const Reading& reading, const Columns& columns, Notes& notes) {
  const Profile& value = *reading.values.front();
  const bool of_times = is_named_like(Meaning::occasion, first_word(value.column->name));
  for (const Profile* own : columns.free) {
    if (own == reading.group || own == reading.block || own == &value || own->distinct > 3 ||
        own->distinct == 1 || !own->named(Meaning::event) ||
        (!of_times && folded(own->column->name).ends_with("status")))
      continue;
    const Message doubt(
        "{} may tell which times are censored, and this test takes them all for events; use "
        "log-rank or gehan, or if the values are not censored times, give {event=none}",
        own->column->title());
    if (!value.named(Meaning::value)) throw Fault("{}", doubt);
    notes.emplace_back("The {}.", doubt);
  }
}

std::optional<Roles> roles_of_time_table(const Columns& columns, const Frame& frame,
                                         const ReadOptions& options) {
  std::vector<const Profile*> groups = columns.free;
  std::erase_if(groups, [](const Profile* own) { return own->column->values == 0; });
  const bool told_other = options.wide || options.value || options.group || options.transpose ||
                          options.of_counts || options.count || options.two_way;
  if (options.of_alive && (told_other || groups.size() < 3))
    throw Fault("{shape=alive} takes a column of times, and then one for each group");
  if (told_other || groups.size() < 3) return {};
  const Profile& times = *groups.front();
  groups.erase(groups.begin());
  Roles roles{options.of_alive ? Reading::Shape::numbers_alive : Reading::Shape::marked_times};
  roles.time = times.column;
  for (const Profile* own : groups) roles.values.push_back(own->column);
  if (options.of_alive) return roles;
  if (marks_each_row(groups, frame)) {
    if (options.of_times) return roles;
    throw Fault(
        "the file has times, and a column of events for each group; use log-rank or gehan, or if "
        "every column is a group, give {shape=wide}");
  }
  if (!options.of_times || !only_fall(times, groups)) return {};
  throw Fault(Message("the file may count those who are alive at each time; say which is meant:"),
              {{fmt::format("times in {}, and each group's number alive", times.column->title()),
                {{"shape", {"alive"}}}},
               {"a column of times for each group", {{"shape", {"wide"}}}}});
}

}  // namespace exactrank::io
