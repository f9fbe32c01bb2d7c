// Far tails from independent draws, for the statistics whose tilted laws can be drawn exactly.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "engine/model/precision.hpp"
#include "engine/runtime/context.hpp"
#include "engine/simulation/thresholds.hpp"

namespace exactrank::engine {

struct UnionAnswer {
  std::map<Value, WeightedTail, std::less<>> tails;
  double operations = 0;
};

/// Leaves out a threshold if `other_operations` says that another sampler would take less for a
/// tail of e to that number. The result depends on the seed, and not on the threads.
UnionAnswer sample_union(const Kernel& kernel, std::vector<Value> thresholds,
                         const Precision& precision,
                         const std::function<double(double log_p)>& other_operations,
                         std::uint64_t seed, const Context& context);

}  // namespace exactrank::engine
