// A large task has all threads of all processes. Small ones run side by side in waves, each on one
// process, which costs no messages but their answers.
#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "engine/exact/shared/share_answers.hpp"
#include "engine/planning/planner.hpp"
#include "engine/runtime/checkpoint.hpp"

namespace exactrank::engine {
namespace {

/// Puts answers back in order, and keeps them in the checkpoint.
class Outlet {
 public:
  Outlet(Checkpoint* checkpoint, const Deliver& deliver)
      : checkpoint_(checkpoint), deliver_(&deliver) {}

  /// Delivers what the checkpoint has of a task, and returns whether that is all of it.
  bool replay(const Task& task) {
    bool complete = checkpoint_ != nullptr;
    for (std::size_t job = task.first; checkpoint_ != nullptr && job < task.first + task.count;
         ++job) {
      const std::string* saved = checkpoint_->recall(answer_name(job));
      if (saved != nullptr) release(job, Reader(*saved).answer());
      complete &= saved != nullptr;
    }
    return complete;
  }

  void accept(std::size_t job, const Algorithm& counter, Answer answer) {
    if (checkpoint_ != nullptr && job >= next_ && !waiting_.contains(job)) {
      std::string bytes;
      Writer(bytes).answer(answer);
      checkpoint_->remember(answer_name(job), std::move(bytes));
      checkpoint_->remember(counter_name(job), std::string(counter.name));
    }
    release(job, std::move(answer));
  }

 private:
  void release(std::size_t job, Answer answer) {
    if (job >= next_) waiting_.emplace(job, std::move(answer));
    for (; waiting_.contains(next_); ++next_)
      (*deliver_)(next_, std::move(waiting_.extract(next_).mapped()));
  }

  Checkpoint* checkpoint_;
  const Deliver* deliver_;
  std::size_t next_ = 0;
  std::map<std::size_t, Answer> waiting_;
};

void run_wave(Jobs jobs, const std::vector<const Task*>& wave, double operations,
              const Context& context, Outlet& outlet) {
  const Communicator& communicator = context.communicator;
  std::vector<const Task*> own;
  for (std::size_t i = communicator.rank(); i < wave.size(); i += communicator.size())
    own.push_back(wave[i]);
  IndexedAnswers answers(own.size());
  parallel_each(own.size(), [&](std::size_t i) {
    const Task& task = *own[i];
    task.algorithm->run(jobs.subspan(task.first, 1),
                        context.alone(communicator.size() * task.cost.operations() / operations),
                        [&](std::size_t /*index*/, Answer answer) {
                          answers[i] = {task.first, std::move(answer)};
                        });
  });
  share_answers(std::move(answers), communicator, [&](std::size_t job, Answer answer) {
    const Task& task = **std::ranges::lower_bound(wave, job, {}, &Task::first);
    outlet.accept(job, *task.algorithm, std::move(answer));
  });
}

}  // namespace

void solve(Jobs jobs, const Schedule& schedule, const Context& context, const Deliver& deliver) {
  const double operations = schedule.cost.operations();
  const double processes = context.communicator.size();
  // Every process must make the same waves, so these bounds do not depend on the machine.
  const auto small = [&](const Task& task) {
    return task.count == 1 && !task.resumes &&
           task.cost.operations() < std::min(1e10, operations / (8 * processes)) &&
           task.cost.bytes < 3e7;
  };
  Outlet outlet(context.checkpoint, deliver);
  std::vector<const Task*> wave;
  double wave_operations = 0;
  const auto finish_wave = [&] {
    if (wave.empty()) return;
    run_wave(jobs, std::exchange(wave, {}), operations, context, outlet);
    wave_operations = 0;
    if (context.checkpoint != nullptr) context.checkpoint->save_if_due();
  };

  for (const Task& task : schedule.tasks) {
    const double share = task.cost.operations() / operations;
    if (outlet.replay(task)) {
      context.advance(share);
    } else if (small(task)) {
      wave.push_back(&task);
      wave_operations += task.cost.operations();
      if (wave_operations > processes * 2e9 && static_cast<double>(wave.size()) >= 16 * processes)
        finish_wave();
    } else {
      finish_wave();
      task.algorithm->run(jobs.subspan(task.first, task.count),
                          context.part(share, task_name(task)),
                          [&](std::size_t index, Answer answer) {
                            outlet.accept(task.first + index, *task.algorithm, std::move(answer));
                          });
    }
  }
  finish_wave();
  if (context.checkpoint != nullptr) context.checkpoint->save();
}

}  // namespace exactrank::engine
