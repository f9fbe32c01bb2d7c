// Files whose outcome is a category: a table of counts, or columns of labels.
#include <algorithm>
#include <iterator>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/cells/unicode.hpp"
#include "io/faults.hpp"
#include "io/roles/readings.hpp"

namespace exactrank::io {
namespace {

bool names_subjects(const Profile& own) {
  return own.named(Meaning::block) || own.named(Meaning::row_name);
}

std::set<std::string> entries_of(const Profile& own, const Frame& frame) {
  std::set<std::string> entries;
  for (std::size_t row = 0; row < own.codes.size(); ++row) {
    const std::string_view cell = frame.cell(row, *own.column);
    if (frame.notation.kind(cell) != CellKind::missing) entries.insert(folded(cell));
  }
  return entries;
}

}  // namespace

// Codes for categories are few and small, so some column of counts stands out by its variety.
bool is_table_of_counts(const Frame& frame, const ReadOptions& options) {
  constexpr std::size_t most_rows_of_codes = 20;
  if (options.value || options.count || options.wide || options.transpose ||
      !options.levels.empty())
    return false;
  std::vector<Profile> columns = profiles_of(frame);
  const Roles::List strata =
      options.block ? frame.columns_named("block", *options.block) : Roles::List();
  std::erase_if(columns, [&](const Profile& own) {
    return own.column->fixed || std::ranges::count(strata, own.column) > 0;
  });
  if (columns.size() < 2) return false;
  const auto only_words = [](const Profile& own) {
    return own.column->values == 0 && !own.starts_with_digits;
  };
  auto labels = std::ranges::find_if(columns, names_groups);
  if (labels == columns.end()) labels = std::ranges::find_if(columns, only_words);
  if (labels != columns.end()) std::rotate(columns.begin(), labels, labels + 1);
  columns.erase(std::remove_if(columns.begin() + 1, columns.end(), only_words), columns.end());
  const Profile& first = columns.front();
  const bool labelled = !first.could_be_counts() || names_groups(first) || names_subjects(first);
  const std::span counts = std::span(columns).subspan(labelled ? 1 : 0);
  // Beside labels, a faulty count is refused later, with its place.
  const auto holds_counts = [labelled](const Profile& own) {
    return labelled ? own.column->numeric() || own.starts_with_digits
                    : own.could_be_counts() && own.gaps == 0;
  };
  if (counts.size() < 2 || !std::ranges::all_of(counts, holds_counts)) return false;
  const double largest = std::ranges::max(counts, {}, &Profile::largest_size).largest_size;
  const bool is_short = frame.rows() <= most_rows_of_codes;
  if (!labelled) return is_short && std::ranges::any_of(counts, &Profile::mostly_distinct);
  return (first.all_distinct() || !strata.empty()) && !names_subjects(first) &&
         (largest > (is_short ? 1 : 9) || frame.rows() == 2 || counts.front().starts_with_digits);
}

std::optional<Roles> roles_of_labels(const Columns& columns, const Frame& frame,
                                     const ReadOptions& options) {
  if (options.transpose) return {};
  std::vector<const Profile*> open = columns.selected;
  if (open.empty())
    std::ranges::copy_if(columns.free, std::back_inserter(open), [](const Profile* own) {
      return !own->all_distinct() ||
             !(names_subjects(*own) || own->counts_rows || own->codes.size() > 10);
    });
  const bool told_long = columns.value != nullptr || columns.group != nullptr ||
                         columns.count != nullptr || options.wide == false;
  const auto is_group = [](const Profile* own) { return names_groups(*own); };
  const bool alike = open.size() == 2 && std::ranges::none_of(open, is_group) &&
                     entries_of(*open[0], frame) == entries_of(*open[1], frame);
  const bool paired = options.takes_differences;
  if (!told_long &&
      (options.wide == true || !columns.selected.empty() || (paired && open.size() == 2))) {
    Roles roles{Reading::Shape::wide};
    for (const Profile* own : open) roles.values.push_back(own->column);
    return roles;
  }
  if (paired && columns.block == nullptr) return {};
  if (alike && !told_long) {
    throw Fault(
        Message("the two columns have the same labels; say which is meant:"),
        {{"each row is a subject, and the first column has its group", {{"shape", {"long"}}}},
         {"each column is a group of its own subjects; for pairs, use mcnemar",
          {{"shape", {"wide"}}}}});
  }
  const Profile* group = columns.group;
  const Profile* value = columns.value;
  if (std::ssize(open) != (group == nullptr ? 1 : 0) + (value == nullptr ? 1 : 0)) return {};
  if (open.size() == 2 && !is_group(open[0]) &&
      (is_group(open[1]) || open[0]->named(Meaning::value)))
    std::swap(open[0], open[1]);
  return Roles{Reading::Shape::long_form,
               (group == nullptr ? open.front() : group)->column,
               {(value == nullptr ? open.back() : value)->column}};
}

}  // namespace exactrank::io
