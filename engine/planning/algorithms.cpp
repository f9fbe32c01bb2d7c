#include "engine/planning/algorithms.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "engine/exact/block_sweep/block_sweep.hpp"
#include "engine/exact/count_sweep/count_sweep.hpp"
#include "engine/exact/enumerate/enumerate.hpp"
#include "engine/exact/interpolation/interpolation.hpp"
#include "engine/exact/network/network.hpp"
#include "engine/exact/product/product.hpp"
#include "engine/exact/rank_sum_sweep/rank_sum_sweep.hpp"
#include "engine/exact/sparse_sweep/sparse_sweep.hpp"
#include "engine/exact/split_up/split_up.hpp"
#include "engine/exact/subset_sums/subset_sums.hpp"
#include "engine/exact/tail_sweep/tail_sweep.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine {
namespace {

// Those whose costs are quickest to estimate come first.
constexpr std::array algorithm_list{
    Algorithm{"product", product_cost, multiply_out, true},
    Algorithm{"subset-sums", subset_sums_cost, count_subset_sums, true},
    Algorithm{"rank-sum-sweep", rank_sum_sweep_cost, sweep_rank_sums},
    Algorithm{"block-sweep", block_sweep_cost, sweep_blocks},
    Algorithm{"interpolation", interpolation_cost, interpolate, false, interpolation_cost_within},
    Algorithm{"count-sweep", count_sweep_cost, sweep_counts},
    Algorithm{"split-up", split_up_cost, split_up},
    Algorithm{"enumerate", enumerate_cost, enumerate},
    Algorithm{"tail-sweep", tail_sweep_cost, sweep_tails},
    Algorithm{"sparse-sweep", sparse_sweep_cost, sweep_sparsely},
    Algorithm{"network", network_cost, sweep_network},
};

}  // namespace

std::span<const Algorithm> all_algorithms() { return algorithm_list; }

const Algorithm* find_algorithm(std::string_view name) {
  const auto* found = std::ranges::find(algorithm_list, name, &Algorithm::name);
  return found == algorithm_list.end() ? nullptr : found;
}

const Algorithm* algorithm_named(std::string_view name) {
  if (const Algorithm* found = find_algorithm(name); found != nullptr || name == "auto")
    return found;
  throw InvalidInput(
      text("unknown algorithm '", name, "'; the choices are auto, ", joined(algorithms())));
}

}  // namespace exactrank::engine

namespace exactrank {

std::vector<std::string_view> algorithms() {
  std::vector<std::string_view> names;
  for (const engine::Algorithm& algorithm : engine::all_algorithms())
    names.push_back(algorithm.name);
  return names;
}

}  // namespace exactrank
