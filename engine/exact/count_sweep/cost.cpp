// The sizes follow from the geometry. Each weight is the time in nanoseconds of the step beside it,
// which `bench/cost_model.py` checks and rescales.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/exact/count_sweep/count_sweep.hpp"
#include "engine/exact/count_sweep/form_sweep.hpp"
#include "engine/exact/shared/job_series.hpp"
#include "engine/model/approximate_counts.hpp"
#include "engine/tally/cost.hpp"

namespace exactrank::engine {
namespace {

/// Large weights narrow a digit to as few as 32 bits; this is ln 2^32, rounded down.
constexpr double log_narrowest_digit = 22;

}  // namespace

Cost form_sweep_cost(const BlockForm& problem) {
  const Counts& sizes = problem.block.sizes;
  const double all = problem.block.size();
  const double log_groups = std::log(sizes.size());
  const Counts lengths = problem.step_lengths();
  const int bits = estimated_digit_bits(std::ranges::max(lengths) * log_groups);
  const double range = 2.0 * static_cast<double>(problem.form.reach(sizes)) *
                       problem.block.stretch() / static_cast<double>(problem.step);
  const double log_total = log_multinomial(sizes);
  const std::size_t stride = lengths.size() / 2000 + 1;

  Cost cost{.serial = 5e4 * static_cast<double>(lengths.size())};
  double dealt = 0;
  double sources = 1;
  double words_before = 1;
  for (std::size_t step = 0; step < lengths.size(); ++step) {
    const int length = lengths[step];
    const double before = std::exchange(dealt, dealt + length);
    if (step % stride != 0) continue;
    const double nodes = split_count(static_cast<int>(dealt), sizes);
    const double digits = estimated_digits(std::min(log_total, dealt * log_groups), bits);
    const double words = 0.85 * nodes * (1 + range * std::pow(dealt / all, 2)) * digits;
    const double edges =
        std::min(nodes, sources) * std::min(split_count(length, sizes), std::max(nodes, sources));
    const double row_words = (1 + range * std::pow(before / all, 2)) * digits;
    const bool wide = length * log_groups / std::log(2.0) > 63 - bits;
    const double per_word = wide ? 1.2 * estimated_digits(length * log_groups, bits) : 0.3;
    cost.parallel += static_cast<double>(stride) *
                     (edges * (edge_operations + row_words * per_word) + 0.6 * words);
    cost.bytes = std::max(cost.bytes, 8 * (words + words_before) + 200 * nodes);
    sources = nodes;
    words_before = words;
  }
  cost.parallel += cost.bytes * page_fault_operations;
  return cost;
}

std::optional<Cost> count_sweep_cost(Jobs jobs) {
  const std::optional<Form> form = single_form(*jobs.front().kernel);
  const Layout& layout = most_blocks(jobs);
  if (!form || !share_first_blocks(jobs) || layout.groups() > most_swept_groups ||
      layout.log_total() > log_narrowest_digit * RowSum::most_digits) {
    return {};
  }
  Coordinate spacing = 0;
  for (const Block& block : layout.blocks)
    spacing = std::gcd(spacing, BlockForm(*form, block).step * block.weight);
  Cost cost;
  double length = 1;
  double log_sum = 0;
  double longest = 0;
  const Block* swept = nullptr;
  for (const Block& block : layout.blocks) {
    const BlockForm problem(*form, block);
    if (swept == nullptr || !differ_only_in_weight(*swept, block))
      cost.then(form_sweep_cost(problem));
    swept = &block;

    const double range = 2.0 * static_cast<double>(form->reach(block.sizes)) * block.stretch();
    const double growth =
        range * block.weight / static_cast<double>(spacing) / (layout.one_way() ? 1 : 2);
    const double log_block = log_multinomial(problem.block.sizes);
    longest = std::max(longest, log_block);
    const int bits = estimated_digit_bits(longest);
    const double per_word =
        log_block / std::log(2.0) > 63 - bits ? estimated_digits(log_block, bits) : 0.3;
    for (int copy = 0; copy < block.repeat && !layout.one_way(); ++copy) {
      const double words =
          (length + copy * growth) * estimated_digits(log_sum + copy * log_block, bits);
      cost.parallel += words * (1 + range / 2 / static_cast<double>(problem.step) * per_word);
      cost.serial += 2e4 + 100 * range;
      cost.bytes = std::max(cost.bytes, 16 * words);
    }
    length += block.repeat * growth;
    log_sum += block.repeat * log_block;
  }
  if (layout.weighted()) {  // a few heavy blocks leave most cells empty, but all are written
    const double words = 2 * length * estimated_digits(log_sum, estimated_digit_bits(longest));
    cost.then({.parallel = 4 * words, .bytes = 16 * words});
  }
  add_tallies(cost, jobs, [&](const Job& job) {
    return tally_cost(job, length * static_cast<double>(job.kernel->layout().block_count()) /
                               static_cast<double>(layout.block_count()));
  });
  return cost;
}

}  // namespace exactrank::engine
