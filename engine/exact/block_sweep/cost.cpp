#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/shared/rank_sums/grids.hpp"
#include "engine/exact/shared/rows/row_sum.hpp"
#include "engine/model/approximate_counts.hpp"

namespace exactrank::engine {
namespace {

/// Kinds of block. With more, two groups are the count sweep's, and three outgrow any memory.
constexpr std::size_t most_weighted_blocks = 1000;

}  // namespace

std::optional<Cost> block_sweep_cost(Jobs jobs) {
  constexpr Price listing_a_move{600, 100};  // It grows with the replicated values.
  constexpr double bundled_share = 0.6;      // Moves along one row share their set-up.
  constexpr double move_set_up = 3;
  constexpr double cached_word = 0.2;
  constexpr double streamed_word = 0.7;
  constexpr double cache_bytes = 32e6;
  constexpr double border_copy = 3;  // It is for each group.
  constexpr double step_set_up = 2e4;
  constexpr Price listing_a_row{30, 1};     // It grows with the sets of groups.
  constexpr double many_group_share = 0.7;  // With over six groups, the sizes above run high.
  constexpr double move_bytes = 300;
  const Layout& layout = most_blocks(jobs);
  const Counts& sizes = layout.blocks.front().sizes;
  const Counts complete(sizes.size(), sizes.front());
  const auto is_complete = [&](const Block& block) { return block.sizes == complete; };
  if (layout.one_way() || !has_plain_rank_sums(*jobs.front().kernel) || !share_first_blocks(jobs) ||
      !std::ranges::all_of(layout.blocks, is_complete)) {
    return {};
  }
  const double log_block = log_multinomial(sizes);
  const int bits = estimated_digit_bits(log_block);
  const double block_size = layout.blocks.front().size();
  if (4 * layout.largest_sum() > largest_grid_sum ||
      (layout.weighted() && layout.blocks.size() > most_weighted_blocks) ||
      estimated_digits(layout.log_total(), bits) > RowSum::most_digits) {
    return {};
  }

  const auto groups = static_cast<double>(sizes.size());
  const bool wide = log_block / std::log(2.0) > 63 - bits;
  Cost cost;
  Layout so_far;
  double blocks = 0;
  double weights = 0;
  double mirror = 0.5;
  for (const Block& block : layout.blocks) {
    so_far.blocks.push_back(block);
    if (!block.symmetric()) mirror = 1;
    const double unit = dilation_of(so_far) / (blocks + block.repeat);
    const double moves =
        capped_exp(std::min(log_table_count(sizes, block.run_lengths()),
                            log_rank_sum_vectors(sizes, dilation_of({{{sizes, block.listed}}}))));
    const double bundles =
        std::max(1.0, moves / std::max(2.0, bundled_share * sizes[0] * sizes[0] * groups));
    cost.serial += moves * listing_a_move(block_size * (sizes[0] - 1));
    for (int copy = 0; copy < block.repeat; ++copy) {
      blocks += 1;
      weights += block.weight;
      const double cells = mirror * node_cells(sizes, unit * blocks, false);
      const double length = row_length(sizes, unit * blocks);
      const double rows = cells / length;
      const double digits = estimated_digits(blocks * log_block, bits);
      const double border =
          std::min(groups * (groups - 1), std::pow(1 + 0.5 * groups * block.weight / weights, 2));
      // Rows that tied blocks spread over a large grid come from memory for each move.
      const bool streamed = layout.tied() && 8 * cells * digits > cache_bytes;
      const double per_word = wide       ? estimated_digits(log_block, bits)
                              : streamed ? streamed_word
                                         : cached_word;
      cost.parallel +=
          rows * (bundles * 2 * groups + moves * (move_set_up + length * digits * per_word)) +
          cells * (border * digits + (border - 1) * border_copy * groups);
      cost.serial += step_set_up + rows / mirror * (1 + border) * listing_a_row(std::exp2(groups));
      cost.bytes = std::max(
          cost.bytes, (1 + border) * (cells * digits * 8 + rows / mirror * row_bytes(groups)) *
                              (groups > 6 ? many_group_share : 1) +
                          moves * move_bytes);
    }
  }
  const double unit = dilation_of(layout) / blocks;
  add_tallies(cost, jobs, [&](const Job& job) {
    const auto own_blocks = static_cast<double>(job.kernel->layout().block_count());
    return grid_tally_cost(job, node_cells(sizes, unit * own_blocks, false), mirror < 1);
  });
  return cost;
}

}  // namespace exactrank::engine
