#include "analysis/observed.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

#include "engine/arithmetic/text.hpp"
#include "engine/model/summariser.hpp"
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

}  // namespace

void admit(Sample& sample, const kernels::Definition& definition) {
  const StatisticInfo& info = definition.info;
  if (info.needs_values) sample.require_finite(info.name);
  if (definition.binary) check_binary(sample, info.name);
  if (info.shape == Shape::incomplete_blocks || info.shape == Shape::paired)
    sample.drop_lone_observations();
}

Design design_of(const Sample& sample, const StatisticInfo& info, int peak) {
  if (!sample.two_way()) {
    engine::Block margins = sample.margins(0);
    return {.sizes = std::move(margins.sizes), .ties = std::move(margins.ties), .peak = peak};
  }
  if (sample.blocks() == 0) throw InvalidInput("no block has two observations to rank");
  Design design =
      Design::two_way(static_cast<int>(sample.groups()), static_cast<int>(sample.blocks()),
                      info.shape == Shape::replicated_blocks ? usual_cell_size(sample) : 1);
  design.peak = peak;
  design.treatment_labels = sample.labels();
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    engine::Block margins = sample.margins(b);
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

Design in_fixed_order(Design design, bool control_first) {
  const std::vector<std::string> labels = std::exchange(design.treatment_labels, {});
  std::sort(design.sizes.begin() + (control_first ? 1 : 0), design.sizes.end(), std::greater());
  std::vector<std::size_t> order(labels.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&labels](std::size_t j) { return std::string_view(labels[j]); });
  const auto reorder = [&order](auto& row) {
    const auto old = row;
    for (std::size_t j = 0; j < row.size(); ++j) row[j] = old[order[j]];
  };
  std::ranges::for_each(design.observed, reorder);
  std::ranges::for_each(design.cells, reorder);
  return design;
}

std::vector<engine::Coordinate> summary_of(const Sample& sample, const engine::Kernel& kernel,
                                           const engine::Counts& weights) {
  const engine::Layout& layout = kernel.layout();
  std::map<std::tuple<int, engine::Counts, engine::Counts>, std::size_t> index;
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    const engine::Block& block = layout.blocks[b];
    index[{weights.empty() ? 1 : block.weight, block.sizes, block.ties}] = b;
  }

  engine::Summariser summariser(layout, kernel.traits().summary);
  std::vector<engine::Label> labels;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    const int weight = weights.empty() ? 1 : weights[b];
    if (weight == 0) continue;
    labels.clear();
    for (const Observation& observation : sample.block(b))
      labels.push_back(static_cast<engine::Label>(observation.group));
    engine::Block margins = sample.margins(b);
    summariser.add(index.at({weight, std::move(margins.sizes), std::move(margins.ties)}), labels);
  }
  const engine::Summary summary = summariser.finish();
  return {summary.begin(), summary.end()};
}

}  // namespace exactrank::analysis
