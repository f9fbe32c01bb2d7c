// Which kernels have a generating function that is a product, and of what.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "engine/exact/count_sweep/form_sweep.hpp"
#include "engine/model/two_samples.hpp"
#include "engine/numerical/route.hpp"

namespace exactrank::engine {
namespace {

bool is_signed_sum(const Layout& layout) {
  const auto is_pair = [](const Block& block) { return block.size() <= 2 && block.sizes[0] == 1; };
  return layout.groups() == 2 && layout.weighted() && std::ranges::all_of(layout.blocks, is_pair);
}

/// Whether two groups' scores lie on a lattice like that of ranks, or on a short one.
bool has_coarse_scores(const Kernel& kernel) {
  constexpr double short_lattice =
      2e4;  // A transform over so many steps takes a tenth of a second.
  const Layout& layout = kernel.layout();
  if (layout.fine()) return false;
  const auto like_ranks = [](const Block& block) {
    if (block.listed.size() < 2) return true;
    const std::int64_t steps = (block.listed.back().score - block.listed.front().score) *
                               block.weight / score_spacing(block);
    return steps <= std::int64_t{4} * block.size() * std::ranges::max(block.ties());
  };
  return std::ranges::all_of(layout.blocks, like_ranks) ||
         std::sqrt(static_cast<double>(layout.squared_scores())) / 2 <=
             short_lattice * static_cast<double>(common_spacing(layout));
}

}  // namespace

// One block of single observations is a block design too, with one factor.
std::optional<ProductForm> product_form_of(const Kernel& kernel) {
  using enum ProductForm;
  const std::optional<SquaredSum>& sum = kernel.traits().squared_sum;
  if (sum && sum->of_weighted_ranks) return strata;
  if (sum && !has_coarse_scores(kernel)) return {};
  const std::optional<Form> form = single_form(kernel);
  if (!form) return {};
  if (!factors_of(kernel).empty()) return q_binomials;
  if (!kernel.layout().one_way()) return is_signed_sum(kernel.layout()) ? signs : blocks;
  const BlockForm merged(*form, kernel.layout().blocks.front());
  if (merged.block.sizes.size() == 2) return two_samples;
  return merged.by_rank && std::ranges::max(merged.block.sizes) == 1 ? std::optional(blocks)
                                                                     : std::nullopt;
}

}  // namespace exactrank::engine
