// Mann and Whitney's test of one group, from its rank sum and the runs of the ranking.
#pragma once

#include <cstddef>
#include <optional>

#include "engine/numerical/rank_mixture/mixture.hpp"
#include "exactrank/scan.hpp"
#include "laws/law.hpp"

namespace exactrank::analysis {

class MarkerTails {
 public:
  MarkerTails(Alternative alternative, const ScanOptions& options, std::size_t samples);

  struct Ranking {
    const engine::Counts* lengths;
    double squares = 0;  ///< This is the sum of the squares of the doubled, centred midranks.
    std::optional<engine::mixture::RankedRuns> runs{};
  };
  [[nodiscard]] Ranking ranking_of(const engine::Counts& lengths) const;

  /// Fills in a row that has its sizes. `sum` is of the group's doubled midranks.
  void add(Scan& scan, std::size_t row, const Ranking& ranking, double sum) const;

 private:
  /// `excess` is twice the distance of U above its mean.
  [[nodiscard]] Tail tail_of(const Ranking& ranking, int size, int others, double excess,
                             Alternative side) const;

  Alternative alternative_;
  bool doubled_;
  Options options_;
  laws::LawPointer normal_ = laws::normal_law(0, 1, false);
  std::optional<engine::mixture::LogFactorials> factorials_;  ///< The large-sample p needs none.
};

}  // namespace exactrank::analysis
