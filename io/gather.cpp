#include "io/gather.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "exactrank/errors.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"
#include "io/roles/readings.hpp"
#include "io/roles/subjects.hpp"
#include "io/values.hpp"

namespace exactrank::io {
namespace {

Labels numbered_labels(std::size_t count) {
  std::vector<std::uint32_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  return Labels::numbered(std::move(places));
}

void note_stray_labels(Dataset& data) {
  const Labels& groups = data.study.group;
  std::vector<std::size_t> sizes(groups.names.size());
  for (const std::uint32_t group : groups.of_row) {
    if (group != no_label) ++sizes[group];
  }
  const auto stray = std::ranges::find(sizes, 1);
  if (stray == sizes.end() || 2 * std::ranges::count(sizes, 1) >= std::ssize(sizes)) return;
  data.notes.push_back(
      fmt::format("Only one row has the label '{}'; check that it is not mistyped.",
                  shortened(groups.names[stray - sizes.begin()])));
}

/// Rows of groups that are not selected are never read, so they may hold anything.
class Gatherer {
 public:
  Gatherer(Dataset& data, const Frame& frame, const Roles& roles, ValueReader& values,
           const ReadOptions& options)
      : data_(&data),
        frame_(&frame),
        roles_(&roles),
        values_(&values),
        options_(&options),
        blocked_(options.two_way || options.aggregate) {
    Labels subjects = read_labels(frame, roles.cluster, options.keep_case, data.notes);
    data.study.cluster.names = std::move(subjects.names);
    subjects_ = std::move(subjects.of_row);
  }

  void read_long() {
    const Labels groups = selected(labels_in(*roles_->group), options_->select);
    const std::vector<std::uint32_t> blocks = lay_out(groups.names, blocks_of_rows());
    std::size_t unlabelled = 0;
    for (std::size_t row = 0; row < frame_->rows(); ++row) {
      if (groups.of_row[row] == passed_over) continue;
      const double value = roles_->values.empty() ? 1 : (*values_)(row, *roles_->values.front());
      const bool labelled = groups.of_row[row] != no_label && blocks[row] != no_label;
      if (!labelled && std::isnan(value)) continue;
      const Place place{row, blocks[row], groups.of_row[row]};
      for (const FrameColumn* column : roles_->event_counts) {
        add(place, value, column != roles_->event_counts.front(),
            frame_->cell(row, *column).empty() ? 0 : values_->count(row, *column));
      }
      if (roles_->event_counts.empty()) {
        add(place, value,
            roles_->values.empty() || !labelled ? false : is_censored(row, *roles_->values.front()),
            roles_->count == nullptr ? std::optional<int>()
            : labelled               ? values_->count(row, *roles_->count)
                                     : 0);
      }
      if (labelled) continue;
      if (!data_->unlabelled_line) data_->unlabelled_line = frame_->line(row);
      if (unlabelled++ > groups.names.size() + frame_->rows() / 4 &&
          frame_->cell(row, *roles_->group).empty()) {
        throw InvalidInput(fmt::format(
            "many rows, from line {} on, have a value but no label; repeat the label on every row",
            *data_->unlabelled_line));
      }
    }
    const bool counted = data_->study.has(Role::count);
    if (!counted)
      check_no_subjects(*frame_, roles_->spare, groups.of_row, roles_->group, *options_);
    if (!blocked_ && !counted) note_stray_labels(*data_);
    std::string form = fmt::format(
        "Long form: {}groups in {}",
        roles_->values.empty() ? "" : "values in " + roles_->values.front()->title() + ", ",
        roles_->group->title());
    if (!roles_->block.empty()) form += ", blocks in " + block_titles();
    if (roles_->count != nullptr) form += ", counts in " + roles_->count->title();
    for (const FrameColumn* column : roles_->event_counts)
      form += (column == roles_->event_counts.front() ? ", events in " : ", censored times in ") +
              column->title();
    data_->description.push_back(form + ".");
  }

  void read_time_table() {
    const bool of_alive = roles_->shape == Reading::Shape::numbers_alive;
    const Labels groups = groups_in_columns();
    lay_out(groups.names, {});
    for (std::size_t j = 0; j < groups.of_row.size(); ++j) {
      const FrameColumn& column = *roles_->values[j];
      std::optional<std::pair<std::size_t, int>> last;  // This is the row, and its number alive.
      for (std::size_t row = 0; row < frame_->rows() && groups.of_row[j] != passed_over; ++row) {
        if (is_missing(frame_->cell(row, column))) continue;
        const Place place{row, 0, groups.of_row[j]};
        const double time = (*values_)(row, *roles_->time);
        const int number = values_->count(row, column);
        if (!of_alive) add(place, time, number == 0);
        if (of_alive && last) {
          if (number > last->second || !(time > (*values_)(last->first, *roles_->time)))
            throw Fault("line {}, {}: the times must rise, and the number alive must not",
                        frame_->line(row), column.title());
          add(place, time, false, last->second - number);
        }
        last = {row, number};
      }
      if (of_alive && last)
        add({last->first, 0, groups.of_row[j]}, (*values_)(last->first, *roles_->time), true,
            last->second);
    }
    data_->description.push_back(
        fmt::format("Times in {}, and a column for each group, with {}.", roles_->time->title(),
                    of_alive ? "the number alive; those alive at its end are censored"
                             : "1 for an event and 0 for a censored time"));
  }

