// How a schedule's answers and sweeps are named in a checkpoint, and what one holds of them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/runtime/checkpoint.hpp"

namespace exactrank::engine {

/// Consecutive jobs that one run of one algorithm answers.
struct Task {
  std::size_t first;
  std::size_t count;
  const Algorithm* algorithm;  ///< null if the checkpoint has the answers
  Cost cost{};
  bool resumes = false;  ///< the checkpoint has its state
};

std::string answer_name(std::size_t job);
/// The name of the algorithm that found an answer is saved under this.
std::string counter_name(std::size_t job);
/// The names of a task's sweeps start with this, which includes its algorithm.
std::string task_name(const Task& task);

struct SavedWork {
  SavedWork() = default;
  SavedWork(const Checkpoint& checkpoint, Jobs jobs);

  [[nodiscard]] bool any() const { return under_way || !answered.empty(); }
  [[nodiscard]] bool has_answer(std::size_t job) const {
    return job < answered.size() && answered[job];
  }

  std::vector<bool> answered{};
  /// For each job that is answered; null where an early release did not record it.
  std::vector<const Algorithm*> counted_by{};
  std::optional<Task> under_way{};
};

}  // namespace exactrank::engine
