// What every exact algorithm offers to the one place that chooses among them.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "engine/model/job.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// One job, or several of one statistic that a single sweep may pass through.
using Jobs = std::span<const Job>;

/// Takes the answer to the job with this index, on the calling thread.
using Deliver = std::function<void(std::size_t, Answer)>;

struct Algorithm {
  std::string_view name;
  /// Empty if the algorithm cannot do these jobs in one go. Quick even for absurd sizes.
  std::optional<Cost> (*cost)(Jobs);
  void (*run)(Jobs, const Context&, const Deliver&);
  /// Where it applies and fits, no other is quicker, so theirs need not be estimated.
  bool unbeaten = false;
  /// If it can trade time for memory: the cost of what `run` does under a limit of so many bytes.
  Cost (*cost_within)(Jobs, double bytes) = nullptr;
};

}  // namespace exactrank::engine
