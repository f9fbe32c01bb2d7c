// A reading's doubt is a sum over what it makes of each column. The weights are a judgement, on one
// scale: 1 is a hint, 2 settles a tie, and 4 or more all but rules a reading out. A column's name
// counts for more than the pattern of its cells, and its values' sizes count only where they are
// on another scale altogether.
#include "io/roles/readings.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <string>
#include <utility>

#include "io/cells/unicode.hpp"

namespace exactrank::io {
namespace {

using Candidates = std::vector<const Profile*>;

constexpr double never = HUGE_VAL;
/// For each role of a long file; more could not all be listed.
constexpr std::size_t most_candidates = 6;

double when(bool evidence, double weight) { return evidence ? weight : 0; }

template <class Test>
std::size_t count_of(const Candidates& columns, const Test& test) {
  return std::ranges::count_if(columns, [&test](const Profile* own) { return test(*own); });
}
std::size_t count_named(const Candidates& columns, Meaning role) {
  return count_of(columns, [role](const Profile& own) { return own.named(role); });
}

bool is_remarks(const Profile& own) {
  return own.named(Meaning::remark) || (own.holds_words() && 3 * own.gaps >= own.codes.size());
}

bool is_row_name(const Profile& own, const Frame& frame) {
  const std::string& name = own.column->name;
  const bool first = own.column == &frame.columns.front();
  if (!frame.header.present || !own.all_distinct() || frame.columns.size() < 3) return false;
  if (first && (name.empty() || name == "...1")) return true;
  // "case" beside "control" is a group.
  return own.named(Meaning::row_name) && own.whole &&
         (own.serial || (first && folded(name) != "case"));
}

// ---- A row for each observation ----

double as_values(const Profile& own, const Frame& frame, const ReadOptions& options) {
  const FrameColumn& column = *own.column;
  if (column.values + column.words == 0) return 8;
  const bool readable = options.levels.empty()
                            ? column.numeric() || (options.of_categories && !own.mostly_distinct())
                            : column.levels > 0 && 2 * column.levels >= column.words;
  const bool identifies = own.named(Meaning::row_name) || own.named(Meaning::block) ||
                          is_row_name(own, frame) ||
                          (own.named(Meaning::replicate) && !own.named(Meaning::value) &&
                           own.whole && own.all_distinct());
  return when(!readable, options.levels.empty() && !own.mostly_distinct() ? 5 : 8) -
         when(own.named(Meaning::value), 2) + when(own.named(Meaning::group), 3) +
         when(identifies, 4) + when(is_remarks(own), 4) +
         when(frame.columns.size() > 2 && (own.serial || (own.patterned && !options.of_times)),
              own.counts_rows && column.index == 0 ? 5 : 3) +
         when(own.labels_with_numbers, 3) +
         (options.of_times
              ? when(own.named(Meaning::event) ||
                         (own.distinct <= 5 && own.least_size == 0 && !own.mostly_distinct()) ||
                         (own.distinct <= 3 && own.repeated),
                     4) -
                    when(is_named_like(Meaning::occasion, first_word(column.name)), 3)
              : 0);
}

double as_groups(const Profile& own, const Frame& frame, const ReadOptions& options) {
  const bool labels = own.holds_words() || own.labels_with_numbers || own.column->levels > 0;
  if (options.pattern_only && !labels && !own.named(Meaning::group) &&
      !own.named(Meaning::occasion))
    return never;
  const bool whole_file = frame.rows() == own.codes.size();
  return (labels ? when(own.mostly_distinct(), own.all_distinct() ? 5 : 3) +
                       when(own.column->levels > 0, 3)
          : own.could_be_codes ? 2
                               : 6) +
         when(!labels && own.all_distinct() && !own.named(Meaning::group), 2) +
         when(own.distinct == 1 && whole_file, 5) - when(own.named(Meaning::group), 4) -
         (options.two_way
              ? when(own.named(Meaning::occasion) || own.has_occasion || own.has_control, 2)
              : when(own.named(Meaning::occasion) && !options.of_times, 1)) +
         when(options.of_times && own.named(Meaning::event), 4) +
         when(own.named(Meaning::value), 3) +
         when(own.named(Meaning::block) || own.named(Meaning::row_name), 2) +
         when(is_remarks(own), 3);
}

double as_blocks(const Profile& own, const Frame& frame) {
  const bool whole_file = frame.rows() == own.codes.size();
  return when(own.mostly_distinct() && whole_file, 5) +
         when(!own.holds_words(), own.whole ? 1 : 3) -
         (own.named(Meaning::block) ? 4 : when(own.named(Meaning::row_name), 2)) +
         when(own.named(Meaning::group), 2) + when(own.named(Meaning::value), 3) +
         when(is_remarks(own), 3);
}

/// Treatments and blocks cross. Subjects are usually numbered, more, and written first.
double as_crossed(const Profile& group, const Profile& block) {
  std::set<std::pair<std::uint32_t, std::uint32_t>> cells;
  for (std::size_t row = 0; row < group.codes.size(); ++row)
    cells.emplace(group.codes[row], block.codes[row]);
  const double filled =
      static_cast<double>(cells.size()) / static_cast<double>(group.distinct * block.distinct);
  const bool nested = cells.size() == std::max(group.distinct, block.distinct);
  const bool subjects = block.numbered && block.distinct > group.distinct &&
                        block.column->index < group.column->index &&
                        !block.named(Meaning::occasion);
  return nested ? 3 : when(filled < 0.4, 2) - when(filled == 1, 1) - when(subjects, 2);
}

/// The named column, or else the likeliest few, with their doubts.
template <class Doubt>
std::vector<std::pair<double, const Profile*>> candidates(const Profile* named,
                                                          const Candidates& free,
                                                          const Doubt& doubt) {
  if (named != nullptr) return {{0, named}};
  std::vector<std::pair<double, const Profile*>> all;
  for (const Profile* own : free) all.emplace_back(doubt(*own), own);
  std::ranges::sort(all);
  all.resize(std::min(all.size(), most_candidates));
  return all;
}

// ---- A column for each group ----

bool could_be_group(const Profile& own) {
  return own.column->values > 0 || own.column->words == 0 ||
         (own.starts_with_digits && !own.repeated);
}

/// It may well be something else, which only the user can say.
bool is_suspect(const Profile& own, const Candidates& groups) {
  const bool beside_fractions =
      count_of(groups, [](const Profile& other) { return !other.whole; }) > 0;
  const SummaryName summary = summary_name(own.column->name);
  const bool numbers_rows =
      (&own == groups.front() ? own.consecutive : own.counts_rows) &&
      own.codes.size() > (own.counts_rows && beside_fractions ? 3 : 4) && groups.size() > 2 &&
      count_of(groups, [](const Profile& other) { return other.consecutive; }) == 1;
  const bool last = &own == groups.back() && groups.size() > 2 && own.column->name.size() > 2;
  const auto dwarfed = [&own](const Profile& other) {
    return !other.whole && 5 * other.largest_size < own.least_size;
  };
  const bool out_of_scale = own.whole && own.column->numbers > 2 && groups.size() > 2 &&
                            count_of(groups, dwarfed) + 1 == groups.size();
  return out_of_scale || numbers_rows || summary == SummaryName::surely ||
         (summary == SummaryName::perhaps && last) || own.named(Meaning::covariate) ||
         (own.whole && own.column->name.starts_with('#') && !numbered_stem(own.column->name)) ||
         (own.whole && beside_fractions &&
          (own.named(Meaning::count) || own.named(Meaning::row_name) || own.named(Meaning::block)));
}

/// Of those beside it that are left out, as much as of those that are taken.
double as_wide(const Candidates& groups, const Candidates& unused, const Profile* labels,
               const ReadOptions& options) {
  const bool names_groups =
      count_named(groups, Meaning::control) > 0 || count_named(groups, Meaning::group) > 1;
  double doubt = 0;
  for (const Profile* own : groups) {
    const bool codes = own->could_be_codes && !options.pattern_only &&
                       (groups.size() <= 3 || own->patterned ||
                        (own->in_runs && own->whole && own == groups.front()));
    doubt = std::max(
        doubt, when(codes, options.two_way && groups.size() == 2 ? too_much_doubt : 2) +
                   when(codes && own->named(Meaning::group) && !names_groups, 3) +
                   when(own->labels_with_numbers, 3) +
                   when(own->named(Meaning::value) && count_named(groups, Meaning::value) == 1 &&
                            folded(own->column->name) != "y",
                        6));
  }
  for (const Profile* own : unused)
    doubt += when(
        own->holds_words() && !is_remarks(*own) && !own->mostly_distinct() && own->distinct > 1,
        options.two_way ? 1 : 3);
  if (labels != nullptr && !labels->all_distinct() &&
      !(options.two_way && labels->named(Meaning::block)))
    doubt += (options.two_way ? 1 : 3) + when(labels->named(Meaning::group), 4);
  return doubt;
}

/// Columns of words that have one in common may be groups, whose grades need an order.
Candidates graded_columns(const Candidates& columns) {
  Candidates graded;
  for (const Profile* own : columns) {
    const auto shares = [own](const Profile& other) {
      return &other != own && std::ranges::find_first_of(own->first_words, other.first_words) !=
                                  own->first_words.end();
    };
    if (own->holds_words() && columns.size() < 100 && count_of(columns, shares) > 0)
      graded.push_back(own);
  }
  return graded;
}

/// The column that names the rows, if there is one.
const Profile* row_labels(const Candidates& free, const Frame& frame, const ReadOptions& options) {
  if (free.empty()) return nullptr;
  const Profile& first = *free.front();
  const bool counts_blocks = options.two_way && first.counts_rows && first.codes.size() >= 3 &&
                             free.size() >= 3 && !(options.pattern_only && !frame.header.present);
  const bool words =
      options.two_way ? first.holds_words() : first.column->values == 0 && first.column->words > 0;
  const bool measured =
      first.column->numbers == 0 && !first.unit.empty() && free.size() > 2 && free[1]->unit.empty();
  return words || measured || counts_blocks || first.named(Meaning::block) ||
                 is_row_name(first, frame)
             ? &first
             : nullptr;
}

// ---- A row for each group ----

/// The word that they all begin with, as Rep1, Rep2, … do; empty for 1, 2, ….
std::optional<std::string> series_stem(const Candidates& columns) {
  const std::string stem = first_word(columns.front()->column->name);
  const auto shares = [&stem](const Profile& own) {
    return !own.column->name.empty() && first_word(own.column->name) == stem;
  };
  return count_of(columns, shares) == columns.size() ? std::optional(stem) : std::nullopt;
}

/// Whether some row ends early although a later one does not. Columns of unequal length never do
/// that.
bool has_short_rows(const Frame& frame, const Candidates& values) {
  const FrameColumn& last = *values.back()->column;
  bool short_row = false;
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    bool ended = false;
    for (const Profile* own : values) {
      if (ended && !frame.cell(row, *own->column).empty()) return false;
      ended = frame.cell(row, *own->column).empty();
    }
    short_row |= ended && row + 1 < frame.rows() && !frame.cell(row + 1, last).empty();
  }
  return short_row;
}

}  // namespace

