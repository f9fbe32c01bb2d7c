// What the options ask of the data once they are read.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "exactrank/errors.hpp"
#include "io/cells/number.hpp"
#include "io/dataset.hpp"
#include "io/faults.hpp"

namespace exactrank::io {
namespace {

/// In rationals, as the values were typed, so that equal means are exactly tied.
double exact_mean(std::span<const double> values) {
  Rational sum = 0;
  for (const double value : values) sum += decimal_rational(value);
  return to_double(sum / values.size());
}

bool lacks_values(const std::vector<double>& cell) {
  return std::ranges::all_of(cell, [](double value) { return std::isnan(value); });
}

template <class Item>
std::vector<Item> in_one_list(const std::vector<Groups>& blocks) {
  std::vector<Item> listed;
  for (const Groups& block : blocks) {
    for (const std::vector<double>& cell : block) {
      for (const double item : cell) listed.push_back(static_cast<Item>(item));
    }
  }
  return listed;
}

/// Throws `InvalidInput` with the `rule` unless there is a number from 0 to `most` for each value.
std::vector<Groups> in_shape_of(std::vector<Groups> blocks, const std::vector<int>& listed,
                                int most, const char* rule) {
  std::size_t values = 0;
  for (Groups& block : blocks) {
    for (std::vector<double>& cell : block) {
      for (double& item : cell) item = values++ < listed.size() ? listed[values - 1] : 0;
    }
  }
  if (values != listed.size() ||
      std::ranges::any_of(listed, [most](int item) { return item < 0 || item > most; }))
    throw InvalidInput(rule);
  return blocks;
}

}  // namespace

std::vector<int> Dataset::listed_counts() const { return in_one_list<int>(counts); }

void Dataset::set_counts(const std::vector<int>& listed) {
  if (std::accumulate(listed.begin(), listed.end(), 0.0) > most_cells)
    throw LimitExceeded(fmt::format("the counts sum to more than {} observations", most_cells));
  counts = in_shape_of(blocks.cells, listed, most_cells,
                       "each value needs a count, which is a whole number from 0");
}

std::vector<bool> Dataset::listed_censored() const { return in_one_list<bool>(censored); }

void Dataset::set_censored(const std::vector<int>& listed) {
  censored =
      in_shape_of(blocks.cells, listed, 1, "each time needs 1 if it is censored, and else 0");
}

void Dataset::write_out_counts() {
  for (std::vector<Groups>* all : {&blocks.cells, &censored}) {
    for (std::size_t b = 0; b < std::min(counts.size(), all->size()); ++b) {
      for (std::size_t j = 0; j < counts[b].size(); ++j) {
        std::vector<double>& cell = (*all)[b][j];
        for (std::size_t i = 0; const double value : std::exchange(cell, {}))
          cell.insert(cell.end(), static_cast<std::size_t>(counts[b][j][i++]), value);
      }
    }
  }
  counts.clear();
}

void aggregate_runs(Dataset& data, Aggregate how) {
  std::size_t fewest = -1;
  std::size_t most = 0;
  std::size_t missing = 0;
  for (Groups& block : data.blocks.cells) {
    for (std::vector<double>& cell : block) {
      if (lacks_values(cell)) continue;
      missing += std::erase_if(cell, [](double value) { return std::isnan(value); });
      fewest = std::min(fewest, cell.size());
      most = std::max(most, cell.size());
      std::ranges::sort(cell);
      const std::span runs = how == Aggregate::mean ? std::span(cell)
                                                    : std::span(cell).subspan((cell.size() - 1) / 2,
                                                                              2 - cell.size() % 2);
      cell = {exact_mean(runs)};
    }
  }
  data.description.push_back(
      fmt::format("Each value is the {} of {} run(s).", how == Aggregate::mean ? "mean" : "median",
                  fewest >= most ? std::to_string(most) : fmt::format("{} to {}", fewest, most)));
  if (missing > 0)
    data.notes.push_back(
        fmt::format("Left out {} before averaging.", schema::counted(missing, "missing run")));
  if (data.two_way) return;

  Groups pooled(data.labels.size());
  for (const Groups& block : data.blocks.cells) {
    for (std::size_t j = 0; j < pooled.size(); ++j) {
      if (!block[j].empty()) pooled[j].push_back(block[j].front());
    }
  }
  data.blocks = {{std::move(pooled)}};
}

void drop_incomplete_blocks(Dataset& data, bool equal_replicates) {
  std::map<std::ptrdiff_t, std::size_t> cells_of_size;
  for (const Groups& block : data.blocks.cells) {
    for (const std::vector<double>& cell : block) ++cells_of_size[std::ssize(cell)];
  }
  const auto frequency = [](const auto& entry) { return std::pair(entry.second, entry.first); };
  const std::ptrdiff_t wanted =
      equal_replicates ? std::max<std::ptrdiff_t>(
                             1, std::ranges::max_element(cells_of_size, {}, frequency)->first)
                       : 1;
  const auto is_hole = [wanted](const std::vector<double>& cell) {
    return std::ranges::count_if(cell, [](double value) { return !std::isnan(value); }) < wanted;
  };
  Blocks kept;
  std::vector<std::string> dropped;
  for (std::size_t b = 0; b < data.blocks.cells.size(); ++b) {
    if (std::ranges::any_of(data.blocks.cells[b], is_hole)) {
      dropped.push_back(data.block_label(b));
      continue;
    }
    kept.labels.push_back(data.block_label(b));
    kept.cells.push_back(std::move(data.blocks.cells[b]));
  }
  if (kept.cells.empty())
    throw Fault(
        "{complete_blocks} leaves no block, since each has a hole; use skillings-mack, or {select} "
        "fewer treatments");
  data.blocks = std::move(kept);
  if (!dropped.empty())
    data.notes.push_back(fmt::format("Dropped {} with holes: {}.",
                                     schema::counted(dropped.size(), "block"),
                                     quoted_list(dropped)));
}

void order_groups(Dataset& data, std::string_view by_default, bool may_sort,
                  const ReadOptions& options) {
  std::vector<std::size_t> order(data.labels.size());
  std::iota(order.begin(), order.end(), 0);
  std::string_view rule = options.select.empty() ? by_default : "selected";
  if (options.order) {
    std::vector<std::size_t> given;
    for (const std::string& label : *options.order)
      given.push_back(find_label(data.labels, "order", label));
    for (const std::size_t j : order) {
      if (std::ranges::count(given, j) != 1)
        throw Fault("{order} must name each group once, '{}' too", data.labels[j]);
    }
    order = given;
    rule = "given";
  } else if (may_sort && options.select.empty() &&
             std::ranges::all_of(data.labels, [](const std::string& label) {
               return parse_any_number(label).has_value();
             })) {
    const auto number = [&data](std::size_t j) { return *parse_any_number(data.labels[j]); };
    std::ranges::sort(order, {}, number);
    if (const auto twin = std::ranges::adjacent_find(order, {}, number); twin != order.end()) {
      throw Fault(
          "the labels '{}' and '{}' are the same number; write them alike if they are one group, "
          "or give {order}",
          data.labels[twin[0]], data.labels[twin[1]]);
    }
    rule = "of their numbers";
  }
  if (options.control) {
    const auto control =
        std::ranges::find(order, find_label(data.labels, "control", *options.control));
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
    std::ranges::for_each(data.counts, rearrange);
    std::ranges::for_each(data.censored, rearrange);
  }
  if (options.takes_differences && data.labels.size() == 1) return;
  data.description.push_back(fmt::format(
      "{} {}, in the order {}{}.", data.labels.size(),
      options.two_way
          ? fmt::format("treatments in {}", schema::counted(data.blocks.cells.size(), "block"))
          : "groups",
      rule, options.control ? " with the control first" : ""));
}

}  // namespace exactrank::io
