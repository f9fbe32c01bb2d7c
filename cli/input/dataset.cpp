#include "cli/input/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "cli/input/labels.hpp"
#include "cli/input/number.hpp"
#include "cli/input/roles.hpp"
#include "cli/input/values.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::cli {
namespace {

constexpr std::size_t most_cells = 20'000'000;

/// Sizes the dataset, and returns each row's block.
std::vector<std::uint32_t> lay_out_blocks(Dataset& data, const Frame& frame, const Roles& roles,
                                          const ReadOptions& options) {
  std::vector<std::uint32_t> of_row(frame.rows());
  std::size_t count = 1;
  if (options.two_way && roles.block) {
    Labels blocks = read_labels(frame, *roles.block, options.keep_case, data.notes);
    of_row = std::move(blocks.of_row);
    data.blocks.labels = std::move(blocks.names);
    count = data.blocks.labels.size();
  } else if (options.two_way) {
    std::iota(of_row.begin(), of_row.end(), 0);
    count = of_row.size();
  }
  if (count * data.labels.size() > most_cells) {
    throw LimitExceeded(fmt::format("{} blocks of {} treatments are more than {} cells", count,
                                    data.labels.size(), most_cells));
  }
  data.blocks.cells.assign(count, Groups(data.labels.size()));
  return of_row;
}

void note_stray_labels(Dataset& data) {
  const Groups& groups = data.groups();
  const auto lone = [](const std::vector<double>& group) { return group.size() == 1; };
  const auto stray = std::ranges::find_if(groups, lone);
  if (stray == groups.end() || 2 * std::ranges::count_if(groups, lone) >= std::ssize(groups))
    return;
  data.notes.push_back(
      fmt::format("Only one row has the label '{}'; check that it is not mistyped.",
                  shortened(data.labels[stray - groups.begin()])));
}

void read_long(Dataset& data, const Frame& frame, const Roles& roles, const ValueReader& values,
               const ReadOptions& options) {
  Labels groups = read_labels(frame, *roles.group, options.keep_case, data.notes);
  data.labels = std::move(groups.names);
  const std::vector<std::uint32_t> blocks = lay_out_blocks(data, frame, roles, options);
  std::vector<std::size_t> unlabelled;
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    const double value = roles.values.empty() ? 1 : values(row, roles.values.front());
    if (groups.of_row[row] != Labels::missing && blocks[row] != Labels::missing) {
      data.blocks.cells[blocks[row]][groups.of_row[row]].push_back(value);
    } else if (!std::isnan(value)) {
      if (frame.cell(row, *roles.group).empty() &&
          unlabelled.size() > data.labels.size() + frame.rows() / 4) {
        throw InvalidInput(fmt::format(
            "many rows, from line {} on, have a value but no label; repeat the label on every row",
            unlabelled.front()));
      }
      unlabelled.push_back(frame.line(row));
    }
  }
  if (!data.two_way) note_stray_labels(data);
  if (!unlabelled.empty()) {
    data.notes.push_back(
        fmt::format("Dropped {} row(s) with a missing label, the first on line {}.",
                    unlabelled.size(), unlabelled.front()));
  }
  data.description.push_back(
      fmt::format("Long form: {}groups in {}{}.",
                  roles.values.empty() ? "" : "values in " + roles.values.front().title() + ", ",
                  roles.group->title(), roles.block ? ", blocks in " + roles.block->title() : ""));
}

void read_wide(Dataset& data, const Frame& frame, const Roles& roles, const ValueReader& values,
               const ReadOptions& options) {
  for (const FrameColumn& column : roles.values) {
    data.labels.push_back(frame.has_header ? column.name : std::to_string(data.labels.size() + 1));
    if (std::ranges::count(data.labels, data.labels.back()) > 1) {
      throw InvalidInput(fmt::format("two columns are named '{}'; give each group its own name",
                                     shortened(column.name)));
    }
  }
  const std::vector<std::uint32_t> blocks = lay_out_blocks(data, frame, roles, options);
  std::vector<std::size_t> lengths(
      roles.values.size());  // a shorter column is not missing anything
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    if (blocks[row] == Labels::missing)
      throw InvalidInput(
          fmt::format("line {} has no block label in {}", frame.line(row), roles.block->title()));
    for (std::size_t j = 0; j < lengths.size(); ++j) {
      data.blocks.cells[blocks[row]][j].push_back(values(row, roles.values[j]));
      if (!frame.cell(row, roles.values[j]).empty()) lengths[j] = row + 1;
    }
  }
  for (std::size_t j = 0; !options.two_way && j < lengths.size(); ++j)
    data.blocks.cells[0][j].resize(lengths[j]);
  const std::string rows = !roles.block      ? ""
                           : options.two_way ? ", named in " + roles.block->title()
                                             : "; " + roles.block->title() + " only names the rows";
  data.description.push_back(
      fmt::format("Wide form: a column for each {}{}.",
                  options.two_way ? "treatment and a row for each block" : "group", rows));
}

