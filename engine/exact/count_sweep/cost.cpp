#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/count_sweep/form_sweep.hpp"
#include "engine/model/approximate_counts.hpp"
#include "engine/model/layout.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

/// Large weights narrow a digit to as few as 32 bits; this is ln 2^32, rounded down.
constexpr double log_narrowest_digit = 22;

}  // namespace

std::optional<Cost> one_word_cost(const Job& job) {
  constexpr double log_largest_word = 43.6;  // This is ln 2^63, rounded down.
  constexpr double most_operations = 1e6;    // Beyond it, threads and vector loops win.
  constexpr double additions_per_value = 20;
  constexpr double cell_bytes = 300;
  const Layout& layout = job.kernel->layout();
  const std::optional<Form> form =
      layout.log_total() > log_largest_word ? std::nullopt : single_form(*job.kernel);
  if (!form) return {};
  const auto spacing = static_cast<double>(std::max<Coordinate>(common_spacing(layout), 1));
  double length = 1;
  double additions = 0;
  for (const Block& block : layout.blocks) {
    const BlockForm merged(*form, block);
    if (merged.block.sizes.size() != 2 || std::abs(merged.form(0, 1)) != 1) return {};
    const double pairs = 1.0 * merged.block.sizes[0] * merged.block.sizes[1];
    const double own_length = 1 + 2 * pairs * block.weight * block.stretch() / spacing;
    additions += (pairs / 4 + block.size()) * own_length + additions_per_value * block.size();
    length += block.repeat * own_length;
    if (!layout.one_way())
      additions += block.repeat * length * (2 + 2 * pairs * std::ceil(block.stretch()));
  }
  if (word_operations * additions > most_operations) return {};
  return Cost{.serial = word_operations * additions, .bytes = cell_bytes * length} +=
         tally_cost(job, length);
}

Cost form_sweep_cost(const BlockForm& problem) {
  constexpr double step_set_up = 5e4;
  constexpr double filled_share = 0.85;  // The rows of lopsided nodes are shorter.
  constexpr double long_weight_product = 1.2;
  constexpr double word_write = 0.6;
  constexpr double node_bytes = 200;
  constexpr std::size_t sampled_steps = 2000;
  const Counts& sizes = problem.block.sizes;
  const double all = problem.block.size();
  const double log_groups = std::log(sizes.size());
  const Counts lengths = problem.step_lengths();
  const int bits = estimated_digit_bits(std::ranges::max(lengths) * log_groups);
  const double range = 2.0 * static_cast<double>(problem.form.reach(sizes)) *
                       problem.block.stretch() / static_cast<double>(problem.step);
  const double log_total = log_multinomial(sizes);
  const std::size_t stride = lengths.size() / sampled_steps + 1;

  Cost cost{.serial = step_set_up * static_cast<double>(lengths.size())};
  double dealt = 0;
  double sources = 1;
  double words_before = 1;
  for (std::size_t step = 0; step < lengths.size(); ++step) {
    const int length = lengths[step];
    const double before = std::exchange(dealt, dealt + length);
    if (step % stride != 0) continue;
    const double nodes = split_count(static_cast<int>(dealt), sizes);
    const double digits = estimated_digits(std::min(log_total, dealt * log_groups), bits);
    const double words = filled_share * nodes * (1 + range * std::pow(dealt / all, 2)) * digits;
    const double edges =
        std::min(nodes, sources) * std::min(split_count(length, sizes), std::max(nodes, sources));
    const double row_words = (1 + range * std::pow(before / all, 2)) * digits;
    const bool wide = length * log_groups / std::log(2.0) > 63 - bits;
    const double per_word =
        wide ? long_weight_product * estimated_digits(length * log_groups, bits) : word_operations;
    cost.parallel += static_cast<double>(stride) *
                     (edges * (edge_operations + row_words * per_word) + word_write * words);
    cost.bytes = std::max(cost.bytes, 8 * (words + words_before) + node_bytes * nodes);
    sources = nodes;
    words_before = words;
  }
  cost.parallel += cost.bytes * page_fault_operations;
  return cost;
}

std::optional<Cost> count_sweep_cost(Jobs jobs) {
  constexpr Price block_set_up{2e4, 100};  // It grows with the block's range.
  constexpr double empty_word_write = 4;
  if (const auto cost = jobs.size() == 1 ? one_word_cost(jobs.front()) : std::nullopt) return cost;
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
        log_block / std::log(2.0) > 63 - bits ? estimated_digits(log_block, bits) : word_operations;
    for (int copy = 0; copy < block.repeat && !layout.one_way(); ++copy) {
      const double words =
          (length + copy * growth) * estimated_digits(log_sum + copy * log_block, bits);
      cost.parallel += words * (1 + range / 2 / static_cast<double>(problem.step) * per_word);
      cost.serial += block_set_up(range);
      cost.bytes = std::max(cost.bytes, 16 * words);
    }
    length += block.repeat * growth;
    log_sum += block.repeat * log_block;
  }
  if (layout.weighted()) {  // Heavy blocks leave most cells empty, but all are written.
    const double words = 2 * length * estimated_digits(log_sum, estimated_digit_bits(longest));
    cost.then({.parallel = empty_word_write * words, .bytes = 16 * words});
  }
  add_tallies(cost, jobs, [&](const Job& job) {
    return tally_cost(job, length * static_cast<double>(job.kernel->layout().block_count()) /
                               static_cast<double>(layout.block_count()));
  });
  return cost;
}

}  // namespace exactrank::engine
