// What every exact algorithm offers to the one place that chooses among them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "engine/model/job.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// One job, or several of one statistic that a single sweep may pass through.
using Jobs = std::span<const Job>;

/// Takes the answer to the job with this index, on the calling thread.
using Deliver = std::function<void(std::size_t, Answer)>;

struct Algorithm {
  std::string_view name;
  /// Empty if the algorithm cannot do these jobs in one go. Quick even for absurd sizes.
  std::optional<Cost> (*cost)(Jobs);
  void (*run)(Jobs, const Context&, const Deliver&);
  /// Where it applies and fits, no other is quicker, so theirs need not be estimated.
  bool unbeaten = false;
  /// If it can trade time for memory: the cost of what `run` does under a limit of so many bytes.
  Cost (*cost_within)(Jobs, double bytes) = nullptr;
};

// Each algorithm has its own folder, which holds its cost too.
std::optional<Cost> block_sweep_cost(Jobs jobs);
void sweep_blocks(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> count_sweep_cost(Jobs jobs);
void sweep_counts(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> enumerate_cost(Jobs jobs);
void enumerate(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> run_sums_cost(Jobs jobs);
void sum_over_runs(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> halves_cost(Jobs jobs);
void meet_in_the_middle(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> permanents_cost(Jobs jobs);
void evaluate_permanents(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> interpolation_cost(Jobs jobs);
Cost interpolation_cost_within(Jobs jobs, double bytes);
void interpolate(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> network_cost(Jobs jobs);
void sweep_network(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> paths_cost(Jobs jobs);
void count_paths(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> product_cost(Jobs jobs);
void multiply_out(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> rank_sum_sweep_cost(Jobs jobs);
void sweep_rank_sums(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> sparse_sweep_cost(Jobs jobs);
void sweep_sparsely(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> split_up_cost(Jobs jobs);
void split_up(Jobs jobs, const Context& context, const Deliver& deliver);
std::optional<Cost> tail_sweep_cost(Jobs jobs);
void sweep_tails(Jobs jobs, const Context& context, const Deliver& deliver);

/// One sweep over blocks passes through a series of jobs. This gives the layout of the longest.
const Layout& most_blocks(Jobs jobs);

/// Whether every job's blocks are the first of those.
bool share_first_blocks(Jobs jobs);

/// Delivers `answer(job)` for each job that has this many blocks.
void deliver_at_block(Jobs jobs, std::int64_t blocks, const Deliver& deliver,
                      const std::function<Answer(const Job&)>& answer);

/// Adds the cost of every job's tally. They run one after another, so their bytes do not add up.
void add_tallies(Cost& cost, Jobs jobs, const std::function<Cost(const Job&)>& cost_of);

}  // namespace exactrank::engine
