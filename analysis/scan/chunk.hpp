// Some of a scan's outcomes, sorted by design, so that each null distribution is found once.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "analysis/scan/cohort.hpp"
#include "analysis/scan/many_tails.hpp"

namespace exactrank::analysis {

class Chunk {
 public:
  /// Reads these outcomes, and fills in all of their results that needs no null distribution. If
  /// `scan` is null, they are only sorted.
  Chunk(const Cohort& cohort, std::vector<std::size_t> outcomes, Scan* scan,
        const engine::Context& context);

  /// Fills in the tails and the errors.
  void find_tails(ScanSetting& setting, const engine::Context& context);

  /// The work for `count` outcomes like these. Throws if every one of them is refused.
  [[nodiscard]] Plan outline(ScanSetting& setting, std::size_t count, std::size_t chunks) const;

  [[nodiscard]] std::size_t with_lost_blocks() const;

 private:
  struct Entry {
    std::string design{};             ///< as bytes; empty if the outcome needs no tail
    std::vector<Value> thresholds{};  ///< for each side
    std::vector<Side> sides{};
    std::string error{};
    bool common = false;
    bool lost_blocks = false;
  };
  /// The places of the entries that have one design.
  using Alike = std::vector<std::size_t>;

  void read(std::size_t place);
  void read_by_normal_theory(std::size_t outcome);
  void find_tails(const Alike& alike, ScanSetting& setting);

  const Cohort* cohort_;
  std::vector<std::size_t> outcomes_;
  Scan* scan_;
  std::vector<Entry> entries_;
  std::vector<Alike> by_design_;
};

}  // namespace exactrank::analysis
