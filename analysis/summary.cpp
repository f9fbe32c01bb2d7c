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
  if (size == wanted || (size == 0 && describe(info.shape).fewest == 0)) return;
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

void check_binary(const Sample& sample, const kernels::Definition& definition) {
  std::set<double> values;
  for (std::size_t b = 0; b < sample.blocks() && values.size() <= 2; ++b) {
    for (const Observation& observation : sample.block(b)) values.insert(observation.value);
  }
  if (values.size() <= 2) return;
  throw InvalidInput(
      text(definition.info.name,
           " needs values of just two kinds, such as 0 and 1, but the data have more; for those ",
           definition.binary_advice));
}

/// Returns the sizes and the ties.
Design margins_of(const Sample& sample, const StatisticInfo& info) {
  if (!sample.two_way()) {
    Margins margins = sample.margins(0);
    return Design::one_way(std::move(margins.sizes), std::move(margins.ties));
  }
  if (sample.blocks() == 0) throw InvalidInput("no block has two observations to rank");

  const ShapeInfo shape = info.shape_for(true);
  const bool any_cells = shape.fewest == 0 && shape.most > 1;
  const int replicates = shape.most > 1 && !any_cells ? usual_cell_size(sample) : 1;
  Design::Cells cells;
  Design::BlockRuns ties;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    Margins margins = sample.margins(b);
    for (std::size_t j = 0; j < sample.groups() && !any_cells; ++j)
      check_cell(sample, info, b, j, margins.sizes[j], replicates);
    if (shape.fewest == 0) cells.push_back(std::move(margins.sizes));
    ties.push_back(std::move(margins.ties));
  }
  if (std::ranges::all_of(ties, &engine::Counts::empty)) ties.clear();
  Design design = any_cells           ? Design::strata(cells, std::move(ties))
                  : shape.fewest == 0 ? Design::incomplete(cells, std::move(ties))
                                      : Design::two_way(static_cast<int>(sample.groups()),
                                                        static_cast<int>(sample.blocks()),
                                                        replicates, std::move(ties));
  design.labels = sample.labels();
  return design;
}

}  // namespace

void admit(Sample& sample, const kernels::Definition& definition) {
  const StatisticInfo& info = definition.info;
  if (info.needs_values) sample.require_finite(info.name);
  if (definition.binary) check_binary(sample, definition);
  if (const ShapeInfo shape = describe(info.shape); shape.fewest == 0 && shape.most == 1)
    sample.drop_lone_observations();
}

Design design_of(const Sample& sample, const kernels::Definition& definition, int peak) {
  Design design = margins_of(sample, definition.info);
  design.peak = peak;
  if (!definition.scores_values() && !definition.info.takes(Role::event)) return design;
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
                         const std::vector<std::size_t>& group_places, bool negated, bool timed) {
  const Margins margins = sample.margins(b);
  engine::Counts sizes = margins.sizes;
  for (std::size_t j = 0; j < group_places.size(); ++j) sizes[group_places[j]] = margins.sizes[j];
  if (definition.scores == nullptr) {
    block = kernels::ranked_block(std::move(sizes), margins.ties);
    return;
  }
  kernels::ValueRuns runs = sample.runs(b);
  if (timed) {
    block = kernels::timed_block(std::move(sizes), runs, definition.event_weight, negated, &places);
    return;
  }
  if (negated) {
    std::ranges::reverse(runs);
    for (kernels::ValueRun& run : runs) run.value = -run.value;
  }
  block = kernels::scored_block(std::move(sizes), runs, definition.scores, negated, &places);
  if (negated) std::ranges::reverse(places);
}

std::vector<std::size_t> put_in_fixed_order(Design& design, bool control_first) {
  const std::vector<std::string>& labels = design.labels;
  const engine::Counts sizes = design.sizes();
  std::vector<std::size_t> order(sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin() + (control_first ? 1 : 0), order.end(),
                   [&](std::size_t a, std::size_t b) {
                     return labels.empty() ? sizes[a] > sizes[b] : labels[a] < labels[b];
                   });
  const auto reorder = [&order](auto& row) {
    const auto old = row;
    for (std::size_t j = 0; j < row.size(); ++j) row[j] = old[order[j]];
  };
  reorder(design.labels);
  if (auto* own = design.as<Design::OneWay>()) reorder(own->sizes);
  if (auto* own = design.as<Design::Incomplete>()) std::ranges::for_each(own->observed, reorder);
  if (auto* own = design.as<Design::Strata>()) std::ranges::for_each(own->sizes, reorder);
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
    ScoredBlock scored(sample, b, definition, places, negated, layout.timed());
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