std::vector<Reading> long_readings(const Columns& columns, const Frame& frame,
                                   const ReadOptions& options) {
  const bool blocked = options.two_way || options.aggregate;
  auto values = candidates(columns.value, columns.free,
                           [&](const Profile& own) { return as_values(own, frame, options); });
  const auto groups = candidates(columns.group, columns.free, [&](const Profile& own) {
    return as_groups(own, frame, options);
  });
  auto blocks = candidates(columns.block, columns.free,
                           [&](const Profile& own) { return as_blocks(own, frame); });
  if (!blocked) blocks = {{0, nullptr}};
  if (options.pattern_only) values.emplace_back(2, nullptr);
  std::vector<Reading> readings;
  for (const auto& [group_doubt, group] : groups) {
    for (const auto& [block_doubt, block] : blocks) {
      const double design =
          group_doubt + block_doubt + (block == nullptr ? 0 : as_crossed(*group, *block));
      for (const auto& [value_doubt, value] : values) {
        if (group == block || group == value || (value != nullptr && value == block)) continue;
        // Told that two bare columns are long, take the labels to come first.
        const bool backwards = options.wide == false && frame.columns.size() == 2 &&
                               value != nullptr && value->column->index < group->column->index;
        readings.push_back({Reading::Shape::long_form, group, block,
                            Candidates(value == nullptr ? 0 : 1, value),
                            design + value_doubt + when(backwards, 2)});
      }
    }
  }
  return readings;
}

