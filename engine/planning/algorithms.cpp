// The list of exact algorithms.
#include <algorithm>
#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine {
namespace {

// Those whose costs are quickest to estimate come first.
constexpr std::array algorithm_list{
    Algorithm{"product", product_cost, multiply_out, true},
    Algorithm{"paths", paths_cost, count_paths},
    Algorithm{"count-sweep", count_sweep_cost, sweep_counts},
    Algorithm{"rank-sum-sweep", rank_sum_sweep_cost, sweep_rank_sums},
    Algorithm{"block-sweep", block_sweep_cost, sweep_blocks},
    Algorithm{"interpolation", interpolation_cost, interpolate, false, interpolation_cost_within},
    Algorithm{"split-up", split_up_cost, split_up},
    Algorithm{"few-runs", run_sums_cost, sum_over_runs},
    Algorithm{"halves", halves_cost, meet_in_the_middle},
    Algorithm{"permanents", permanents_cost, evaluate_permanents},
    Algorithm{"enumerate", enumerate_cost, enumerate},
    Algorithm{"tail-sweep", tail_sweep_cost, sweep_tails},
    Algorithm{"sparse-sweep", sparse_sweep_cost, sweep_sparsely},
    Algorithm{"network", network_cost, sweep_network},
};

}  // namespace

std::span<const Algorithm> all_algorithms() { return algorithm_list; }

const Algorithm* find_algorithm(std::string_view name) {
  const auto found = std::ranges::find(algorithm_list, name, &Algorithm::name);
  return found == algorithm_list.end() ? nullptr : &*found;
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
