#include "engine/planning/planner.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine {
namespace {

constexpr double seconds_in_day = 86'400;
constexpr double replay_operations = 1e3;  // nominal, to read saved answers
/// Estimating the costs that are left would take longer than work as small as this.
constexpr double trivial_operations = 2e6;

int processes_of(const Resources& resources) {
  return Communicator(resources.options().cluster).size();
}

/// A process also holds copies of its neighbours' nodes, whose share falls as a perimeter does.
double bytes_per_process(const Cost& cost, const Resources& resources) {
  const double processes = processes_of(resources);
  const double share = std::min(1.0, 1 / processes + 0.2 / std::sqrt(processes));
  return cost.bytes * (cost.spreads ? share : 1);
}

std::string duration_in_words(double seconds) {
  constexpr double year = 365.25 * seconds_in_day;
  if (seconds > 1e12 * year) return "more than 1e12 years";
  if (seconds > 2 * year) return text("about ", std::round(seconds / year), " years");
  if (seconds > 2 * seconds_in_day)
    return text("about ", std::round(seconds / seconds_in_day), " days");
  if (seconds > 7200) return text("about ", std::round(seconds / 3600), " hours");
  return text("about ", std::ceil(seconds), " s");
}

/// How many jobs from `first` on are of one family: one sweep can serve only such.
std::size_t family_size(Jobs jobs, std::size_t first) {
  const Layout& layout = jobs[first].kernel->layout();
  std::size_t end = first + 1;
  for (bool blocks = !layout.one_way(); end < jobs.size(); ++end) {
    const Layout& next = jobs[end].kernel->layout();
    blocks |= !next.one_way();
    if (next.groups() != layout.groups() || layout.tied() || next.tied()) break;
    if (blocks && next.blocks.front().sizes != layout.blocks.front().sizes) break;
  }
  return end - first;
}

class Chooser {
 public:
  /// `forced` may be null. `barred` is empty, or has for each job an algorithm that it may not
  /// have.
  Chooser(Jobs jobs, Resources& resources, const Algorithm* forced,
          std::span<const Algorithm* const> barred)
      : jobs_(jobs), resources_(&resources), forced_(forced), barred_(barred) {}

  Schedule choose(const SavedWork& saved) && {
    std::optional<Task> resumed = saved.under_way;
    if (resumed && !allows(*resumed->algorithm, resumed->first, resumed->count)) resumed.reset();
    if (resumed) fit(*resumed);
    const auto resumed_before = [&](std::size_t end) {
      return resumed && end == resumed->first + resumed->count;
    };

    for (std::size_t end = jobs_.size(); end > 0; end = schedule_.tasks.back().first) {
      const bool answered = saved.has_answer(end - 1);
      std::size_t begin = end - 1;
      while (begin > 0 && saved.has_answer(begin - 1) == answered && !resumed_before(begin))
        --begin;
      const Task replay{begin, end - begin, nullptr, {.serial = replay_operations}};
      const bool within_limits = resumed_before(end) ? append(resumed)
                                 : answered          ? append(replay)
                                                     : append_jobs(begin, end);
      if (!within_limits) return std::move(schedule_);
    }
    std::ranges::reverse(schedule_.tasks);
    for (const Task& task : schedule_.tasks) {
      for (std::size_t job = task.first; job < task.first + task.count; ++job)
        schedule_.counters.push_back(saved.has_answer(job) ? saved.counted_by[job]
                                                           : task.algorithm);
    }
    return std::move(schedule_);
  }

 private:
  [[nodiscard]] double memory_limit() const {
    return static_cast<double>(resources_->memory().limit());
  }

  [[nodiscard]] bool allows(const Algorithm& algorithm, std::size_t first,
                            std::size_t count) const {
    const auto same = [&algorithm](const Algorithm* other) { return other->run == algorithm.run; };
    return (forced_ == nullptr || same(forced_)) &&
           (barred_.empty() || std::ranges::none_of(barred_.subspan(first, count), same));
  }

  /// Makes its cost that of one process, under the memory limit.
  void fit(Task& task) const {
    if (task.cost.bytes > memory_limit() && task.algorithm->cost_within != nullptr)
      task.cost =
          task.algorithm->cost_within(jobs_.subspan(task.first, task.count), memory_limit());
    task.cost.bytes = bytes_per_process(task.cost, *resources_);
  }

