// Checking designs in blocks: complete, with holes, in pairs or in strata.
#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <string>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/checked_design.hpp"

namespace exactrank::inference {
namespace {

using engine::Block;
using engine::Counts;
using engine::text;

struct Extent {
  std::int64_t treatments;
  std::int64_t blocks;
};

template <class Rows>
Extent extent_of(const Rows& rows, const Design& design) {
  const std::int64_t treatments = std::ssize(rows.front());
  const auto fits = [&](const auto& row) { return std::ssize(row) == treatments; };
  if (!std::ranges::all_of(rows, fits) ||
      (design.treatments != 0 && design.treatments != treatments) ||
      (design.blocks != 0 && design.blocks != std::ssize(rows))) {
    throw InvalidInput(
        "the layout needs a row for each block, and in each row a cell for each treatment");
  }
  return {treatments, std::ssize(rows)};
}

/// The numbers of treatments and blocks, from the design's pattern if it has one.
Extent extent_of(const StatisticInfo& info, const Design& design) {
  if (!design.cells.empty()) {
    if (info.shape != Shape::strata)
      throw InvalidInput(
          text(info.name, " needs equal cells; for cells of any size use van-elteren"));
    if (!design.observed.empty() || design.replicates != 1)
      throw InvalidInput("the cells' sizes replace the layout and the replicates");
    return extent_of(design.cells, design);
  }
  if (design.observed.empty())
    return {info.shape == Shape::paired && design.treatments == 0 ? 2 : design.treatments,
            design.blocks};
  if (info.shape != Shape::incomplete_blocks && info.shape != Shape::strata) {
    throw InvalidInput(text(
        info.name, " needs complete blocks; for a layout with missing cells use skillings-mack"));
  }
  return extent_of(design.observed, design);
}

Extent checked_extent(const Definition& definition, const Design& design) {
  StatisticInfo info = definition.info;
  info.shape = kernels::shape_of(definition, true);
  const auto [treatments, count] = extent_of(info, design);
  if (!design.sizes.empty() || (!design.ties.empty() && !definition.ranks_ranges) ||
      (treatments == 0 && count == 0)) {
    throw InvalidInput(text(
        info.name,
        " takes a two-way design: give the treatments and blocks, and no sizes or one-way ties"));
  }
  if (count < 1) throw InvalidInput(text("the design has ", count, " blocks; it needs at least 1"));
  if (design.replicates < 1) {
    throw InvalidInput(
        text("the design has ", design.replicates, " replicates; it needs at least 1"));
  }
  if (design.replicates > 1 && info.shape != Shape::replicated_blocks &&
      info.shape != Shape::strata) {
    throw InvalidInput(
        text(info.name, " takes one observation in each cell; for replicates use mack-skillings"));
  }
  check_group_count(definition, treatments);
  check_observations(static_cast<double>(treatments * count) * design.replicates);
  if (!design.block_ties.empty() && info.shape == Shape::paired)
    throw InvalidInput(text(info.name, " takes no ties within blocks; give the number of zeros"));
  if (!design.block_ties.empty() && std::ssize(design.block_ties) != count) {
    throw InvalidInput(
        text("ties are given for ", design.block_ties.size(), " blocks, but there are ", count));
  }
  if (design.zeros < 0 || design.zeros > count)
    throw InvalidInput(text("there are ", design.zeros, " zeros, but ", count, " pairs in all"));
  return {treatments, count};
}

void check_cells(const std::vector<Counts>& cells) {
  std::vector<double> totals(cells.front().size());
  for (const Counts& row : cells) {
    if (std::ranges::min(row) < 0)
      throw InvalidInput(text("a cell has size ", std::ranges::min(row)));
    std::ranges::transform(totals, row, totals.begin(), std::plus());
  }
  check_observations(std::reduce(totals.begin(), totals.end()));
  if (const auto empty = std::ranges::find(totals, 0); empty != totals.end())
    throw InvalidInput(
        text("group ", empty - totals.begin() + 1, " has no observations in any stratum"));
}

/// Twice the midranks of the ranges; 0 for the zeros, which rank lowest.
Counts range_weights(const Design& design, int blocks) {
  check_ties(design.ties, blocks - design.zeros, " among the ranges",
             design.zeros == 0 ? "blocks" : "pairs that differ");
  Counts weights(design.zeros);
  for (const int length : design.ties.empty() ? Counts(blocks - design.zeros, 1) : design.ties)
    weights.insert(weights.end(), length, 2 * static_cast<int>(weights.size()) + length + 1);
  return weights;
}

}  // namespace

CheckedDesign check_two_way(const Definition& definition, const Design& design,
                            BlockScorer& scorer) {
  const auto [treatments, count] = checked_extent(definition, design);
  const Shape shape = kernels::shape_of(definition, true);
  if (!design.cells.empty()) check_cells(design.cells);
  CheckedDesign checked;
  Counts& weights = checked.block_weights;
  if (definition.ranks_ranges) {
    weights = range_weights(design, static_cast<int>(count));
  } else if (shape == Shape::paired) {
    weights.resize(design.zeros);
    weights.resize(count, 1);
  }

  const Counts complete(treatments, design.replicates);
  if (design.observed.empty() && design.block_ties.empty() && design.cells.empty() &&
      weights.empty() && !scorer.reads_runs()) {
    checked.layout = {{scorer.next(complete, {})}};
    checked.layout.blocks.front().repeat = static_cast<int>(count);
    return checked;
  }
  std::vector<Block> blocks;
  for (std::int64_t b = 0; b < count; ++b) {
    Counts sizes = design.cells.empty() ? complete : design.cells[b];
    for (std::size_t j = 0; !design.observed.empty() && j < sizes.size(); ++j)
      sizes[j] *= design.observed[b][j] ? 1 : 0;
    const Counts ties = design.block_ties.empty() ? Counts() : design.block_ties[b];
    if (!ties.empty())
      check_ties(ties, std::reduce(sizes.begin(), sizes.end()),
                 " in block " + std::to_string(b + 1), "observations");
    Block block = scorer.next(std::move(sizes), ties);
    if (!weights.empty()) block.weight = weights[b];
    // One value has only one order, but may be all that a stratified group has.
    if (block.size() <= (shape == Shape::strata ? 0 : 1) || block.weight == 0) continue;
    if (!blocks.empty() && blocks.back().weight == block.weight &&
        differ_only_in_weight(blocks.back(), block)) {
      ++blocks.back().repeat;
    } else {
      blocks.push_back(std::move(block));
    }
  }
  // Where no pair differs, a block of one value stands for the single allocation.
  if (blocks.empty() && shape == Shape::paired) blocks.push_back({.sizes = {1, 0}, .weight = 2});
  checked.layout = engine::make_layout(std::move(blocks));
  if (shape == Shape::incomplete_blocks || (shape == Shape::strata && design.cells.empty()))
    check_connected(checked.layout.blocks, treatments, design.treatment_labels);
  return checked;
}

}  // namespace exactrank::inference
