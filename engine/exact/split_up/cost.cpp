#include <algorithm>
#include <array>
#include <optional>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/split_up/halves.hpp"

namespace exactrank::engine {
namespace {

constexpr double probes_per_alpha = 7;
constexpr int most_split_values = 1'000'000;  // beyond that, even listing the steps takes long

struct HalfSize {
  double cells = 0;
  double digits = 1;
};

/// Adds the cost of the half's sweep, from a sample of its steps and rows, and returns its last
/// size.
HalfSize add_half(Cost& cost, const Half& half) {
  constexpr double adding_a_word = 0.15;
  constexpr double writing_a_word = 0.5;
  constexpr Price step_set_up{1e4, 100};  // It grows with the rows' digits.
  constexpr int samples = 32;
  HalfSize size;
  const std::size_t steps = half.dealt_after.size() - 1;
  const std::size_t stride = steps / (4 * samples) + 1;
  for (std::size_t step = (steps - 1) % stride + 1; step <= steps; step += stride) {
    const int dealt = half.dealt_after[step];
    const int before = half.dealt_after[step - 1];
    const int last = half.last_row(dealt);
    const int row_stride = last / samples + 1;
    size = {0, estimated_digits(log_multinomial(std::array{last, dealt - last}), half_digit_bits)};
    double terms = 0;
    for (int row = last; row >= 0; row -= row_stride) {
      const double cells =
          static_cast<double>(half.row_length(dealt, row)) * std::min(row_stride, row + 1);
      size.cells += cells;
      terms += cells * (std::min(row, dealt - before) + 1);
    }
    cost.parallel += static_cast<double>(stride) * size.digits *
                     (adding_a_word * terms + writing_a_word * size.cells);
    cost.serial += static_cast<double>(stride) * step_set_up(last * size.digits);
  }
  return size;
}

}  // namespace

std::optional<Cost> split_up_cost(Jobs jobs) {
  constexpr Price joining_a_row{2000, 30};  // It grows with the rows.
  constexpr double probes_for_neighbours = 3;
  constexpr double cache_bytes = 2e8;  // Beyond this, every row comes from memory.
  constexpr double from_memory = 1.5;
  const auto& [kernel, question] = jobs.front();
  if (jobs.size() > 1 || question.whole || kernel->layout().observations() > most_split_values)
    return {};
  const std::optional<TwoSampleForm> form = two_sample_form(*kernel);
  if (!form) return {};
  Cost cost;
  const HalfSize lower = add_half(cost, {form->samples, false});
  const HalfSize upper = add_half(cost, {form->samples, true});
  // A join's sums hold 2^30 products of digits.
  if (upper.digits > RowSum::most_digits ||
      static_cast<double>(form->samples.range()) * upper.digits > 0x1p29)
    return {};

  const double sides =
      form->samples.symmetric() ? 1 : static_cast<double>(FormOrder(*kernel).signs().size());
  const double probes = probes_per_alpha * static_cast<double>(question.alphas.size()) +
                        (question.margin ? probes_for_neighbours : 1) *
                            static_cast<double>(question.thresholds.size());
  const double rows = form->samples.chosen();
  cost.parallel +=
      probes * sides *
      (std::min(lower.cells, upper.cells) * lower.digits * upper.digits * join_operations +
       rows * joining_a_row(rows));
  const double lower_bytes = 8 * lower.cells * lower.digits;
  const double upper_bytes = 8 * upper.cells * upper.digits;
  cost.bytes = lower_bytes + upper_bytes + std::max(lower_bytes, upper_bytes);
  if (cost.bytes > cache_bytes) cost.parallel *= from_memory;
  cost.parallel += cost.bytes * page_fault_operations;
  return cost;
}

}  // namespace exactrank::engine
