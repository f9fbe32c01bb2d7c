// The distribution of a single form within one block, with or without ties.
#pragma once

#include <optional>
#include <vector>

#include "engine/exact/shared/polynomial.hpp"
#include "engine/exact/shared/rows/row_sum.hpp"
#include "engine/model/single_form.hpp"
#include "engine/model/splits.hpp"
#include "engine/runtime/sweep.hpp"

namespace exactrank::engine {

/// Beyond this even the nodes cannot be listed.
inline constexpr std::size_t most_swept_groups = 64;

/// The cost of adding one word of a row.
inline constexpr double word_operations = 0.3;
/// The cost of finding a source row, its shift and its weight.
inline constexpr double edge_operations = 300;

/// Empty unless the job is small, has two samples in each block, and has counts that fit one word.
std::optional<Cost> one_word_cost(const Job& job);
Answer count_in_one_word(const Job& job, const Context& context);

Cost form_sweep_cost(const BlockForm& problem);

/// A node is a vector of counts dealt; it holds one row, the counts by the form's value so far.
class FormSweep final : public Sweep {
 public:
  FormSweep(const BlockForm& problem, const Context& context);

  /// After `run`. The counts sum to the multinomial of the merged sizes.
  [[nodiscard]] Polynomial result() const;

 private:
  struct Node {
    Counts counts;
    Coordinate lowest = 0;
    Coordinate length = 1;
    std::size_t offset = 0;
  };

  [[nodiscard]] std::vector<double> step_costs() const override;
  void advance(std::size_t step, const Context& context) override;
  void save(Writer& out) const override;
  void load(SavedState& saved) override;

  /// Finds the next nodes, with the range of values of each.
  [[nodiscard]] std::vector<Node> next_nodes(std::size_t step) const;
  /// Calls `visit(source, dealt, lowest)`: that source's row lands with its first value on
  /// `lowest`.
  template <class Visit>
  void for_each_source(std::size_t step, const Counts& counts, const Visit& visit) const;
  [[nodiscard]] BigInt weight_sum(int length) const;

  const BlockForm* problem_;
  Counts lengths_;
  Counts dealt_before_;
  std::vector<Coordinate> scores_;
  int bits_;
  std::vector<Node> nodes_;
  CountArray counts_;
  CountArray next_counts_;
};

}  // namespace exactrank::engine