std::vector<Reading> wide_readings(const Columns& columns, const Frame& frame,
                                   const ReadOptions& options) {
  const Profile* labels =
      columns.block != nullptr ? columns.block : row_labels(columns.free, frame, options);
  Candidates groups;
  Candidates unused;
  for (const Profile* own : columns.free) {
    if (own != labels)
      (could_be_group(*own) && !is_row_name(*own, frame) ? groups : unused).push_back(own);
  }
  // Words name the blocks better than row numbers do.
  const auto names = std::ranges::find_if(unused, [](const Profile* own) {
    return own->holds_words() && own->all_distinct() && own->gaps == 0;
  });
  if (names != unused.end() && columns.block == nullptr &&
      (labels == nullptr || is_row_name(*labels, frame)))
    labels = *names;
  if (!columns.selected.empty()) return {{Reading::Shape::wide, nullptr, labels, columns.selected}};
  if (groups.size() < 2) {
    const Candidates graded = graded_columns(columns.free);
    if (graded.empty() || !groups.empty()) return {};
    return {{Reading::Shape::wide, nullptr, nullptr, graded, 3}};
  }

  Reading all{Reading::Shape::wide, nullptr, labels, groups,
              as_wide(groups, unused, labels, options)};
  Candidates sound = groups;
  std::erase_if(sound, [&groups](const Profile* own) { return is_suspect(*own, groups); });
  if (options.wide == true || options.pattern_only || sound.size() == groups.size()) return {all};
  if (sound.size() < 2) {
    all.doubt += too_much_doubt;
    return {all};
  }
  const double doubt = as_wide(sound, unused, labels, options) + 2;
  all.doubt = std::max(all.doubt, doubt);
  return {{Reading::Shape::wide, nullptr, labels, sound, doubt}, all};
}

