#include "analysis/summary.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <span>
#include <string_view>
#include <utility>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {
namespace {

using engine::text;

/// The most common size of an occupied cell.
int usual_cell_size(const Sample& sample) {
  std::map<int, std::size_t> cells;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    for (const int size : sample.margins(b).sizes) cells[size] += size > 0 ? 1 : 0;
  }
  return std::ranges::max_element(
             cells, {}, [](const auto& entry) { return std::pair(entry.second, entry.first); })
      ->first;
}

void check_cell(const Sample& sample, const StatisticInfo& info, std::size_t b, std::size_t j,
                int size, int wanted) {
  if (size == wanted || info.shape == Shape::strata ||
      (size == 0 && info.shape == Shape::incomplete_blocks))
    return;
  const std::string_view way_out =
      wanted > 1
          ? "leave that block out, or use van-elteren, which takes cells of any size, or anova"
      : size == 0 ? "use skillings-mack, which allows missing cells, or leave that block out"
                  : "use mack-skillings if every cell is replicated equally, van-elteren if not, "
                    "or check the labels";
  throw InvalidInput(text("block '", sample.block_label(b), "' has ", size == 0 ? "no" : text(size),
                          size > 1 ? " values" : " value", " for treatment '", sample.labels()[j],
                          "', but ", info.name, " needs ", wanted, " in each cell; ", way_out));
}

void check_binary(const Sample& sample, std::string_view name) {
  std::set<double> values;
  for (std::size_t b = 0; b < sample.blocks() && values.size() <= 2; ++b) {
    for (const Observation& observation : sample.block(b)) values.insert(observation.value);
  }
  if (values.size() <= 2) return;
  const std::vector<double> some(values.begin(), std::next(values.begin(), 3));
  throw InvalidInput(text(name,
                          " needs values of just two kinds, such as 0 and 1, but the data have ",
                          engine::joined(some), "; for more use friedman"));
}

/// Returns the sizes and the ties.
Design margins_of(const Sample& sample, const kernels::Definition& definition, int peak) {
  StatisticInfo info = definition.info;
  info.shape = kernels::shape_of(definition, sample.two_way());
  if (!sample.two_way()) {
    Margins margins = sample.margins(0);
    return {.sizes = std::move(margins.sizes), .ties = std::move(margins.ties), .peak = peak};
  }
  if (info.shape == Shape::correlation) {
    Design design = Design::two_way(2, static_cast<int>(sample.block(0).size()));
    design.block_ties = {sample.margins(0).ties, sample.margins(1).ties};
    if (design.block_ties[0].empty() && design.block_ties[1].empty()) design.block_ties.clear();
    return design;
  }
  if (sample.blocks() == 0) throw InvalidInput("no block has two observations to rank");
  Design design =
      Design::two_way(static_cast<int>(sample.groups()), static_cast<int>(sample.blocks()),
                      info.shape == Shape::replicated_blocks ? usual_cell_size(sample) : 1);
  design.peak = peak;
  design.treatment_labels = sample.labels();
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    Margins margins = sample.margins(b);
    for (std::size_t j = 0; j < sample.groups(); ++j)
      check_cell(sample, info, b, j, margins.sizes[j], design.replicates);
    if (info.shape == Shape::incomplete_blocks)
      design.observed.emplace_back(margins.sizes.begin(), margins.sizes.end());
    if (info.shape == Shape::strata) design.cells.push_back(std::move(margins.sizes));
    if (info.shape != Shape::paired) design.block_ties.push_back(std::move(margins.ties));
  }
  if (std::ranges::all_of(design.block_ties, &engine::Counts::empty)) design.block_ties.clear();
  return design;
}

}  // namespace

void admit(Sample& sample, const kernels::Definition& definition) {
  const StatisticInfo& info = definition.info;
  if (info.needs_values) sample.require_finite(info.name);
  if (definition.binary) check_binary(sample, info.name);
  if (info.shape == Shape::incomplete_blocks || info.shape == Shape::paired)
    sample.drop_lone_observations();
}

