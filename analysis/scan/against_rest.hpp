// A scan for markers: one scan of two groups for each group, against all the others.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "exactrank/scan.hpp"

namespace exactrank::analysis {

class AgainstRest {
 public:
  /// The outcomes and the options must outlive it.
  AgainstRest(Statistic statistic, const Outcomes& outcomes, const ScanOptions& options);

  [[nodiscard]] Scan scan(Statistic statistic) const;
  [[nodiscard]] Plan plan(Statistic statistic) const;

 private:
  [[nodiscard]] Outcomes outcomes_for(std::size_t group) const;
  [[nodiscard]] ScanOptions options_for(std::size_t group) const;

  const Outcomes* outcomes_;
  const ScanOptions* options_;
  std::vector<std::string> labels_;
};

}  // namespace exactrank::analysis