  void read_wide() {
    const Roles::List& columns = roles_->values;
    const bool spans = frame_->header.span > 1;
    const Labels groups = groups_in_columns();
    if (!blocked_ && !spans) {
      Roles::List labels = roles_->spare;
      std::erase_if(labels, [](const FrameColumn* column) { return column->numeric(); });
      labels.insert(labels.begin(), roles_->block.begin(), roles_->block.end());
      check_no_subjects(*frame_, labels, std::vector<std::uint32_t>(frame_->rows()), nullptr,
                        *options_);
    }
    const std::vector<std::uint32_t> blocks = lay_out(groups.names, blocks_of_rows());
    // A shorter column is not missing anything.
    std::vector<std::size_t> lengths(columns.size(), frame_->rows());
    for (std::size_t j = 0; !blocked_ && j < columns.size(); ++j) {
      while (lengths[j] > 0 && frame_->cell(lengths[j] - 1, *columns[j]).empty()) --lengths[j];
    }
    for (std::size_t row = 0; row < frame_->rows(); ++row) {
      if (blocks[row] == no_label)
        throw InvalidInput(
            fmt::format("line {} has no block label in {}", frame_->line(row), block_titles()));
      for (std::size_t j = 0; j < columns.size(); ++j) {
        const std::uint32_t group = groups.of_row[j];
        if (group == passed_over || row >= lengths[j] ||
            (spans && frame_->cell(row, *columns[j]).empty()))
          continue;
        add({row, blocks[row], group}, (*values_)(row, *columns[j]), is_censored(row, *columns[j]));
      }
    }
    const std::string rows = roles_->block.empty() ? ""
                             : blocked_            ? ", named in " + block_titles()
                                                   : "; " + block_titles() + " only names the rows";
    if (columns.size() == 1)
      return data_->description.push_back(
          fmt::format("The differences are in {}, with a row for each pair{}.",
                      columns.front()->title(), rows));
    data_->description.push_back(
        fmt::format("Wide form: a column for each {}{}.",
                    options_->two_way ? "treatment and a row for each block" : "group", rows));
  }

  void read_rows() {
    const Roles::List& columns = roles_->values;
    const Labels groups = groups_in_rows();
    const std::vector<std::uint32_t> blocks = lay_out(groups.names, column_labels());
    for (std::size_t row = 0; row < frame_->rows(); ++row) {
      if (groups.of_row[row] == passed_over) continue;
      std::size_t length = columns.size();  // a shorter row is not missing anything
      while (length > 0 && !blocked_ && frame_->cell(row, *columns[length - 1]).empty()) --length;
      for (std::size_t j = 0; j < length; ++j)
        add({row, blocks[j], groups.of_row[row]}, (*values_)(row, *columns[j]),
            is_censored(row, *columns[j]));
    }
    data_->description.push_back(fmt::format(
        "Groups in rows: a row for each {}{}{}.", options_->two_way ? "treatment" : "group",
        roles_->group != nullptr ? ", named in " + roles_->group->title() : "",
        options_->two_way ? ", and a column for each block" : ""));
  }

  void read_counts() {
    const Roles::List& columns = roles_->values;
    const Labels groups = groups_in_rows();
    const std::vector<std::uint32_t> blocks = lay_out(groups.names, blocks_of_rows());
    for (std::size_t row = 0; row < frame_->rows(); ++row) {
      for (std::size_t j = 0; j < columns.size() && groups.of_row[row] != passed_over; ++j)
        add({row, blocks[row], groups.of_row[row]}, static_cast<double>(j + 1), false,
            values_->count(row, *columns[j]));
    }
    data_->categories = column_labels().names;
    data_->description.push_back(
        fmt::format("A table of counts: a row for each group, and the categories {}.",
                    quoted_list(data_->categories)));
  }

 private:
  struct Place {
    std::size_t row;
    std::uint32_t block;
    std::uint32_t group;
  };

  /// Returns the groups of a file that has a column for each.
  [[nodiscard]] Labels groups_in_columns() const {
    Labels groups = column_labels();
    if (frame_->header.span > 1) return selected(merged(std::move(groups)), options_->select);
    for (std::size_t j = 0; j < groups.names.size(); ++j) {
      if (groups.names[j].empty())
        throw InvalidInput(roles_->values[j]->title() + " has values but no name in the header");
      if (std::ranges::count(groups.names, groups.names[j]) > 1)
        throw InvalidInput(fmt::format("two columns are named '{}'; give each group its own name",
                                       shortened(groups.names[j])));
    }
    return selected(std::move(groups), options_->select);
  }

