#include "io/gather.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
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
        blocked_(options.two_way || options.aggregate) {}

  void read_long() {
    const Labels groups = selected(labels_in(*roles_->group), options_->select);
    const std::vector<std::uint32_t> blocks = lay_out(groups.names, blocks_of_rows());
    std::size_t unlabelled = 0;
    for (std::size_t row = 0; row < frame_->rows(); ++row) {
      if (groups.of_row[row] == passed_over) continue;
      const double value = roles_->values.empty() ? 1 : (*values_)(row, roles_->values.front());
      const bool labelled = groups.of_row[row] != no_label && blocks[row] != no_label;
      if (!labelled && std::isnan(value)) continue;
      add(blocks[row], groups.of_row[row], value,
          roles_->values.empty() || !labelled ? false : is_censored(row, roles_->values.front()));
      if (roles_->count) data_->study.count.push_back(labelled ? count_in(row, *roles_->count) : 0);
      if (labelled) continue;
      if (!data_->unlabelled_line) data_->unlabelled_line = frame_->line(row);
      if (unlabelled++ > groups.names.size() + frame_->rows() / 4 &&
          frame_->cell(row, *roles_->group).empty()) {
        throw InvalidInput(fmt::format(
            "many rows, from line {} on, have a value but no label; repeat the label on every row",
            *data_->unlabelled_line));
      }
    }
    if (!blocked_ && !roles_->count) note_stray_labels(*data_);
    data_->description.push_back(fmt::format(
        "Long form: {}groups in {}{}{}.",
        roles_->values.empty() ? "" : "values in " + roles_->values.front().title() + ", ",
        roles_->group->title(), roles_->block ? ", blocks in " + block_titles() : "",
        roles_->count ? ", counts in " + roles_->count->title() : ""));
  }

  void read_wide() {
    const std::vector<FrameColumn>& columns = roles_->values;
    const bool spans = frame_->header.span > 1;
    Labels groups = column_labels();
    if (spans) groups = merged(std::move(groups));
    for (std::size_t j = 0; !spans && j < columns.size(); ++j) {
      if (groups.names[j].empty())
        throw InvalidInput(columns[j].title() + " has values but no name in the header");
      if (std::ranges::count(groups.names, groups.names[j]) > 1)
        throw InvalidInput(fmt::format("two columns are named '{}'; give each group its own name",
                                       shortened(groups.names[j])));
    }
    groups = selected(std::move(groups), options_->select);
    const std::vector<std::uint32_t> blocks = lay_out(groups.names, blocks_of_rows());
    // A shorter column is not missing anything.
    std::vector<std::size_t> lengths(columns.size(), frame_->rows());
    for (std::size_t j = 0; !blocked_ && j < columns.size(); ++j) {
      while (lengths[j] > 0 && frame_->cell(lengths[j] - 1, columns[j]).empty()) --lengths[j];
    }
    for (std::size_t row = 0; row < frame_->rows(); ++row) {
      if (blocks[row] == no_label)
        throw InvalidInput(fmt::format("line {} has no block label in {}", frame_->line(row),
                                       roles_->block->title()));
      for (std::size_t j = 0; j < columns.size(); ++j) {
        const std::uint32_t group = groups.of_row[j];
        if (group == passed_over || row >= lengths[j] ||
            (spans && frame_->cell(row, columns[j]).empty()))
          continue;
        add(blocks[row], group, (*values_)(row, columns[j]), is_censored(row, columns[j]));
      }
    }
    const std::string rows = !roles_->block ? ""
                             : blocked_     ? ", named in " + block_titles()
                                        : "; " + roles_->block->title() + " only names the rows";
    if (columns.size() == 1)
      return data_->description.push_back(fmt::format(
          "The differences are in {}, with a row for each pair{}.", columns.front().title(), rows));
    data_->description.push_back(
        fmt::format("Wide form: a column for each {}{}.",
                    options_->two_way ? "treatment and a row for each block" : "group", rows));
  }

  void read_rows() {
    const std::vector<FrameColumn>& columns = roles_->values;
    const Labels groups =
        selected(roles_->group ? labels_in(*roles_->group) : numbered_labels(frame_->rows()),
                 options_->select);
    const std::vector<std::uint32_t> blocks = lay_out(groups.names, column_labels());
    for (std::size_t row = 0; row < frame_->rows(); ++row) {
      if (groups.of_row[row] == passed_over) continue;
      if (groups.of_row[row] == no_label)
        throw InvalidInput(
            fmt::format("line {} has no label in {}", frame_->line(row), roles_->group->title()));
      std::size_t length = columns.size();  // a shorter row is not missing anything
      while (length > 0 && !blocked_ && frame_->cell(row, columns[length - 1]).empty()) --length;
      for (std::size_t j = 0; j < length; ++j)
        add(blocks[j], groups.of_row[row], (*values_)(row, columns[j]),
            is_censored(row, columns[j]));
    }
    data_->description.push_back(fmt::format(
        "Groups in rows: a row for each {}{}{}.", options_->two_way ? "treatment" : "group",
        roles_->group ? ", named in " + roles_->group->title() : "",
        options_->two_way ? ", and a column for each block" : ""));
  }

  void read_counts() {
    const std::vector<FrameColumn>& columns = roles_->values;
    const Labels groups =
        selected(roles_->group ? labels_in(*roles_->group) : numbered_labels(frame_->rows()),
                 options_->select);
    lay_out(groups.names, {});
    for (std::size_t row = 0; row < frame_->rows(); ++row) {
      const std::uint32_t group = groups.of_row[row];
      if (group == no_label)
        throw InvalidInput(
            fmt::format("line {} has no label in {}", frame_->line(row), roles_->group->title()));
      for (std::size_t j = 0; j < columns.size() && group != passed_over; ++j) {
        add(0, group, static_cast<double>(j + 1), false);
        data_->study.count.push_back(count_in(row, columns[j]));
      }
    }
    data_->description.push_back(fmt::format(
        "A table of counts: a row for each group, and the categories {}, which count as 1, 2, ….",
        quoted_list(column_labels().names)));
  }

 private:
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
  void add(std::uint32_t block, std::uint32_t group, double value, std::optional<bool> censored) {
    Study& study = data_->study;
    study.outcome.push_back(censored ? value : std::nan(""));
    study.group.of_row.push_back(group);
    if (study.has(Role::block)) study.block.of_row.push_back(block);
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

  int count_in(std::size_t row, const FrameColumn& column) {
    const std::string_view cell = frame_->cell(row, column);
    const double count = parse_number(cell, values_->decimal_mark()).value_or(-1);
    if (count < 0 || count != std::floor(count)) {
      throw InvalidInput(
          fmt::format("line {}, {}: '{}' is not a count, which is a whole number from 0",
                      frame_->line(row), column.title(), shortened(cell)));
    }
    if ((counted_ += count) > most_cells)
      throw LimitExceeded(fmt::format("the counts sum to more than {} observations", most_cells));
    return static_cast<int>(count);
  }

  [[nodiscard]] std::string block_titles() const {
    std::string titles = roles_->block->title();
    for (const FrameColumn& column : roles_->further_blocks) titles += " and " + column.title();
    return titles;
  }

  /// Returns a label for each pair of labels that some row has.
  static Labels crossed(const Labels& first, const Labels& second) {
    Labels both;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> known;
    for (std::size_t row = 0; row < first.of_row.size(); ++row) {
      const std::pair pair{first.of_row[row], second.of_row[row]};
      if (pair.first == no_label || pair.second == no_label) {
        both.of_row.push_back(no_label);
        continue;
      }
      const auto [found, fresh] = known.try_emplace(pair, both.names.size());
      if (fresh) both.names.push_back(first.names[pair.first] + ", " + second.names[pair.second]);
      both.of_row.push_back(found->second);
    }
    return both;
  }

  Labels labels_in(const FrameColumn& column) {
    return read_labels(*frame_, column, options_->keep_case, data_->notes);
  }

  [[nodiscard]] Labels column_labels() const {
    Labels labels = numbered_labels(roles_->values.size());
    for (std::size_t j = 0; frame_->header.present && j < labels.names.size(); ++j)
      labels.names[j] = roles_->values[j].name;
    return labels;
  }

  Labels blocks_of_rows() {
    if (blocked_ && roles_->block) {
      Labels blocks = labels_in(*roles_->block);
      for (const FrameColumn& column : roles_->further_blocks)
        blocks = crossed(blocks, labels_in(column));
      return blocks;
    }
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
  double counted_ = 0;
};

}  // namespace

void gather(Dataset& data, const Frame& frame, const Roles& roles, ValueReader& values,
            const ReadOptions& options) {
  Gatherer gatherer(data, frame, roles, values, options);
  if (options.of_counts) return gatherer.read_counts();
  if (roles.shape == Reading::Shape::long_form) return gatherer.read_long();
  if (roles.shape == Reading::Shape::wide) return gatherer.read_wide();
  gatherer.read_rows();
}

}  // namespace exactrank::io
