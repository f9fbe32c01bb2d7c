#include "engine/planning/saved_work.hpp"

#include <sstream>
#include <string_view>

#include "engine/planning/planner.hpp"

namespace exactrank::engine {

namespace {

/// Format 2 may hold this name for the sweep of counts.
constexpr Algorithm subset_sums{"subset-sums", count_sweep_cost, sweep_counts};

const Algorithm* stored_algorithm(std::string_view name) {
  return name == subset_sums.name ? &subset_sums : find_algorithm(name);
}

}  // namespace

std::string answer_name(std::size_t job) { return "answer " + std::to_string(job); }

std::string counter_name(std::size_t job) { return "counter " + std::to_string(job); }

std::string task_name(const Task& task) {
  return std::string(task.algorithm->name) + " " + std::to_string(task.first) + "+" +
         std::to_string(task.count);
}

// The checkpoint may yet prove to be another job's, so nothing in it is taken to fit these.
SavedWork::SavedWork(const Checkpoint& checkpoint, Jobs jobs) {
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    if (checkpoint.recall(answer_name(job)) == nullptr) continue;
    answered.resize(job + 1);
    answered[job] = true;
    const std::string* counter = checkpoint.recall(counter_name(job));
    counted_by.resize(job + 1);
    counted_by[job] = counter == nullptr ? nullptr : stored_algorithm(*counter);
  }
  std::istringstream words(checkpoint.saved_sweep());
  std::string name;
  std::size_t first = 0;
  char plus = 0;
  std::size_t count = 0;
  if (!(words >> name >> first >> plus >> count) || count == 0 || first + count > jobs.size())
    return;
  const Algorithm* algorithm = stored_algorithm(name);
  if (algorithm == nullptr) return;
  if (const auto cost = algorithm->cost(jobs.subspan(first, count)))
    under_way = {first, count, algorithm, *cost, true};
}

}  // namespace exactrank::engine
