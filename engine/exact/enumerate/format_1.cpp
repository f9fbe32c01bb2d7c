// Checkpoint format 1 did not record the enumerator's cut; that followed from the cost model of
// release 1.0. These are its formulas, which must stay as they are when the costs change.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "engine/exact/enumerate/walker.hpp"

namespace exactrank::engine {
namespace {

double format_1_log_multisets(double items, double kinds) {
  return log_factorial(items + kinds - 1) - log_factorial(items) - log_factorial(kinds - 1);
}

double format_1_log_tables(const Block& block) {
  const auto k = static_cast<double>(std::ssize(block.sizes) - std::ranges::count(block.sizes, 0));
  if (k < 2) return 0;
  if (block.untied()) return log_multinomial(block.sizes);
  const double n = block.size();
  double squares = 0;
  for (const double t : block.ties()) squares += t * t;
  const double a = (n * n - n + (n * n - squares) / k) / (squares - n);
  double count = -format_1_log_multisets(n, k * a);
  for (const int size : block.sizes) count += format_1_log_multisets(size, a);
  for (const int t : block.ties()) count += t == 1 ? std::log(k) : format_1_log_multisets(t, k);
  return std::clamp(count, 0.0, log_multinomial(block.sizes));
}

double format_1_splits(int total, const Counts& limits) {
  const auto k = static_cast<double>(std::ssize(limits) - std::ranges::count(limits, 0));
  if (k < 2) return 1;
  double room = 0;
  double log_box = 0;
  double variance = 0;
  for (const double limit : limits) {
    room += limit;
    log_box += std::log1p(limit);
    variance += limit * (limit + 2) / 12;
  }
  const double most = log_box - std::max(std::log1p(std::ranges::max(limits)),
                                         std::log(2 * std::numbers::pi * variance) / 2);
  const double unlimited = format_1_log_multisets(std::clamp<double>(room - total, 0, total), k);
  return std::exp(std::min({unlimited, most, 150.0}));
}

}  // namespace

TreeCut format_1_cut(const Kernel& kernel) {
  const Layout& layout = kernel.layout();
  double log_leaves = -kernel.log_symmetry();
  for (const Block& block : layout.blocks) log_leaves += block.repeat * format_1_log_tables(block);
  const double leaves = std::exp(std::clamp(log_leaves, 0.0, 150.0));

  const std::vector<Run> runs = runs_of(layout);
  std::size_t depth = runs.size();
  for (double endings = 1; depth > 0; --depth) {
    endings *= format_1_splits(runs[depth - 1].length, layout.blocks[runs[depth - 1].block].sizes);
    if (endings > std::min(2e5, std::pow(leaves, 0.6)) && depth < runs.size()) break;
  }
  const double steps = std::floor(std::clamp(leaves / 2e8, 1.0, 1000.0));
  const double wanted = std::min(leaves / 2e4, 256 * steps);
  return {static_cast<std::size_t>(steps), depth, static_cast<std::size_t>(std::ceil(wanted)),
          static_cast<std::size_t>(8 * wanted)};
}

}  // namespace exactrank::engine
