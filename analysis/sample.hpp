// Observations made ready for analysis: rounded, without missing values, and ranked.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "exactrank/test.hpp"
#include "kernels/definition.hpp"

namespace exactrank::analysis {

struct Observation {
  double value;
  int group;
  int count = 1;  ///< It stands for this many observations.
  bool censored = false;
  std::uint32_t row = 0;  ///< This is its row in the study.

  /// A time that is censored at t outlives an event at t.
  [[nodiscard]] std::pair<double, bool> order() const { return {value, censored}; }
};

/// A block's cell sizes, and the lengths of its runs of equal values if any are longer than 1.
struct Margins {
  engine::Counts sizes;
  engine::Counts ties{};
};

/// Calls `visit(members, length)` for each run of equal values in a block, lowest first.
template <class Visit>
void for_each_run(std::span<const Observation> block, const Visit& visit) {
  while (!block.empty()) {
    std::size_t members = 0;
    int length = 0;
    while (members < block.size() && block[members].order() == block.front().order())
      length += block[members++].count;
    visit(block.first(members), length);
    block = block.subspan(members);
  }
}

/// Data without blocks are a single block, and data without groups a single group.
class Sample {
 public:
  /// Takes the outcome's values for the rows of a study that has been checked, and rounds them to
  /// so many significant digits. A row whose covariate is missing is left out too.
  Sample(const Study& study, std::span<const double> outcome, std::optional<int> digits = {});
  explicit Sample(const Study& study) : Sample(study, study.outcome) {}

  /// This is null unless the study has a covariate.
  [[nodiscard]] const Sample* covariate() const { return covariate_.get(); }
  [[nodiscard]] bool two_way() const { return two_way_; }
  [[nodiscard]] std::size_t groups() const { return labels_.size(); }
  [[nodiscard]] const std::vector<std::string>& labels() const { return labels_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  [[nodiscard]] std::size_t blocks() const { return block_starts_.size() - 1; }
  /// In ascending order.
  [[nodiscard]] std::span<const Observation> block(std::size_t b) const {
    return std::span(observations_)
        .subspan(block_starts_[b], block_starts_[b + 1] - block_starts_[b]);
  }
  [[nodiscard]] const std::string& block_label(std::size_t b) const { return block_labels_[b]; }
  [[nodiscard]] Margins margins(std::size_t b) const;
  [[nodiscard]] kernels::ValueRuns runs(std::size_t b) const;

  /// Each group's values in ascending order, each as often as it was observed.
  [[nodiscard]] Groups sorted_groups() const;
  [[nodiscard]] std::vector<GroupSummary> summaries() const;
  /// With rank 1 for the highest value of each block.
  [[nodiscard]] std::vector<double> mean_ranks_from_top() const;
  /// Whether every allocation gives the same data.
  [[nodiscard]] bool all_tied() const;
  /// Throws `InvalidInput` if a value is infinite.
  void require_finite(std::string_view purpose) const;

  void negate();
  /// Subtracts between the decimals as they are written, so that equal results are tied.
  void subtract_from_first(const Rational& shift);
  /// Leaves out the blocks that have a single observation, with a note.
  void drop_lone_observations();
  /// Gives each block of a single treatment a second, whose value is 0.
  void pair_with_zero();

  /// Returns the sample with each observation's value replaced, given its block.
  [[nodiscard]] Sample with_values(
      const std::function<double(std::size_t, const Observation&)>& value_of) const;
  /// Each value becomes its midrank over one more than the size of its block.
  [[nodiscard]] Sample in_ranks() const;

  /// Some blocks, in this order.
  [[nodiscard]] Sample of_blocks(std::span<const std::size_t> chosen) const;
  /// Returns two treatments, in the blocks that hold both. There may be none.
  [[nodiscard]] Sample of_pair(int first, int second) const;

 private:
  /// With no blocks yet.
  explicit Sample(std::vector<std::string> labels)
      : two_way_(true), labels_(std::move(labels)), dropped_(labels_.size()) {}
  void close_block(std::string label);

  void take_rows(const Study& study, std::span<const double> values, std::span<const double> others,
                 std::optional<int> digits);
  void note_losses();
  void note_near_ties();

  bool two_way_;
  std::shared_ptr<const Sample> covariate_;
  std::vector<std::string> labels_;

  std::vector<std::size_t> dropped_;
  std::vector<Observation> observations_;
  std::vector<std::size_t> block_starts_{0};
  std::vector<std::string> block_labels_;
  std::vector<std::string> notes_;
};

/// At most the first few, and how many more.
std::string some_of(const std::vector<std::string>& items);

double round_to_digits(double value, int digits);

}  // namespace exactrank::analysis
