// The one place that picks an algorithm, and that refuses work beyond the limits.
#pragma once

#include <string>
#include <vector>

#include "engine/planning/saved_work.hpp"

namespace exactrank::engine {

inline constexpr double base_seconds = 0.02;  ///< to start the program and its threads
inline constexpr double base_bytes = 9.5e6;   ///< the program, its threads and its small tables

struct Schedule {
  std::vector<Task> tasks;
  Cost cost{};  ///< the sum of the operations, and the most bytes that one process needs
  /// Why the work cannot be done within the limits; empty if it can.
  std::string obstacle{};

  /// For each job, once there is no obstacle. Null where a checkpoint does not say.
  std::vector<const Algorithm*> counters{};

  [[nodiscard]] std::string algorithm_names() const;
};

/// The cheapest way to do the jobs within the memory limit, by the options' algorithm if they
/// name one. Saved work goes on with the algorithm that it was saved with.
Schedule choose(Jobs jobs, Resources& resources, const SavedWork& saved = {});

/// The same, but no job has the algorithm that it has in `first`.
Schedule choose_another(Jobs jobs, Resources& resources, const Schedule& first,
                        const SavedWork& saved);

/// Why work of this cost must be refused; empty if it need not be.
std::string obstacle_to(const Cost& cost, Resources& resources);

/// The estimated time on the call's threads and processes.
double seconds_for(const Cost& cost, const Resources& resources);

}  // namespace exactrank::engine
