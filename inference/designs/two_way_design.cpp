// Checking designs in blocks: complete, with holes, in pairs or in strata.
#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::inference {
namespace {

using engine::Block;
using engine::Counts;
using engine::text;

/// Returns twice the midranks of the blocks' ranges, and 0 for the zeros, which rank lowest.
Counts range_weights(const Counts& ties, int blocks, int zeros) {
  check_ties(ties, blocks - zeros, " among the ranges",
             zeros == 0 ? "blocks" : "pairs that differ");
  Counts weights(zeros);
  for (const int length : ties.empty() ? Counts(blocks - zeros, 1) : ties)
    weights.insert(weights.end(), length, 2 * static_cast<int>(weights.size()) + length + 1);
  return weights;
}

/// Returns the rules for the cells, once the numbers of blocks and treatments are checked.
ShapeInfo check_extent(const DesignCheck& check, std::int64_t treatments, int replicates = 1) {
  const int blocks = check.design.blocks;
  check.require_kind(check.definition.info.takes(Role::block));
  if (blocks < 1)
    throw InvalidInput(text("the design has ", blocks, " blocks; it needs at least 1"));
  check_group_count(check.definition, treatments);
  check_observations(static_cast<double>(treatments * blocks) * replicates);
  return check.definition.info.shape_for(true);
}

ShapeInfo check_rows(const DesignCheck& check, const Design::Cells& rows, int most) {
  const auto fits = [&](const Counts& row) { return row.size() == rows.front().size(); };
  if (rows.empty() || std::ssize(rows) != check.design.blocks || !std::ranges::all_of(rows, fits)) {
    throw InvalidInput(
        "the layout needs a row for each block, and in each row a cell for each treatment");
  }
  const ShapeInfo shape = check_extent(check, std::ssize(rows.front()));
  check.require_kind(shape.groups == ShapeInfo::any);
  for (const Counts& row : rows) {
    for (const int size : row) {
      if (size < 0 || size > most) throw InvalidInput(text("a cell has size ", size));
    }
  }
  return shape;
}

/// Scores each block, and merges neighbours that are alike.
CheckedDesign lay_out(DesignCheck& check, const Design::BlockRuns& block_ties,
                      Counts weights = {}) {
  const int count = check.design.blocks;
  if (!block_ties.empty() && std::ssize(block_ties) != count)
    throw InvalidInput(
        text("ties are given for ", block_ties.size(), " blocks, but there are ", count));
  // One value has only one order, but may be all that a stratified group has.
  const int least_size = check.definition.info.shape_for(true).most > 1 ? 1 : 2;
  std::vector<Block> blocks;
  for (int b = 0; b < count; ++b) {
    Counts sizes = check.design.sizes(b);
    const Counts ties = block_ties.empty() ? Counts() : block_ties[b];
    if (!ties.empty())
      check_ties(ties, std::reduce(sizes.begin(), sizes.end()),
                 " in block " + std::to_string(b + 1), "observations");
    Block block = check.scorer.next(std::move(sizes), ties);
    if (!weights.empty()) block.weight = weights[b];
    if (block.size() < least_size || block.weight == 0) continue;
    if (!blocks.empty() && blocks.back().weight == block.weight &&
        differ_only_in_weight(blocks.back(), block)) {
      ++blocks.back().repeat;
    } else {
      blocks.push_back(std::move(block));
    }
  }
  // Where no pair differs, a block of one value stands for the single allocation.
  if (blocks.empty() && !weights.empty()) blocks.push_back({.sizes = {1, 0}, .weight = 2});
  return {.layout = engine::make_layout(std::move(blocks)), .block_weights = std::move(weights)};
}

}  // namespace

CheckedDesign DesignCheck::operator()(const Design::Complete& kind) {
  const std::string_view name = definition.info.name;
  if (kind.replicates < 1)
    throw InvalidInput(
        text("the design has ", kind.replicates, " replicates; it needs at least 1"));
  const ShapeInfo shape = check_extent(*this, kind.treatments, kind.replicates);
  if (kind.replicates > shape.most) {
    throw InvalidInput(
        text(name, " takes one observation in each cell; for replicates use mack-skillings"));
  }
  require_kind(shape.groups == ShapeInfo::any &&
               (kind.range_ties.empty() || definition.ranks_ranges));
  if (definition.ranks_ranges)
    return lay_out(*this, kind.ties, range_weights(kind.range_ties, design.blocks, 0));
  if (!kind.ties.empty() || scorer.reads_runs()) return lay_out(*this, kind.ties);
  Block block = scorer.next(design.sizes(), {});
  block.repeat = design.blocks;
  return {{{std::move(block)}}};
}

CheckedDesign DesignCheck::operator()(const Design::Incomplete& kind) {
  if (check_rows(*this, kind.observed, 1).fewest > 0) {
    throw InvalidInput(
        text(definition.info.name,
             " needs complete blocks; for a layout with missing cells use skillings-mack"));
  }
  CheckedDesign checked = lay_out(*this, kind.ties);
  check_connected(checked.layout.blocks, design.groups(), design.labels);
  return checked;
}

CheckedDesign DesignCheck::operator()(const Design::Strata& kind) {
  if (const ShapeInfo shape = check_rows(*this, kind.sizes, ShapeInfo::any);
      shape.fewest > 0 || shape.most == 1) {
    throw InvalidInput(
        text(definition.info.name, " needs equal cells; for cells of any size use van-elteren"));
  }
  std::vector<double> totals(design.groups());
  for (const Counts& row : kind.sizes)
    std::ranges::transform(totals, row, totals.begin(), std::plus());
  check_observations(std::reduce(totals.begin(), totals.end()));
  if (const auto empty = std::ranges::find(totals, 0); empty != totals.end())
    throw InvalidInput(
        text("group ", empty - totals.begin() + 1, " has no observations in any stratum"));
  return lay_out(*this, kind.ties);
}

CheckedDesign DesignCheck::operator()(const Design::Paired& kind) {
  require_kind(check_extent(*this, 2).groups == 2);
  if (kind.zeros < 0 || kind.zeros > design.blocks) {
    throw InvalidInput(
        text("there are ", kind.zeros, " zeros, but ", design.blocks, " pairs in all"));
  }
  if (definition.ranks_ranges)
    return lay_out(*this, {}, range_weights(kind.ties, design.blocks, kind.zeros));
  if (!kind.ties.empty()) throw InvalidInput(text(definition.info.name, " takes no ties"));
  Counts weights(kind.zeros);
  weights.resize(design.blocks, 1);
  return lay_out(*this, {}, std::move(weights));
}

}  // namespace exactrank::inference
