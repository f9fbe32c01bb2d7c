#include "analysis/effects/placements.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace exactrank::analysis {
namespace {

/// Adds to each run's placement `weight` times the other cell's values above it, less those below.
void add_placements(std::span<const Column::Run> own, std::span<const Column::Run> other,
                    double weight, std::vector<double>& placements) {
  auto next = other.begin();
  std::int64_t lead = size_of(other);
  for (std::size_t i = 0; i < own.size(); ++i) {
    while (next != other.end() && next->value < own[i].value) lead -= 2 * next++->count;
    const std::int64_t tied = next != other.end() && next->value == own[i].value ? next->count : 0;
    placements[i] += weight * static_cast<double>(lead - tied);
  }
}

/// The same, with each of the other cell's values counted by how far above it lies.
void add_distances(std::span<const Column::Run> own, std::span<const Column::Run> other,
                   double weight, std::vector<double>& placements) {
  const double origin = own.front().value;
  double sum = 0;
  for (const Column::Run& run : other) sum += (run.value - origin) * static_cast<double>(run.count);
  const auto size = static_cast<double>(size_of(other));
  for (std::size_t i = 0; i < own.size(); ++i)
    placements[i] += weight * (sum - size * (own[i].value - origin));
}

}  // namespace

OrderSum order_sum(std::span<const Column* const> columns, const engine::Form& form,
                   bool by_values) {
  OrderSum found;
  std::vector<double> group_variances(columns.size());
  double squared_variances = 0;  // Each is divided by its degrees of freedom.
  std::vector<double> placements;
  for (std::size_t b = 0; b < columns.front()->ends.size(); ++b) {
    double block_size = 0;
    for (const Column* column : columns)
      block_size += static_cast<double>(size_of(column->block(b)));
    for (std::size_t u = 0; u < columns.size(); ++u) {
      const std::span<const Column::Run> own = columns[u]->block(b);
      const auto size = static_cast<double>(size_of(own));
      if (size == 0 || size == block_size) continue;
      placements.assign(own.size(), 0);
      for (std::size_t v = 0; v < columns.size(); ++v) {
        if (form(u, v) != 0)
          (by_values ? add_distances : add_placements)(own, columns[v]->block(b), form(u, v),
                                                       placements);
      }
      double sum = 0;
      for (std::size_t i = 0; i < own.size(); ++i)
        sum += placements[i] * static_cast<double>(own[i].count);
      double squares = 0;
      for (std::size_t i = 0; i < own.size(); ++i)
        squares += (placements[i] - sum / size) * (placements[i] - sum / size) *
                   static_cast<double>(own[i].count);
      found.sum += sum / 2 / (block_size + 1);
      found.has_variances = found.has_variances && size > 1;
      if (size == 1) continue;
      const double part = squares * size / (size - 1) / ((block_size + 1) * (block_size + 1));
      group_variances[u] += part;
      found.variance += part;
      squared_variances += part * part / (size - 1);
    }
  }
  found.df = found.variance * found.variance / squared_variances;
  found.all_groups_vary = std::ranges::min(group_variances) > 0;
  return found;
}

OrderSum order_sum(const Column& a, const Column& b, bool by_values) {
  return order_sum(std::array{&a, &b}, engine::Form::of_order(2), by_values);
}

}  // namespace exactrank::analysis
