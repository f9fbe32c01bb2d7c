// Signs that a file holds counts. Read as plain data, it would give a wrong p with nothing to show
// it.
#include <algorithm>
#include <array>
#include <cstdint>
#include <set>
#include <string>

#include "io/cells/names.hpp"
#include "io/cells/unicode.hpp"
#include "io/roles/readings.hpp"

namespace exactrank::io {
namespace {

bool could_be_counts(const Profile& own, const Frame& frame) {
  if (!own.whole || own.column->numbers == 0 || own.column->words > 0) return false;
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    if (frame.cell(row, *own.column).starts_with('-')) return false;
  }
  return true;
}

/// A long file of counts lists each of a few values once in each group.
bool lists_cells_once(const Reading& reading) {
  const Profile& value = *reading.values.front();
  std::set<std::array<std::uint32_t, 3>> cells;
  for (std::size_t row = 0; row < value.codes.size(); ++row)
    cells.insert({value.codes[row], reading.group->codes[row],
                  reading.block == nullptr ? 0 : reading.block->codes[row]});
  return cells.size() == value.codes.size() && 4 * value.distinct <= 3 * cells.size();
}

void check_long(const Reading& reading, const Columns& columns, const Frame& frame) {
  for (const Profile* own : columns.free) {
    if (own == reading.group || own == reading.block || !could_be_counts(*own, frame)) continue;
    const std::string name = folded(own->column->name);
    const bool surely = name == "freq" || name == "frequency";
    const bool perhaps =
        own->named(Meaning::count) || name == "counts" || name == "weight" || name == "weights";
    const bool is_value = own == reading.values.front();
    const bool has_spare_column = frame.columns.size() > (reading.block == nullptr ? 2 : 3);
    if (is_value ? !(surely && has_spare_column)
                 : !(surely || (perhaps && lists_cells_once(reading))))
      continue;
    throw Fault(Message("{} may say how many observations each row stands for; say which is meant:",
                        own->column->title()),
                {{"it does", {{"count", {own->column->name}}}},
                 {"each row is one observation", {{"count", {"none"}}}}});
  }
}

/// Subjects are many, or are numbered, or have a heading that says what they are.
void check_table(const Reading& reading, const Frame& frame) {
  constexpr std::size_t most_groups = 10;
  const bool in_rows = reading.shape == Reading::Shape::groups_in_rows;
  const Profile* labels = in_rows ? reading.group : reading.block;
  if (labels == nullptr || !frame.header.present || frame.rows() > most_groups ||
      !labels->holds_words() || !labels->all_distinct() || labels->named(Meaning::block) ||
      labels->named(Meaning::row_name) || (labels->numbered && !in_rows) ||
      is_named_like(Meaning::replicate, first_word(reading.values.front()->column->name)))
    return;
  const auto is_filled = [&](const Profile* own) {
    return could_be_counts(*own, frame) && own->gaps == 0;
  };
  if (!std::ranges::all_of(reading.values, is_filled)) return;
  throw Fault(Message("the file may be a table of counts; say which is meant:"),
              {{"counts, with a row for each group and a column for each category, lowest first",
                {{"shape", {"counts"}}}},
               {"values, with a column for each group", {{"shape", {"wide"}}}},
               {"values, with a row for each group", {{"transpose"}}}});
}

}  // namespace

void check_no_counts(const Reading& reading, const Columns& columns, const Frame& frame,
                     const ReadOptions& options) {
  if (options.pattern_only || options.count || reading.values.empty()) return;
  if (reading.shape == Reading::Shape::long_form) return check_long(reading, columns, frame);
  if (!options.two_way && !options.aggregate && !options.wide && !options.transpose)
    check_table(reading, frame);
}

}  // namespace exactrank::io