Design design_of(const Sample& sample, const kernels::Definition& definition, int peak) {
  Design design = margins_of(sample, definition, peak);
  if (!definition.scores_values() && !definition.info.takes_censored) return design;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    for (const kernels::ValueRun& run : sample.runs(b)) {
      if (definition.scores_values()) design.values.push_back(run.value);
      design.censored.push_back(run.censored);
    }
  }
  if (std::ranges::count(design.censored, true) == 0) design.censored.clear();
  return design;
}

ScoredBlock::ScoredBlock(const Sample& sample, std::size_t b, const kernels::Definition& definition,
                         const std::vector<std::size_t>& group_places, bool negated) {
  const Margins margins = sample.margins(b);
  engine::Counts sizes = margins.sizes;
  for (std::size_t j = 0; j < group_places.size(); ++j) sizes[group_places[j]] = margins.sizes[j];
  if (definition.scores == nullptr) {
    block = kernels::ranked_block(std::move(sizes), margins.ties);
    return;
  }
  kernels::ValueRuns runs = sample.runs(b);
  if (negated) {
    std::ranges::reverse(runs);
    for (kernels::ValueRun& run : runs) run.value = -run.value;
  }
  block = kernels::scored_block(std::move(sizes), runs, definition.scores, negated, &places);
  if (negated) std::ranges::reverse(places);
}

std::vector<std::size_t> put_in_fixed_order(Design& design, bool control_first) {
  const std::vector<std::string>& labels = design.treatment_labels;
  std::vector<std::size_t> order(std::max(labels.size(), design.sizes.size()));
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(
      order.begin() + (control_first ? 1 : 0), order.end(), [&](std::size_t a, std::size_t b) {
        return labels.empty() ? design.sizes[a] > design.sizes[b] : labels[a] < labels[b];
      });
  const auto reorder = [&order](auto& row) {
    const auto old = row;
    for (std::size_t j = 0; j < row.size(); ++j) row[j] = old[order[j]];
  };
  reorder(design.sizes);
  reorder(design.treatment_labels);
  std::ranges::for_each(design.observed, reorder);
  std::ranges::for_each(design.cells, reorder);
  std::vector<std::size_t> places(order.size());
  for (std::size_t j = 0; j < order.size(); ++j) places[order[j]] = j;
  return places;
}

std::vector<engine::Coordinate> summary_of(const Sample& sample,
                                           const kernels::Definition& definition,
                                           const inference::Query& query,
                                           const std::vector<std::size_t>& places, bool negated) {
  // A kernel keeps the order of the design's blocks, but may give them weights of its own.
  std::map<engine::Block, std::size_t> kinds;
  for (engine::Block block : query.design.layout.blocks) {
    block.repeat = 1;
    kinds.emplace(std::move(block), kinds.size());
  }
  const engine::Layout& layout = query.kernel->layout();
  const engine::Dealer dealer(layout, query.kernel->traits().summary);
  std::vector<engine::Coordinate> summary(dealer.dimension());
  engine::Counts dealt(sample.groups());
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    ScoredBlock scored(sample, b, definition, places, negated);
    if (!query.design.block_weights.empty()) scored.block.weight = query.design.block_weights[b];
    if (scored.block.weight == 0) continue;
    const std::size_t kind = kinds.at(scored.block);
    const engine::Block& block = layout.blocks[kind];
    engine::Counts& remaining = scored.block.sizes;
    const engine::ScoreRuns runs = block.runs();
    std::size_t run = 0;
    for_each_run(sample.block(b), [&](std::span<const Observation> members, int length) {
      const engine::Coordinate score = runs[scored.place_of(run++)].score;
      for (const Observation& own : members) dealt[places[own.group]] += own.count;
      if (length == 1) {
        dealer.deal_one(summary.data(), kind, score, places[members.front().group], remaining);
      } else {
        dealer.deal(summary.data(), kind, score, dealt, remaining);
      }
      for (const Observation& own : members)
        remaining[places[own.group]] -= std::exchange(dealt[places[own.group]], 0);
    });
  }
  return summary;
}

}  // namespace exactrank::analysis