  /// The quickest of those within the limits; the quickest of all if none is.
  [[nodiscard]] std::optional<Task> cheapest(std::size_t first, std::size_t count) const {
    const auto rank = [this](const Task& task) {
      return std::pair(
          task.cost.bytes > memory_limit() || seconds_for(task.cost, *resources_) > seconds_in_day,
          task.cost.operations());
    };
    std::optional<Task> best;
    for (const Algorithm& algorithm : all_algorithms()) {
      if (!allows(algorithm, first, count)) continue;
      if (best &&
          rank(*best) < std::pair(false, best->algorithm->unbeaten ? HUGE_VAL : trivial_operations))
        break;
      const std::optional<Cost> cost = algorithm.cost(jobs_.subspan(first, count));
      if (!cost) continue;
      Task task{first, count, &algorithm, *cost};
      fit(task);
      if (!best || rank(task) < rank(*best)) best = task;
    }
    return best;
  }

  /// A family's sweep, unless a sample of its jobs shows that they are cheaper one by one, or that
  /// only then do they fit the memory.
  [[nodiscard]] std::optional<Task> shared_sweep(std::size_t first, std::size_t count) const {
    const auto shared = count > 1 ? cheapest(first, count) : std::nullopt;
    if (!shared) return {};
    if (shared->cost.bytes > memory_limit()) {
      const auto last = cheapest(first + count - 1, 1);
      if (last && last->cost.bytes <= memory_limit()) return {};
    }
    const std::size_t stride = count / 8 + 1;
    double separately = 0;
    for (std::size_t i = count - 1; i < count; i -= stride) {
      const auto own = cheapest(first + i, 1);
      // Costs climb steeply, so the last job stands for itself alone.
      const auto stands_for = static_cast<double>(i + 1 == count ? 1 : stride);
      separately += own ? own->cost.operations() * stands_for : HUGE_VAL;
      if (separately >= shared->cost.operations()) return shared;
    }
    return {};
  }

  /// False once the schedule is known to be beyond the limits.
  bool append(const std::optional<Task>& task) {
    if (!task && forced_ != nullptr) {
      throw InvalidInput(text("the algorithm ", forced_->name,
                              " does not apply to this statistic, design and question, or is not "
                              "built for their size"));
    }
    if (!task) {
      schedule_.obstacle = text("is beyond the size that any ", barred_.empty() ? "" : "other ",
                                "exact algorithm here is built for");
      return false;
    }
    schedule_.tasks.push_back(*task);
    schedule_.cost.then(task->cost);
    schedule_.obstacle = obstacle_to(schedule_.cost, *resources_);
    return schedule_.obstacle.empty();
  }

  /// Appends the jobs from `begin` to `end`. That is done backwards, since tables end with their
  /// largest designs: hopeless work is found out at once.
  bool append_jobs(std::size_t begin, std::size_t end) {
    std::vector<std::pair<std::size_t, std::size_t>> families;
    for (std::size_t first = begin; first < end; first += families.back().second) {
      families.emplace_back(first, family_size(jobs_.first(end), first));
    }
    for (; !families.empty(); families.pop_back()) {
      const auto [first, count] = families.back();
      if (const auto shared = shared_sweep(first, count)) {
        if (!append(shared)) return false;
        continue;
      }
      for (std::size_t i = first + count; i-- > first;) {
        resources_->advance(0);
        if (!append(cheapest(i, 1))) return false;
      }
    }
    return true;
  }

  Jobs jobs_;
  Resources* resources_;
  const Algorithm* forced_;
  std::span<const Algorithm* const> barred_;
  Schedule schedule_;
};

}  // namespace

std::string Schedule::algorithm_names() const {
  std::vector<std::string_view> names;
  for (const Algorithm& algorithm : all_algorithms()) {
    const auto runs_it = [&](const Task& task) {
      return task.algorithm != nullptr && task.algorithm->run == algorithm.run;
    };
    if (std::ranges::any_of(tasks, runs_it)) names.push_back(algorithm.name);
  }
  return names.empty() ? "checkpoint" : joined(names);
}

double seconds_for(const Cost& cost, const Resources& resources) {
  return base_seconds + cost.seconds(resources.threads() * processes_of(resources));
}

std::string obstacle_to(const Cost& cost, Resources& resources) {
  const auto limit = static_cast<double>(resources.memory().limit());
  const double seconds = seconds_for(cost, resources);
  if (cost.bytes <= limit && seconds <= seconds_in_day) return {};
  return text("would take ", duration_in_words(seconds), " and ",
              bytes_in_words(cost.bytes + base_bytes), " of memory, and the limits are a day and ",
              bytes_in_words(limit));
}

Schedule choose(Jobs jobs, Resources& resources, const SavedWork& saved) {
  return Chooser(jobs, resources, algorithm_named(resources.options().algorithm), {}).choose(saved);
}

Schedule choose_another(Jobs jobs, Resources& resources, const Schedule& first,
                        const SavedWork& saved) {
  return Chooser(jobs, resources, nullptr, first.counters).choose(saved);
}

}  // namespace exactrank::engine
