// One value for each cell's runs, and blocks without holes.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "api/arrange.hpp"

namespace exactrank::api {
namespace {

/// The sum is in rationals, as the values were typed, so that equal means are exactly tied.
double exact_mean(std::span<const double> values) {
  Rational sum = 0;
  for (const double value : values) sum += decimal_rational(value);
  return to_double(sum / values.size());
}

/// For independent groups, the blocks are the subjects, and are then pooled.
void aggregate_runs(io::Dataset& data, schema::Aggregate how, bool keeps_blocks) {
  if (data.study.has(Role::cluster)) throw Fault("clusters take the place of {aggregate}");
  if (data.study.has(Role::event)) throw Fault("censored times do not go with {aggregate}");
  write_out_counts(data.study);
  const bool by_mean = how == schema::Aggregate::mean;
  const auto is_missing = [](double value) { return std::isnan(value); };
  std::size_t fewest = -1;
  std::size_t most = 0;
  std::size_t missing = 0;
  Blocks blocks = data.study.cells();
  for (Groups& block : blocks.cells) {
    for (std::vector<double>& cell : block) {
      if (std::ranges::all_of(cell, is_missing)) {
        if (!keeps_blocks && !cell.empty()) cell.resize(1);
        continue;
      }
      missing += std::erase_if(cell, is_missing);
      fewest = std::min(fewest, cell.size());
      most = std::max(most, cell.size());
      std::ranges::sort(cell);
      const std::span runs(cell);
      cell = {
          exact_mean(by_mean ? runs : runs.subspan((runs.size() - 1) / 2, 2 - runs.size() % 2))};
    }
  }
  data.description.push_back(
      fmt::format("Each value is the {} of {} run(s).", by_mean ? "mean" : "median",
                  fewest >= most ? std::to_string(most) : fmt::format("{} to {}", fewest, most)));
  if (missing > 0)
    data.notes.push_back(
        fmt::format("Left out {} before averaging.", schema::counted(missing, "missing run")));
  Study means = Study::of(blocks);
  means.group.names = std::move(data.study.group.names);
  if (!keeps_blocks) means.block = {};
  data.study = std::move(means);
}

/// Where cells must be replicated equally, one that lacks a replicate is a hole too.
void drop_incomplete_blocks(io::Dataset& data, const ShapeInfo& shape) {
  Study& study = data.study;
  const Design::Cells sizes = cell_sizes(study);
  std::map<int, std::size_t> cells_of_size;
  for (const std::vector<int>& block : sizes) {
    for (const int size : block) cells_of_size[size] += size > 0 ? 1 : 0;
  }
  const auto frequency = [](const auto& entry) { return std::pair(entry.second, entry.first); };
  const int wanted =
      shape.fewest > 0 && shape.most > 1
          ? std::max(1, std::ranges::max_element(cells_of_size, {}, frequency)->first)
          : 1;
  std::vector<std::uint32_t> complete;
  std::vector<std::string> dropped;
  for (std::uint32_t b = 0; b < sizes.size(); ++b)
    std::ranges::min(sizes[b]) >= wanted ? complete.push_back(b)
                                         : dropped.push_back(study.block.names[b]);
  if (complete.empty())
    throw Fault(
        "{complete_blocks} leaves no block, since each has a hole; use skillings-mack, or {select} "
        "fewer treatments");
  if (dropped.empty()) return;
  io::keep_labels(study.block, complete);
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < study.rows(); ++row) {
    if (study.block.of_row[row] != io::passed_over) rows.push_back(row);
  }
  study = study.of_rows(rows);
  data.notes.push_back(fmt::format("Dropped {} with holes: {}.",
                                   schema::counted(dropped.size(), "block"),
                                   io::quoted_list(dropped)));
}

}  // namespace

void condense(const schema::ReadOptions& options, const StatisticInfo& info, io::Dataset& data) {
  if ((options.aggregate || options.complete_blocks) && !data.study.has(Role::block))
    throw Fault("{aggregate} and {complete_blocks} need data in blocks");
  if (options.aggregate) aggregate_runs(data, *options.aggregate, options.two_way);
  if (options.complete_blocks) drop_incomplete_blocks(data, info.shape_for(true));
}

void write_out_counts(Study& study) {
  if (!study.has(Role::count)) return;
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < study.rows(); ++row)
    rows.insert(rows.end(), study.count[row], row);
  study.count.clear();
  study = study.of_rows(rows);
}

Design::Cells cell_sizes(const Study& study) {
  Design::Cells sizes(study.block.names.size(), std::vector<int>(study.group.names.size()));
  for (std::size_t row = 0; row < study.outcome.size() && !sizes.empty(); ++row) {
    if (!std::isnan(study.outcome[row]))
      sizes[study.block.of_row[row]][study.group.of_row[row]] +=
          study.count.empty() ? 1 : study.count[row];
  }
  return sizes;
}

}  // namespace exactrank::api
