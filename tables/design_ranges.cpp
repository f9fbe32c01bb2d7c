// Listing the designs of a table.
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <span>
#include <string_view>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank {
namespace {

using engine::Counts;
using engine::text;
using kernels::SizeOrder;

constexpr double most_designs = 100'000;

void check_design_count(double count) {
  if (count > most_designs) {
    throw LimitExceeded(
        text("the table would have ", count > 1e60 ? "over 1e60" : text("about ", count),
             " designs, and the limit is 100000; ask for smaller ranges, or equal sizes"));
  }
}

double checked_length(std::string_view what, Range range) {
  if (range.first < 1 || range.last < range.first) {
    throw InvalidInput(text("the ", what, " must be at least 1, and a range must ascend, but got ",
                            range.first, range.last == range.first ? "" : text("..", range.last)));
  }
  return range.last - range.first + 1.0;
}

/// Neighbours of one class can trade sizes without changing the distribution.
Counts size_classes(SizeOrder order, int groups, int peak) {
  Counts classes(groups);
  for (int j = 0; j < groups; ++j) {
    if (order == SizeOrder::control_first) classes[j] = std::min(j, 1);
    if (order == SizeOrder::reversible) classes[j] = j;
    if (order == SizeOrder::umbrella && peak > 1 && peak < groups)
      classes[j] = std::clamp(j + 1 - peak, -1, 1);
  }
  return classes;
}

/// Calls `visit` with each run of equal classes, as a span of `sizes`.
void for_each_class(const Counts& classes, Counts& sizes,
                    const std::function<void(std::span<int>)>& visit) {
  for (std::size_t begin = 0, end = 0; begin < sizes.size(); begin = end) {
    while (end < sizes.size() && classes[end] == classes[begin]) ++end;
    visit(std::span(sizes).subspan(begin, end - begin));
  }
}

std::vector<Counts> all_sizes(SizeOrder order, int groups, const SizeRange& range) {
  const Counts classes = size_classes(order, groups, range.peak);
  const bool reversible = order == SizeOrder::reversible ||
                          (order == SizeOrder::umbrella && 2 * range.peak == groups + 1);
  Counts sizes(groups, 1);
  double log_count = reversible ? -std::log(2.0) : 0;
  for_each_class(classes, sizes, [&](std::span<int> members) {
    log_count +=
        engine::log_multinomial(std::array{static_cast<int>(members.size()), range.max_size - 1});
  });
  check_design_count(engine::capped_exp(log_count));

  std::vector<Counts> all;
  for (int j = 0; j >= 0;) {  // an odometer on which no size exceeds the one before it in its class
    Counts reversed(sizes.rbegin(), sizes.rend());
    for_each_class(classes, reversed,
                   [](std::span<int> members) { std::ranges::sort(members, std::greater()); });
    if (!reversible || sizes >= reversed) all.push_back(sizes);
    for (j = groups - 1; j >= 0; --j) {
      if (++sizes[j] <= (j > 0 && classes[j] == classes[j - 1] ? sizes[j - 1] : range.max_size))
        break;
      sizes[j] = 1;
    }
  }
  std::ranges::stable_sort(
      all, {}, [](const Counts& own) { return std::accumulate(own.begin(), own.end(), 0); });
  return all;
}

}  // namespace

std::vector<Design> one_way_designs(Statistic statistic, const SizeRange& range) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  const double lengths = checked_length("number of groups", range.groups);
  if (range.max_size < 1)
    throw InvalidInput(text("the largest size must be at least 1, but is ", range.max_size));
  inference::check_group_count(definition, range.groups.first);
  inference::check_group_count(definition, range.groups.last);
  check_design_count(lengths * range.max_size);

  std::vector<Design> designs;
  for (int groups = range.groups.first; groups <= range.groups.last; ++groups) {
    for (int size = 1; range.equal && size <= range.max_size; ++size) {
      designs.push_back({.kind = Design::OneWay{Counts(groups, size)}, .peak = range.peak});
    }
    if (range.equal) continue;
    for (Counts& sizes : all_sizes(definition.size_order, groups, range)) {
      designs.push_back({.kind = Design::OneWay{std::move(sizes)}, .peak = range.peak});
    }
    check_design_count(static_cast<double>(designs.size()));
  }
  const auto too_small = [&definition](const Design& design) {
    kernels::CheckedDesign untied;
    untied.layout.blocks.push_back({design.sizes()});
    return definition.needs != nullptr && !definition.needs(untied).empty();
  };
  if (!std::ranges::all_of(designs, too_small)) std::erase_if(designs, too_small);
  return designs;
}

std::vector<Design> two_way_designs(Range treatments, Range blocks, Range replicates) {
  check_design_count(checked_length("treatments", treatments) * checked_length("blocks", blocks) *
                     checked_length("replicates", replicates));
  std::vector<Design> designs;
  for (int k = 0; k <= treatments.last - treatments.first; ++k) {
    for (int c = 0; c <= replicates.last - replicates.first; ++c) {
      for (int n = 0; n <= blocks.last - blocks.first; ++n) {
        designs.push_back(
            Design::two_way(treatments.first + k, blocks.first + n, replicates.first + c));
      }
    }
  }
  return designs;
}

}  // namespace exactrank
