// The ways into a statistic's far tail, each with a law that leads there.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "engine/simulation/tempering/modes.hpp"
#include "engine/simulation/tilting/tilted_law.hpp"

namespace exactrank::engine {

struct Approach {
  /// Tilts the law so that its lead is about this.
  void aim_at(double lead);

  std::unique_ptr<TiltedLaw> law;
  std::vector<Leads::Lead> terms;  ///< The lead is their sum.
  /// No allocation in this approach's share reaches x unless its lead is at least this.
  std::function<double(const Value& x)> least_lead;
  double copies = 1;  ///< It stands for so many, which are alike by symmetry.
  double slope = 0;
  double log_mean = 0;
};

class Approaches {
 public:
  /// There are none unless the statistic is a maximum over pairs, or counts a trend's inversions.
  Approaches(const Kernel& kernel, const Places& places, InstructionSet set);

  /// Writes the leads of these allocations, and the approach's shares of them.
  void judge(std::size_t approach, std::span<const Reals> summary, Reals& leads,
             Reals& shares) const;
  /// Returns the operations of one draw.
  [[nodiscard]] double operations() const { return operations_; }

  std::vector<Approach> all;

 private:
  void add_trend(const Kernel& kernel, const Places& places);
  void add_pair(const Kernel& kernel, const Places& places, std::size_t mode);

  std::unique_ptr<Modes> pairs_;
  double operations_;
};

}  // namespace exactrank::engine