  Labels groups_in_rows() {
    const Labels groups =
        roles_->group != nullptr ? labels_in(*roles_->group) : numbered_labels(frame_->rows());
    if (const auto lost = std::ranges::find(groups.of_row, no_label); lost != groups.of_row.end())
      throw InvalidInput(fmt::format("line {} has no label in {}",
                                     frame_->line(lost - groups.of_row.begin()),
                                     roles_->group->title()));
    return selected(groups, options_->select);
  }

  /// Returns nothing if the row's mark is missing.
  [[nodiscard]] std::optional<bool> is_censored(std::size_t row, const FrameColumn& column) const {
    const bool written = values_->is_censored(row, column);
    if (!roles_->event) return written;
    const std::optional<bool> marked = roles_->event->is_censored(row);
    if (written && marked == false) {
      throw InvalidInput(fmt::format(
          "line {} has a censored time, '{}', but {} marks it as an event", frame_->line(row),
          shortened(frame_->cell(row, column)), roles_->event->column().title()));
    }
    return written ? true : marked;
  }

  /// A time is missing if it is not known whether it is censored.
  void add(const Place& place, double value, std::optional<bool> censored,
           std::optional<int> count = {}) {
    Study& study = data_->study;
    if (count == 0 && options_->of_times) return;
    study.outcome.push_back(censored ? value : std::nan(""));
    study.group.of_row.push_back(place.group);
    if (study.has(Role::block)) study.block.of_row.push_back(place.block);
    if (study.has(Role::cluster)) study.cluster.of_row.push_back(subjects_[place.row]);
    if (count) study.count.push_back(*count);
    if (options_->of_times) study.censored.push_back(censored == true);
  }

  /// Columns that have one name are one group.
  static Labels merged(Labels columns) {
    const std::vector<std::string> names = std::exchange(columns.names, {});
    for (std::size_t j = 0; j < names.size(); ++j) {
      columns.of_row[j] = static_cast<std::uint32_t>(std::ranges::find(columns.names, names[j]) -
                                                     columns.names.begin());
      if (columns.of_row[j] == columns.names.size()) columns.names.push_back(names[j]);
    }
    return columns;
  }

  [[nodiscard]] std::string block_titles() const {
    std::string titles;
    for (const FrameColumn* column : roles_->block)
      titles += (titles.empty() ? "" : " and ") + column->title();
    return titles;
  }

  Labels labels_in(const FrameColumn& column) {
    return read_labels(*frame_, column, options_->keep_case, data_->notes);
  }

  [[nodiscard]] Labels column_labels() const {
    Labels labels = numbered_labels(roles_->values.size());
    for (std::size_t j = 0; frame_->header.present && j < labels.names.size(); ++j)
      labels.names[j] = roles_->values[j]->name;
    return labels;
  }

  Labels blocks_of_rows() {
    if (blocked_ && !roles_->block.empty())
      return read_labels(*frame_, roles_->block, options_->keep_case, data_->notes);
    Labels rows{{}, std::vector<std::uint32_t>(frame_->rows())};
    std::iota(rows.of_row.begin(), rows.of_row.end(), 0);
    return rows;
  }

  /// Gives the study its labels, and returns each row's or column's block. Blocks without names are
  /// numbered.
  std::vector<std::uint32_t> lay_out(const std::vector<std::string>& groups, Labels blocks) {
    data_->study.group.names = groups;
    if (!blocked_ || blocks.of_row.empty()) return std::vector<std::uint32_t>(blocks.of_row.size());
    if (blocks.names.empty()) blocks.names = numbered_labels(blocks.of_row.size()).names;
    if (blocks.names.size() * groups.size() > most_cells) {
      throw LimitExceeded(fmt::format("{} blocks of {} treatments are more than {} cells",
                                      blocks.names.size(), groups.size(), most_cells));
    }
    data_->study.block.names = std::move(blocks.names);
    return std::move(blocks.of_row);
  }

  Dataset* data_;
  const Frame* frame_;
  const Roles* roles_;
  ValueReader* values_;
  const ReadOptions* options_;
  bool blocked_;
  std::vector<std::uint32_t> subjects_;  ///< Each of the frame's rows has one, or none has.
};

}  // namespace

void gather(Dataset& data, const Frame& frame, const Roles& roles, ValueReader& values,
            const ReadOptions& options) {
  Gatherer gatherer(data, frame, roles, values, options);
  if (options.of_counts) return gatherer.read_counts();
  if (roles.time != nullptr) return gatherer.read_time_table();
  if (roles.shape == Reading::Shape::long_form) return gatherer.read_long();
  if (roles.shape == Reading::Shape::wide) return gatherer.read_wide();
  gatherer.read_rows();
}

}  // namespace exactrank::io
