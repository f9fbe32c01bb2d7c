// Statistics that depend on an allocation through a single number.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "engine/model/kernel.hpp"

namespace exactrank::engine {

/// The one form that determines the kernel's summary, if there is one.
/// The rank sums of two groups are −D and D, so they have one too.
std::optional<Form> single_form(const Kernel& kernel);

/// The q-binomials, each with m ≤ n, whose product generates that form; none if it has no such.
std::vector<QBinomial> factors_of(const Kernel& kernel);

/// The key of the summary in which that form has this value.
void key_of_form(const Kernel& kernel, Coordinate form, Coordinate* key);

/// A form on a block, after merging the groups that it cannot tell apart. It leaves out the block's
/// weight.
struct BlockForm {
  BlockForm(const Form& whole_form, const Block& whole_block);

  /// The steps in which the ranks are dealt.
  [[nodiscard]] Counts step_lengths() const {
    return by_rank ? Counts(block.size(), 1) : block.run_lengths();
  }

  Form form{0};
  Block block;
  bool by_rank;     ///< linear in the rank sums, so tied values can be dealt one by one
  Coordinate step;  ///< between the values that the form takes

 private:
  void merge_groups(const Form& whole_form, const Counts& sizes);
};

/// The statistic rises with one of F, −F and |F|, where F is its form. That is its index.
class FormOrder {
 public:
  explicit FormOrder(const Kernel& kernel);
  /// For any F within `reach` of 0, whose values this gives.
  FormOrder(Coordinate reach, std::function<Value(Coordinate)> value_at);

  /// The signs s for which s·F ≥ index, when the index is above `lowest`.
  [[nodiscard]] const std::vector<int>& signs() const { return signs_; }
  [[nodiscard]] Coordinate lowest() const { return signs_.size() == 2 ? 0 : -reach_; }
  [[nodiscard]] Coordinate highest() const { return reach_; }

  [[nodiscard]] Value value(Coordinate index) const { return value_at_(signs_.front() * index); }
  /// The least index whose value is at least x; `highest() + 1` if there is none.
  [[nodiscard]] Coordinate least_reaching(const Value& x) const;

 private:
  Coordinate reach_;
  std::function<Value(Coordinate)> value_at_;
  std::vector<int> signs_{1};
};

}  // namespace exactrank::engine
