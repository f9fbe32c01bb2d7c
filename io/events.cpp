#include "io/events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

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

/// A column that is called "event" is taken unasked if it has nothing but the usual marks.
bool is_plainly_events(const Frame& frame, const FrameColumn& column, const ReadOptions& options) {
  for (const auto& other : {options.value, options.group, options.block, options.count}) {
    if (other && frame.find_column(*other) == &column) return false;
  }
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    const std::string_view cell = frame.cell(row, column);
    if (!is_missing(cell) && !says_censored(cell).has_value()) return false;
  }
  return !column.fixed && frame.columns.size() > 2;
}

}  // namespace

EventColumn::EventColumn(const Frame& frame, const FrameColumn& column,
                         std::optional<std::string> mark)
    : frame_(&frame), column_(&column), mark_(std::move(mark)) {
  if (!mark_) return;
  std::size_t marked = 0;
  for (std::size_t row = 0; row < frame.rows(); ++row)
    marked += same_entry(frame.cell(row, column), *mark_) ? 1 : 0;
  ticked_ = marked == column.words && column.values == 0;
  if (marked > 0) return;
  throw Fault("{event} marks the events with '{}', but no row has that in {}", shortened(*mark_),
              column.title());
}

std::optional<EventColumn> EventColumn::find(const Frame& frame, const ReadOptions& options,
                                             Notes& notes) {
  if (!options.of_times || options.event == "none" || !options.event_counts.empty()) return {};
  if (const std::optional<std::string>& given = options.event) {
    const std::size_t equals =
        frame.find_column(*given) == nullptr ? given->rfind('=') : std::string::npos;
    const FrameColumn& column = frame.column_named("event", given->substr(0, equals));
    if (equals != std::string::npos) return EventColumn(frame, column, given->substr(equals + 1));
    const std::string name = folded(column.name);
    const auto is_in_name = [&name](const char* part) {
      return name.find(part) != std::string::npos;
    };
    if (std::ranges::any_of(std::array{"cens", "cnsr", "alive", "surviv"}, is_in_name)) {
      notes.emplace_back("In {}, 1 was taken for an event. If it marks a censored time, give {}.",
                         column.title(), Mention{"event", {*given + "=0"}});
    }
    return EventColumn(frame, column, {});
  }
  const FrameColumn* plain = frame.find_column("event");
  if (plain == nullptr || !is_plainly_events(frame, *plain, options)) return {};
  return EventColumn(frame, *plain, {});
}

std::string EventColumn::description() const {
  return fmt::format("An event is marked by {} in {}.", mark_ ? "'" + shortened(*mark_) + "'" : "1",
                     column_->title());
}

std::optional<bool> EventColumn::is_censored(std::size_t row) const {
  const std::string_view cell = frame_->cell(row, *column_);
  if (ticked_ && cell.empty()) return true;
  if (frame_->notation.kind(cell) == CellKind::missing) return {};
  if (mark_) return !same_entry(cell, *mark_);
  if (const std::optional<bool> censored = says_censored(cell)) return censored;
  throw Fault(
      "line {}, {}: '{}' is neither 1, for an event, nor 0, for a censored time. If it marks the "
      "events, give {}",
      frame_->line(row), column_->title(), shortened(cell),
      Mention{"event", {frame_->argument_for(*column_) + "=" + shortened(cell)}});
}

}  // namespace exactrank::io
