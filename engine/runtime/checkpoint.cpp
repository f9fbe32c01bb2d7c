// A save has two phases, so that processes that are killed in mid-save still agree on one
// generation: every process writes its ".next" file, and only when all have does any put it in
// place.
#include "engine/runtime/checkpoint.hpp"

#include <system_error>
#include <utility>

#include "engine/arithmetic/text.hpp"
#include "engine/runtime/checkpoint_file.hpp"
#include "exactrank/errors.hpp"
#include "platform/files.hpp"

namespace exactrank::engine {

Checkpoint::Checkpoint(const std::filesystem::path& directory, double seconds,
                       Communicator communicator)
    : communicator_(communicator),
      path_(directory / ("process-" + std::to_string(communicator.rank()) + ".checkpoint")),
      next_path_(std::filesystem::path(path_).concat(".next")),
      interval_(seconds) {
  if (std::filesystem::exists(path_)) load(path_);
  const std::uint64_t newest = communicator_.maximum(generation_);
  if (generation_ < newest && std::filesystem::exists(next_path_)) {
    platform::rename_durably(next_path_, path_);
    load(path_);
  }
  if (generation_ != newest) {
    throw InvalidInput(text("the checkpoint ", path_, " is missing or older than its fellows"));
  }
}

void Checkpoint::begin(const std::string& job) {
  const std::uint64_t identity = checksum_of(job + std::to_string(communicator_.size()));
  if (generation_ > 0) {
    if (identity == identity_) return;
    refuse_checkpoint(path_, "belongs to another job (other arguments or number of processes)");
  }
  std::error_code fault;
  std::filesystem::create_directories(path_.parent_path(), fault);
  if (fault) {
    throw InvalidInput(
        text("cannot make the checkpoint directory ", path_.parent_path(), ": ", fault.message()));
  }
  identity_ = identity;
  save();  // an unwritable directory is found now, not an hour on
}

void Checkpoint::load(const std::filesystem::path& path) {
  auto [format, identity, in] = open_checkpoint_file(path);
  identity_ = identity;
  generation_ = in.number();
  results_.clear();
  for (std::uint64_t count = in.number(); count > 0; --count) {
    const auto name = in.array<std::string>();
    results_[name] = in.array<std::string>();
  }
  sweep_ = in.array<std::string>();
  state_.reset();
  if (!sweep_.empty()) state_ = {format, in.size(), in};
}

const std::string* Checkpoint::recall(const std::string& name) const {
  const auto found = results_.find(name);
  return found == results_.end() ? nullptr : &found->second;
}

std::map<std::string, std::string> Checkpoint::recall_all(const std::string& prefix) const {
  std::map<std::string, std::string> found;
  for (auto at = results_.lower_bound(prefix);
       at != results_.end() && at->first.starts_with(prefix); ++at) {
    found.emplace(at->first.substr(prefix.size()), at->second);
  }
  return found;
}

std::optional<SavedState> Checkpoint::resume(const std::string& sweep) {
  if (sweep != sweep_) return {};
  return std::exchange(state_, std::nullopt);
}

void Checkpoint::save(const std::string& sweep, const StateWriter& write_state) {
  write_checkpoint_file(next_path_, identity_, [&](Writer& out) {
    out.number(generation_ + 1);
    out.number(results_.size());
    for (const auto& [name, result] : results_) {
      out.array(name);
      out.array(result);
    }
    out.array(sweep);
    if (write_state) write_state(out);
  });
  generation_ = communicator_.maximum(generation_ + 1);
  platform::rename_durably(next_path_, path_);
  last_save_ = Clock::now();
}

void Checkpoint::save_if_due(const std::string& sweep, const StateWriter& write_state) {
  if (communicator_.maximum(Clock::now() - last_save_ >= interval_ ? 1 : 0) != 0)
    save(sweep, write_state);
}

}  // namespace exactrank::engine
