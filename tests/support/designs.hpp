// Seeded random designs, and comparing what is computed for them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "engine/model/kernel.hpp"
#include "exactrank/exactrank.hpp"
#include "kernels/definition.hpp"

namespace exactrank::testing {

/// Those that have a null distribution to count, but for the tests of categories that take designs
/// of their own.
std::vector<StatisticInfo> counted_statistics();

/// The tests of categories and of whole distributions need data of their own, and have tests for
/// it.
inline bool is_of_ranks_or_scores(const StatisticInfo& info) {
  return info.family != Family::categories && info.family != Family::distributions;
}

/// Whether the statistic's values come a row at a time: in blocks, in pairs or from units.
inline bool in_rows(const StatisticInfo& info) {
  return info.needs(Role::block) || info.needs(Role::covariate);
}

class RandomDesigns {
 public:
  explicit RandomDesigns(std::uint64_t seed) : random_(seed) {}

  /// A valid design for the statistic with at most this many allocations.
  Design next(const StatisticInfo& info, bool tied, double most_allocations);

  /// One-way, with a group of up to `largest` beside small ones, and a few long runs if `tied`.
  Design lopsided(const StatisticInfo& info, bool tied, int largest);

  /// Cells may be empty.
  Design strata(int groups, int count, int largest_cell, bool tied, bool one_sided);

  /// Adds the values, or the marks of censoring, if the statistic takes them.
  Design with_runs(const StatisticInfo& info, Design design);

  int between(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }

 private:
  Design propose(const StatisticInfo& info, bool tied);
  Design in_blocks(const kernels::Definition& definition, int groups, bool tied);
  std::vector<int> runs(int size);

  std::mt19937_64 random_;
};

/// Returns the runs of one of several kinds of ties, from none to a few long runs.
std::vector<int> runs_of_kind(int kind, int size, RandomDesigns& random);

/// Returns the runs of equal values in one block, or in one of two variables.
Design::Runs ties_of(const Design& design, std::size_t block = 0);

std::shared_ptr<const engine::Kernel> kernel_for(Statistic statistic, const Design& design);

std::string describe_design(const StatisticInfo& info, const Design& design);

/// A rational with the value's tail, unless that is minus infinity.
Rational just_reaching(const Value& value);

/// Each value with its count.
using Histogram = std::vector<std::pair<Value, BigInt>>;
Histogram histogram_of(const Distribution& distribution);

/// A table as text, to compare whole.
std::string table_text(Statistic statistic, const TableRequest& request,
                       const Options& options = {});

/// A small job for each way that an algorithm counts.
struct Workload {
  Statistic statistic;
  TableRequest request;
  std::string algorithm;
  /// If this is set, the job is the first design's tail at this value, and not a table.
  std::optional<Rational> threshold{};

  /// Runs the job, and returns its counts as text.
  [[nodiscard]] std::string run(const Options& options) const;
  [[nodiscard]] Plan plan(const Options& options) const;
};
std::vector<Workload> workloads();

}  // namespace exactrank::testing
