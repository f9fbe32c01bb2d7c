// The tails of one design at many observed values, within a scan's budgets. The method for a value
// follows from the design and that value alone, whatever other values come with it.
#pragma once

#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "inference/calculation.hpp"

namespace exactrank::analysis {

/// What all of a scan's designs share.
struct ScanSetting {
  const kernels::Definition& definition;
  const Options& options;  ///< They state the memory limit, and have no progress or processes.
  Method method;
  std::size_t samples;
  /// Even with half of its values tied, an outcome is far beyond a count. Finding that out for each
  /// one would take longer than its p does.
  bool counts_need_ties = false;
  std::mutex large_work{};  ///< The one count that may take most of the memory holds this.
};

class ManyTails {
 public:
  struct Found {
    std::optional<Tail>
        tail{};  ///< If this is empty without an error, the large-sample law serves.
    std::string error{};
  };

  /// The question of the query is ignored. `common` says that its design is that of every outcome
  /// that has no ties and no missing values.
  ManyTails(ScanSetting& setting, inference::Query query, bool common);

  /// The thresholds are distinct.
  [[nodiscard]] std::vector<Found> find(std::span<const Value> thresholds) const;

  /// Whether further thresholds cost next to nothing.
  [[nodiscard]] bool shared() const { return shared_.has_value(); }
  /// Throws `LimitExceeded` or `InvalidInput` if the method that was asked for refuses.
  [[nodiscard]] Plan outline(const Value& threshold) const;

 private:
  [[nodiscard]] inference::Problem problem_for(engine::Question question) const;
  [[nodiscard]] inference::Calculation plan_for(std::span<const Value> thresholds) const;
  void find_together(std::span<const Value> thresholds, std::span<Found> found) const;

  ScanSetting* setting_;
  inference::Query query_;
  std::optional<Method> shared_;  ///< This method serves all thresholds at once.
};

}  // namespace exactrank::analysis
