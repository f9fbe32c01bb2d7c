#include "io/events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>
#include <vector>

#include "io/cells/names.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"

namespace exactrank::io {
namespace {

constexpr auto event_words =
    std::to_array<std::string_view>({"true", "t", "yes", "y", "event", "dead", "died", "failed"});
constexpr auto censored_words =
    std::to_array<std::string_view>({"false", "f", "no", "n", "censored", "alive"});

bool same_entry(std::string_view cell, std::string_view mark) {
  const std::optional<double> number = parse_any_number(cell);
  return number ? number == parse_any_number(mark) : folded(cell) == folded(mark);
}

std::optional<bool> says_censored(std::string_view cell) {
  const std::string word = folded(cell);
  if (same_entry(cell, "1") || std::ranges::count(event_words, word) > 0) return false;
  if (same_entry(cell, "0") || std::ranges::count(censored_words, word) > 0) return true;
  return {};
}

bool names_censoring(const FrameColumn& column) {
  return folded(column.name).find("cens") != std::string::npos;
}

/// By its name, or else by being all 0 and 1 beside the times and the groups.
bool looks_like_events(const Frame& frame, const FrameColumn& column, const ReadOptions& options) {
  const auto is_named = [&](const std::optional<std::string>& option) {
    return option &&
           (frame.find_column(*option) == &column || *option == std::to_string(column.index + 1));
  };
  if (column.fixed || is_named(options.value) || is_named(options.group) ||
      is_named(options.block) || is_named(options.count))
    return false;
  constexpr auto names =
      std::to_array<std::string_view>({"event", "events", "status", "fustat", "dead", "death",
                                       "died", "delta", "observed", "failed"});
  bool binary = frame.columns.size() > 2 && !is_named_like(Meaning::group, column.name);
  bool few = true;  // It has no more than the digits that codes use.
  for (std::size_t row = 0; row < frame.rows() && (binary || few); ++row) {
    const std::string_view cell = frame.cell(row, column);
    binary = binary && (is_missing(cell) || says_censored(cell).has_value());
    few = few && (cell.size() == 1 || !parse_any_number(cell) || says_censored(cell).has_value());
  }
  return (binary && column.values + column.words > 0) ||
         (few &&
          (names_censoring(column) || std::ranges::count(names, first_word(column.name)) > 0));
}

}  // namespace

EventColumn::EventColumn(const Frame& frame, const FrameColumn& column,
                         std::optional<std::string> mark)
    : frame_(&frame), column_(&column), mark_(std::move(mark)) {
  if (!mark_) return;
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    if (same_entry(frame.cell(row, column), *mark_)) return;
  }
  throw Fault("{event} marks the events with '{}', but no row has that in {}", shortened(*mark_),
              column.title());
}

std::optional<EventColumn> EventColumn::find(const Frame& frame, const ReadOptions& options,
                                             Notes& notes) {
  if (!options.of_times || options.event == "none") return {};
  if (const std::optional<std::string>& given = options.event) {
    const std::size_t equals =
        frame.find_column(*given) == nullptr ? given->rfind('=') : std::string::npos;
    const FrameColumn& column = frame.column_named("event", given->substr(0, equals));
    if (equals != std::string::npos) return EventColumn(frame, column, given->substr(equals + 1));
    if (names_censoring(column)) {
      notes.emplace_back("In {}, 1 was taken for an event. If it marks a censored time, give {}.",
                         column.title(), Mention{"event", {*given + "=0"}});
    }
    return EventColumn(frame, column, {});
  }
  const FrameColumn* plain = frame.find_column("event");
  if (plain != nullptr && looks_like_events(frame, *plain, options))
    return EventColumn(frame, *plain, {});
  std::vector<Choice> choices;
  for (const FrameColumn& column : frame.columns) {
    if (!looks_like_events(frame, column, options)) continue;
    const std::string name = column.name.empty() ? std::to_string(column.index + 1) : column.name;
    choices.push_back({column.title() + " has 1 for an event", {{"event", {name}}}});
    if (names_censoring(column))
      choices.push_back({column.title() + " has 0 for an event", {{"event", {name + "=0"}}}});
  }
  if (choices.empty()) return {};
  choices.push_back({"no column tells", {{"event", {"none"}}}});
  throw Fault(Message("a column may tell which times are censored; say which is meant:"), choices);
}

std::string EventColumn::description() const {
  return fmt::format("An event is marked by {} in {}.", mark_ ? "'" + shortened(*mark_) + "'" : "1",
                     column_->title());
}

std::optional<bool> EventColumn::is_censored(std::size_t row) const {
  const std::string_view cell = frame_->cell(row, *column_);
  if (frame_->notation.kind(cell) == CellKind::missing) return {};
  if (mark_) return !same_entry(cell, *mark_);
  if (const std::optional<bool> censored = says_censored(cell)) return censored;
  const std::string name =
      column_->name.empty() ? std::to_string(column_->index + 1) : column_->name;
  throw Fault(
      "line {}, {}: '{}' is neither 1, for an event, nor 0, for a censored time. If it marks the "
      "events, give {}",
      frame_->line(row), column_->title(), shortened(cell),
      Mention{"event", {name + "=" + shortened(cell)}});
}

}  // namespace exactrank::io
