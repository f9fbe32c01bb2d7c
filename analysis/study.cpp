#include "exactrank/study.hpp"

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank {

using engine::text;

Blocks Blocks::from_rows(const std::vector<std::vector<double>>& rows) {
  Blocks blocks;
  for (const std::vector<double>& row : rows) {
    Groups& cells = blocks.cells.emplace_back();
    for (const double value : row) cells.push_back({value});
  }
  return blocks;
}

Labels Labels::numbered(std::vector<std::uint32_t> of_row, std::size_t count) {
  if (!of_row.empty()) count = std::max<std::size_t>(count, std::ranges::max(of_row) + 1);
  Labels labels{{}, std::move(of_row)};
  for (std::size_t i = 1; i <= count; ++i) labels.names.push_back(std::to_string(i));
  return labels;
}

namespace {

void append(Study& study, const Groups& groups) {
  for (std::uint32_t j = 0; const std::vector<double>& values : groups) {
    study.outcome.insert(study.outcome.end(), values.begin(), values.end());
    study.group.of_row.resize(study.outcome.size(), j++);
  }
}

}  // namespace

Study Study::of(const Groups& groups) {
  Study study{.group = Labels::numbered({}, groups.size())};
  append(study, groups);
  return study;
}

Study Study::of(const Blocks& blocks) {
  const auto& [cells, labels] = blocks;
  if (cells.empty()) throw InvalidInput("there are no blocks");
  if (!labels.empty() && labels.size() != cells.size())
    throw InvalidInput(
        text("there are ", cells.size(), " blocks but ", labels.size(), " block labels"));
  Study study{.group = Labels::numbered({}, cells.front().size()),
              .block = labels.empty() ? Labels::numbered({}, cells.size()) : Labels{labels}};
  for (std::uint32_t b = 0; b < cells.size(); ++b) {
    if (cells[b].size() != cells.front().size()) {
      throw InvalidInput(text("block ", study.block.names[b], " has ", cells[b].size(),
                              " cells, but the first has ", cells.front().size()));
    }
    append(study, cells[b]);
    study.block.of_row.resize(study.outcome.size(), b);
  }
  return study;
}

std::size_t Study::rows() const {
  return std::max({outcome.size(), group.of_row.size(), covariate.size()});
}

bool Study::has(Role role) const {
  switch (role) {
    case Role::group:
      return !group.names.empty();
    case Role::block:
      return !block.names.empty();
    case Role::covariate:
      return !covariate.empty();
    case Role::count:
      return !count.empty();
    case Role::event:
      return std::ranges::count(censored, true) > 0;
    case Role::cluster:
      return !cluster.names.empty();
  }
  return false;
}

void Study::check_lengths() const {
  const auto check_length = [this](std::size_t length, bool present, const char* things) {
    if (length != rows() && (present || length > 0))
      throw InvalidInput(text("there are ", rows(), " values but ", length, things));
  };
  check_length(outcome.size(), false, " outcomes");
  check_length(group.of_row.size(), has(Role::group), " groups' labels");
  check_length(block.of_row.size(), has(Role::block), " blocks' labels");
  check_length(cluster.of_row.size(), has(Role::cluster), " subjects' labels");
  check_length(covariate.size(), false, " values of the covariate");
  check_length(count.size(), false, " counts");
  check_length(censored.size(), false, " marks of censoring");
}

void Study::check() const {
  check_lengths();
  for (const auto& [labels, thing] :
       {std::pair(&group, "group"), std::pair(&block, "block"), std::pair(&cluster, "subject")}) {
    if (labels->of_row.empty() || std::ranges::max(labels->of_row) < labels->names.size()) continue;
    throw InvalidInput(text("a row is in ", thing, " ", std::ranges::max(labels->of_row),
                            ", counted from 0, but there are only ", labels->names.size(),
                            " labels"));
  }
  if (!count.empty() && std::ranges::min(count) < 0)
    throw InvalidInput(text("a value has the count ", std::ranges::min(count)));
}

Study Study::of_rows(std::span<const std::size_t> chosen) const {
  const auto part = [chosen]<class Column>(const Column& column) {
    Column some(column.empty() ? 0 : chosen.size());
    for (std::size_t i = 0; i < some.size(); ++i) some[i] = column.at(chosen[i]);
    return some;
  };
  return {part(outcome),
          {group.names, part(group.of_row)},
          {block.names, part(block.of_row)},
          part(covariate),
          part(count),
          part(censored),
          outcome_name,
          covariate_name,
          graded,
          {cluster.names, part(cluster.of_row)}};
}

Blocks Study::cells(std::span<const double> column) const {
  if (has(Role::covariate)) return {.cells = {Groups{covariate, {column.begin(), column.end()}}}};
  Blocks blocks{
      std::vector(std::max<std::size_t>(1, block.names.size()), Groups(group.names.size())),
      block.names};
  for (std::size_t row = 0; row < column.size(); ++row)
    blocks.cells.at(has(Role::block) ? block.of_row.at(row) : 0)
        .at(group.of_row.at(row))
        .push_back(column[row]);
  return blocks;
}

}  // namespace exactrank
