// The threads, memory, progress and cancellation of one call.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>

#include "engine/runtime/communicator.hpp"
#include "engine/runtime/memory.hpp"
#include "engine/runtime/threads.hpp"
#include "engine/runtime/vectorised.hpp"
#include "exactrank/options.hpp"

namespace exactrank::engine {

class Checkpoint;

/// A brief call has met work that is not brief.
struct NotBrief {};

/// What all parts of a call share.
class Resources {
 public:
  explicit Resources(const Options& options);

  /// Runs `work` on the calling thread; parallel loops inside it use `threads()` threads.
  /// Work of under half a millisecond is not worth starting them.
  void execute(const std::function<void()>& work, double operations = HUGE_VAL) const {
    run_on_threads(operations < 5e5 ? 1 : threads_, work);
  }

  [[nodiscard]] const Options& options() const { return *options_; }
  [[nodiscard]] int threads() const { return threads_; }
  MemoryBudget& memory() { return memory_; }

  /// Adds to the fraction done; throws `Cancelled` if asked to.
  void advance(double fraction);

  /// Counts work that is done or about to be, in the operations of `Cost`; throws `Overrun` beyond
  /// the limit. What is counted does not depend on the threads, so neither does that outcome.
  void spend(double operations) {
    if ((spent_ += static_cast<std::uint64_t>(std::min(operations, 1e18))) > work_limit_)
      throw Overrun();
  }
  [[nodiscard]] double spent() const { return static_cast<double>(spent_); }
  [[nodiscard]] double work_left() const { return static_cast<double>(work_limit_) - spent(); }
  /// From now on.
  void limit_work(double operations) {
    work_limit_ = spent_ + static_cast<std::uint64_t>(std::min(operations, 1e19));
  }

  InstructionSet instruction_set = instruction_sets().back();
  bool brief = false;

 private:
  const Options* options_;
  int threads_;
  MemoryBudget memory_;
  std::atomic<double> done_ = 0;
  std::atomic<std::uint64_t> spent_ = 0;
  std::uint64_t work_limit_ = -1;
  std::mutex reporting_;
  std::chrono::steady_clock::time_point next_report_;
};

/// A handle for one piece of a call's work.
struct Context {
  Resources* resources;
  Communicator communicator{};
  Checkpoint* checkpoint = nullptr;
  std::string name{};  ///< of this piece, in checkpoints
  double share = 1;    ///< of the whole call

  /// Records that this fraction of the piece is done; throws `Cancelled` if asked to.
  void advance(double fraction) const { resources->advance(fraction * share); }
  void spend(double operations) const { resources->spend(operations); }
  void check() const { resources->advance(0); }
  [[nodiscard]] MemoryBudget& memory() const { return resources->memory(); }

  [[nodiscard]] Context part(double fraction, const std::string& label = {}) const {
    return {resources, communicator, checkpoint, name + label, share * fraction};
  }
  /// A part that this process does by itself, and does not save.
  [[nodiscard]] Context alone(double fraction) const {
    return {resources, Communicator(), nullptr, {}, share * fraction};
  }
};

}  // namespace exactrank::engine