void refuse_summary_row(const Frame& frame, const Roles& roles) {
  for (const auto& column : {roles.group, roles.block}) {
    if (!column || frame.rows() < 3) continue;
    const std::string_view last = frame.cell(frame.rows() - 1, *column);
    bool repeated = false;
    for (std::size_t row = 0;
         is_named_like(Role::summary, last) && !repeated && row + 1 < frame.rows(); ++row) {
      repeated = frame.cell(row, *column) == last;
    }
    if (is_named_like(Role::summary, last) && !repeated) {
      throw InvalidInput(
          fmt::format("line {} ('{}') seems to summarise the others; remove it, or rename it",
                      frame.line(frame.rows() - 1), last));
    }
  }
}

void order_groups(Dataset& data, bool is_long, const ReadOptions& options) {
  std::vector<std::size_t> order(data.labels.size());
  std::iota(order.begin(), order.end(), 0);
  std::string_view rule = is_long ? "of first appearance" : "of the columns";
  if (options.order) {
    std::vector<std::size_t> given;
    for (const std::string& label : *options.order)
      given.push_back(data.find_group("--order", label));
    for (const std::size_t j : order) {
      if (std::ranges::count(given, j) != 1)
        throw InvalidInput(
            fmt::format("--order must name each group once, '{}' too", data.labels[j]));
    }
    order = given;
    rule = "given";
  } else if (is_long && std::ranges::all_of(data.labels, [](const std::string& label) {
               return parse_any_number(label).has_value();
             })) {
    const auto number = [&data](std::size_t j) { return *parse_any_number(data.labels[j]); };
    std::ranges::sort(order, {}, number);
    if (const auto twin = std::ranges::adjacent_find(order, {}, number); twin != order.end()) {
      throw InvalidInput(
          fmt::format("the labels '{}' and '{}' are the same number; write them alike if they are "
                      "one group, or give --order",
                      data.labels[twin[0]], data.labels[twin[1]]));
    }
    rule = "of their numbers";
  }
  if (options.control) {
    const auto control = std::ranges::find(order, data.find_group("--control", *options.control));
    std::rotate(order.begin(), control, control + 1);
  }
  const auto rearrange = [&order](auto& items) {
    auto old = std::move(items);
    items.clear();
    for (const std::size_t j : order) items.push_back(std::move(old[j]));
  };
  if (!std::ranges::is_sorted(order)) {
    rearrange(data.labels);
    std::ranges::for_each(data.blocks.cells, rearrange);
  }
  data.description.push_back(fmt::format(
      "{} {}, in the order {}{}.", data.labels.size(),
      options.two_way ? fmt::format("treatments in {} blocks", data.blocks.cells.size()) : "groups",
      rule, options.control ? " with the control first" : ""));
}

/// Passes over the lines to skip, and Excel's "sep=;" line, whose delimiter it takes.
Sheet cut_into_cells(std::string text, const ReadOptions& options) {
  std::size_t at = 0;
  std::size_t line = 1;
  const auto skip_line = [&] {
    at = std::min(text.size(), text.find_first_of("\r\n", at));
    at = std::min(text.size(), at + (text.compare(at, 2, "\r\n") == 0 ? 2 : 1));
    ++line;
  };
  std::optional<char> delimiter = options.delimiter;
  if (text.starts_with("sep=") && text.find_first_of(",;\t|") == 4) {
    delimiter = delimiter.value_or(text[4]);
    skip_line();
  }
  while (at < text.size() && line <= static_cast<std::size_t>(options.skipped_lines)) skip_line();
  text.erase(0, at);
  const char chosen = delimiter ? *delimiter : detect_delimiter(text);
  return {std::move(text), chosen, line};
}

}  // namespace

Dataset read_dataset(File file, const ReadOptions& options) try {
  auto [text, encoding] = decode(std::move(file.bytes));
  const Sheet sheet = cut_into_cells(std::move(text), options);
  Dataset data{options.two_way, {}, {}, {}, {}};
  const Frame frame(sheet, options, data.notes);
  const Roles roles = assign_roles(frame, options, data.notes);
  refuse_summary_row(frame, roles);
  const ValueReader values(frame, roles.values, options);
  data.description.push_back(fmt::format(
      "Read {}: {} rows, {}-separated{}{}, {}.", tidy_label(file.name), frame.rows(),
      delimiter_name(sheet.delimiter()), values.decimal_mark() == ',' ? ", decimal commas" : "",
      encoding == "UTF-8" ? "" : fmt::format(", {}", encoding),
      frame.has_header ? fmt::format("header on line {}", sheet.line(frame.title_rows))
                       : fmt::format("no header, from line {}", frame.line(0))));
  (roles.group ? read_long : read_wide)(data, frame, roles, values, options);
  order_groups(data, roles.group.has_value(), options);
  return data;
} catch (const InvalidInput& fault) {
  throw InvalidInput(fmt::format("{}: {}", file.name, fault.what()));
}

std::size_t Dataset::find_group(std::string_view option, const std::string& label) const {
  auto found = std::ranges::find(labels, tidy_label(label));
  if (found == labels.end()) found = std::ranges::find(labels, folded(label), folded);
  if (found != labels.end()) return found - labels.begin();
  const std::span shown(labels.data(), std::min<std::size_t>(labels.size(), 20));
  throw InvalidInput(
      fmt::format("{} names '{}', but the groups are {}", option, label, fmt::join(shown, ", ")));
}

}  // namespace exactrank::cli
