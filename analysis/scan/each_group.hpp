// A scan for markers: each group against all the others, or against a control.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "exactrank/scan.hpp"

namespace exactrank::analysis {

class EachGroup {
 public:
  /// The outcomes and the options must outlive it.
  EachGroup(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options);

  [[nodiscard]] Scan scan() const;
  [[nodiscard]] Plan plan() const;

 private:
  /// Whether each outcome is ranked once for all its groups.
  [[nodiscard]] bool ranks_once() const;
  /// Otherwise, there is a scan of two groups for each.
  void scan_in_turn(Scan& whole) const;
  [[nodiscard]] Outcomes outcomes_for(std::size_t group) const;
  [[nodiscard]] ScanOptions options_for(std::size_t group) const;

  Statistic statistic_;
  const Outcomes* outcomes_;
  const ScanOptions* options_;
  std::vector<std::string> labels_;
  std::size_t first_;  ///< This is the first group that is singled out.
};

}  // namespace exactrank::analysis
