// Saved progress: the results finished so far, and the state of the sweep under way.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "engine/runtime/bytes.hpp"
#include "engine/runtime/communicator.hpp"

namespace exactrank::engine {

/// A sweep as it was saved.
struct SavedState {
  std::uint64_t format;
  std::size_t steps;  ///< that were done
  Reader in;
};

/// Each process has its own file, and all make the same calls.
class Checkpoint {
 public:
  /// Loads what `directory` holds, if anything. Nothing is saved before `begin`.
  Checkpoint(const std::filesystem::path& directory, double seconds, Communicator communicator);

  /// `job` is any text that tells this job from all others. Throws `InvalidInput` if what was
  /// loaded is another's.
  void begin(const std::string& job);

  void remember(const std::string& name, std::string result) { results_[name] = std::move(result); }
  /// Null if there is no such result.
  [[nodiscard]] const std::string* recall(const std::string& name) const;

  /// The results whose names start with `prefix`, by the rest of their names.
  [[nodiscard]] std::map<std::string, std::string> recall_all(const std::string& prefix) const;

  /// The name of the sweep that was under way; empty if none was.
  [[nodiscard]] const std::string& saved_sweep() const { return sweep_; }
  /// Its state, if it has this name.
  std::optional<SavedState> resume(const std::string& sweep);

  using StateWriter = std::function<void(Writer&)>;
  void save(const std::string& sweep = {}, const StateWriter& write_state = {});
  void save_if_due(const std::string& sweep = {}, const StateWriter& write_state = {});

 private:
  using Clock = std::chrono::steady_clock;

  void load(const std::filesystem::path& path);

  Communicator communicator_;
  std::filesystem::path path_;
  std::filesystem::path next_path_;
  std::uint64_t identity_ = 0;
  std::chrono::duration<double> interval_;
  Clock::time_point last_save_ = Clock::now();

  std::uint64_t generation_ = 0;
  std::map<std::string, std::string> results_;
  std::string sweep_;
  std::optional<SavedState> state_;
};

}  // namespace exactrank::engine
