// Which thresholds a simulated allocation reaches. Close calls are settled exactly.
#pragma once

#include <algorithm>
#include <map>
#include <span>
#include <vector>

#include "engine/simulation/lanes/lane_statistic.hpp"

namespace exactrank::engine {

/// Distinct, and ascending.
struct Thresholds {
  Thresholds(const Kernel& kernel, std::vector<Value> values);

  [[nodiscard]] std::size_t size() const { return exact.size(); }
  [[nodiscard]] std::size_t index_of(const Value& x) const;

  std::vector<Value> exact;
  std::vector<double> near;  ///< on the kernel's scale
};

/// One thread's comparisons.
class Judge {
 public:
  Judge(const Kernel& kernel, const Thresholds& thresholds)
      : kernel_(&kernel), thresholds_(&thresholds), gap_(2 * kernel.tolerance()) {}

  /// How many of the thresholds the allocation in this lane reaches.
  std::size_t reached(LaneStatistic& statistic, std::size_t lane) {
    const std::vector<double>& near = thresholds_->near;
    const double value = statistic.values()[lane];
    if (near.empty() || value + gap_ < near.front()) return 0;
    const auto open = std::ranges::lower_bound(near, value - gap_);
    if (open == near.end() || *open > value + gap_) return open - near.begin();
    return settle(statistic.key(lane));
  }

 private:
  std::size_t settle(std::span<const Coordinate> key);

  const Kernel* kernel_;
  const Thresholds* thresholds_;
  double gap_;
  std::vector<Coordinate> key_;
  std::map<std::vector<Coordinate>, std::size_t> settled_;
};

/// Values that a pilot run has seen, with their keys.
class PilotValues {
 public:
  void add(LaneStatistic& statistic);

  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  /// The distinct values from `low` to `high`, and the nearest beyond each.
  [[nodiscard]] std::vector<Value> about(const Kernel& kernel, double low, double high) const;

 private:
  std::vector<double> values_;
  std::vector<Coordinate> keys_;
};

}  // namespace exactrank::engine
