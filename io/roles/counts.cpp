// Signs that a file holds counts. Read as plain data, it would give a wrong p with nothing to show
// it.
#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "io/cells/names.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/roles/readings.hpp"

namespace exactrank::io {
namespace {

/// A file of counts lists each of a few values once in each group.
struct Listing {
  Listing(const Profile& value, const Profile& group, const Profile* block) {
    std::set<std::array<std::uint32_t, 3>> cells;
    for (std::size_t row = 0; row < value.codes.size(); ++row)
      cells.insert({value.codes[row], group.codes[row], block == nullptr ? 0 : block->codes[row]});
    once = cells.size() == value.codes.size() && 4 * value.distinct <= 3 * cells.size();
    in_full = once && cells.size() == value.distinct * group.distinct *
                                          (block == nullptr ? 1 : block->distinct);
  }

  bool once;
  bool in_full;
};

/// Whatever its name, a column may hold the counts if every value is listed in every group.
bool may_count(const Profile& own, const Listing& listing) {
  const std::string name = folded(own.column->name);
  const bool named =
      own.named(Meaning::count) || name == "counts" || name == "weight" || name == "weights";
  return own.could_be_counts() &&
         (name == "freq" || name == "frequency" || (named && listing.once) ||
          (listing.in_full && !own.serial && !own.patterned));
}

Choice as_counts(const Profile& counts, const Frame& frame) {
  return {counts.column->title() + " does", {{"count", {frame.argument_for(*counts.column)}}}};
}

void ask_about_counts(std::vector<Choice> choices) {
  if (choices.empty()) return;
  choices.push_back({"each row is one observation", {{"count", {"none"}}}});
  throw Fault(
      Message("a column may say how many observations each row stands for; say which is meant:"),
      choices);
}

/// The counts may also have been taken for the values, and the values for the numbers of
/// replicates.
void check_long(const Reading& reading, const Columns& columns, const Frame& frame) {
  const Profile& value = *reading.values.front();
  const Listing listing(value, *reading.group, reading.block);
  const bool named = value.named(Meaning::count) || folded(value.column->name).starts_with("freq");
  std::vector<Choice> choices;
  for (const Profile* own : columns.free) {
    if (own == reading.group || own == reading.block || own == &value) continue;
    if (may_count(*own, listing)) choices.push_back(as_counts(*own, frame));
    if (columns.value != nullptr || value.named(Meaning::value) || !value.could_be_counts() ||
        (own->roles != 0 && !own->named(Meaning::value)) || !(named || own->column->numeric()))
      continue;
    if (const Listing reversed(*own, *reading.group, reading.block);
        reversed.once && may_count(value, reversed)) {
      Choice& choice = choices.emplace_back(as_counts(value, frame));
      choice.meaning += ", and the values are in " + own->column->title();
      choice.options.push_back({"value", {frame.argument_for(*own->column)}});
    }
  }
  ask_about_counts(std::move(choices));
}

/// A top row of numbers in order may name the categories, although nothing marks it as a header.
bool opens_in_order(const Reading& reading, const Frame& frame) {
  std::vector<std::optional<double>> top;
  top.reserve(reading.values.size());
  for (const Profile* own : reading.values)
    top.push_back(parse_any_number(frame.cell(0, *own->column)));
  return std::ranges::adjacent_find(top, std::less_equal()) == top.end() ||
         std::ranges::adjacent_find(top, std::greater_equal()) == top.end();
}

/// Subjects are many, or are numbered, or have a heading that says what they are.
void check_table(const Reading& reading, const Frame& frame) {
  constexpr std::size_t most_groups = 10;
  const bool in_rows = reading.shape == Reading::Shape::groups_in_rows;
  const Profile* labels = in_rows ? reading.group : reading.block;
  if (labels == nullptr || !(frame.header.present || opens_in_order(reading, frame)) ||
      frame.rows() > most_groups || !labels->holds_words() || !labels->all_distinct() ||
      labels->named(Meaning::block) || labels->named(Meaning::row_name) ||
      (labels->numbered && !in_rows) ||
      is_named_like(Meaning::replicate, first_word(reading.values.front()->column->name)))
    return;
  const auto is_filled = [](const Profile* own) {
    return own->could_be_counts() && own->gaps == 0;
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

void check_no_counts(const Profile& first, const Profile& second, const Columns& columns,
                     const Frame& frame) {
  const Listing listing(second, first, nullptr);
  std::vector<Choice> choices;
  for (const Profile* own : columns.free) {
    if (own != &first && own != &second && may_count(*own, listing))
      choices.push_back(as_counts(*own, frame));
  }
  ask_about_counts(std::move(choices));
}

}  // namespace exactrank::io
