// The list of exact algorithms, the choice among them, and carrying that choice out.
#pragma once

#include <span>
#include <string>
#include <string_view>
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

std::span<const Algorithm> all_algorithms();

/// Null if no algorithm has the name.
const Algorithm* find_algorithm(std::string_view name);

/// Null for "auto". Throws `InvalidInput` if no algorithm has the name.
const Algorithm* algorithm_named(std::string_view name);

/// Delivers each job's answer once, in the jobs' order. Call it inside `Resources::execute`.
void solve(Jobs jobs, const Schedule& schedule, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