// The other columns may only name the rows, unless the user has chosen this one.
std::vector<Reading> difference_readings(const Columns& columns, const Frame& frame,
                                         const ReadOptions& options) {
  Candidates values = columns.free;
  const Profile* labels =
      columns.block != nullptr ? columns.block : row_labels(values, frame, options);
  if (labels == nullptr && values.size() > (columns.value == nullptr ? 1 : 0) &&
      (values.front()->named(Meaning::row_name) ||
       (frame.header.present && values.front()->column->name.empty())))
    labels = values.front();
  std::erase(values, labels);
  const std::size_t factors = count_of(values, [](const Profile& own) {
    return !could_be_group(own) && !is_remarks(own) && own.distinct > 1;
  });
  std::erase_if(values, [](const Profile* own) { return !could_be_group(*own); });
  if (columns.value != nullptr) values = {columns.value};
  if (values.size() != 1) return {};
  const bool repeats = labels != nullptr && !labels->all_distinct();
  const double doubt =
      columns.value != nullptr ? 3 + when(repeats, 1) : when(factors > 0, 4) + when(repeats, 6);
  if (repeats && columns.block == nullptr) labels = nullptr;
  return {{Reading::Shape::wide, nullptr, labels, values, doubt}};
}

std::vector<const Profile*> variable_columns(const Columns& columns, const Frame& frame) {
  Candidates found = columns.free;
  std::erase_if(found, [&frame](const Profile* own) {
    return own->column->values == 0 || !could_be_group(*own) || is_row_name(*own, frame) ||
           ((own->named(Meaning::block) || own->named(Meaning::row_name)) &&
            own->column == &frame.columns.front() && own->all_distinct() &&
            frame.columns.size() > 2);
  });
  return found;
}

// Groups in columns are the rule, so this reading starts with a doubt that evidence must work off.
std::vector<Reading> row_readings(const Columns& columns, const Frame& frame,
                                  const ReadOptions& options) {
  Candidates values = columns.free;
  const Profile* labels = columns.group;
  if (labels == nullptr && !values.empty() &&
      (values.front()->column->numbers < values.front()->codes.size() - values.front()->gaps ||
       frame.header.present)) {
    labels = values.front();
    values.erase(values.begin());
  }
  std::erase_if(values, [](const Profile* own) {
    return !could_be_group(*own) || summary_name(own->column->name) == SummaryName::surely ||
           (own->whole && own->named(Meaning::count));
  });
  if (values.empty()) return {};
  const std::optional<std::string> stem = series_stem(values);
  // Under a header that is all one series, every column has values.
  if (labels != nullptr && columns.group == nullptr && stem && labels->column->numeric() &&
      !labels->column->name.empty() && first_word(labels->column->name) == stem)
    values.insert(values.begin(), std::exchange(labels, nullptr));
  if (options.transpose) return {{Reading::Shape::groups_in_rows, labels, nullptr, values}};
  if (labels == nullptr || values.size() < 2 || frame.rows() < 2 ||
      frame.rows() > Profile::sampled_rows)
    return {};

  const bool replicates = stem && is_named_like(Meaning::replicate, *stem);
  const bool counted = stem && stem->empty() && values.front()->column->name == "1";
  const bool names_groups =
      labels->named(Meaning::group) ||
      (labels->named(Meaning::factor) && (replicates || (counted && !options.two_way)));
  const bool numbers_subjects =
      is_named_like(Meaning::replicate, numbered_stem(frame.cell(0, *labels->column)).value_or(""));
  const bool one_way = !options.two_way;
  const double doubt =
      3 - when(names_groups, 3) - when(replicates, 3) - when(labels->has_control, 2) -
      when(counted && one_way, 2) -
      when(one_way && !frame.header.present && frame.rows() < 2 * values.size(), 2) -
      when(one_way && has_short_rows(frame, values), 2) +
      when(labels->named(Meaning::block) || labels->named(Meaning::row_name) ||
               labels->named(Meaning::control),
           3) +
      when(labels->numbered && !names_groups && (!replicates || numbers_subjects), 2) +
      when(count_named(values, Meaning::control) > 0, 3) +
      when(!labels->holds_words() && labels->unit.empty() && !replicates, 3) +
      when(!labels->all_distinct(), replicates ? 2 : 6);
  return {{Reading::Shape::groups_in_rows, labels, nullptr, values, doubt}};
}

}  // namespace exactrank::io
