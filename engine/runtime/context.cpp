#include "engine/runtime/context.hpp"

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "platform/machine.hpp"

namespace exactrank::engine {
namespace {

/// Processes take the least of their limits, so that all choose the same algorithms.
std::uint64_t memory_limit(const Options& options) {
  const int sharing = options.cluster == nullptr ? 1 : options.cluster->size_on_machine();
  const std::uint64_t own =
      options.memory == 0 ? platform::available_memory() / 4 * 3 / sharing : options.memory;
  return ~Communicator(options.cluster).maximum(~own);
}

}  // namespace

Resources::Resources(const Options& options)
    : options_(&options),
      threads_(options.threads == 0 ? platform::default_threads()
                                    : std::min(options.threads, platform::available_threads())),
      memory_(memory_limit(options)) {
  if (options.threads < 0) {
    throw InvalidInput(text("the number of threads cannot be ", options.threads));
  }
}

void Resources::advance(double fraction) {
  if (options_->cancel != nullptr && options_->cancel->load()) throw Cancelled();
  if (!options_->progress || fraction == 0) return;
  for (double before = done_; !done_.compare_exchange_weak(before, before + fraction);) {
  }
  const std::unique_lock lock(reporting_, std::try_to_lock);
  const auto now = std::chrono::steady_clock::now();
  if (!lock.owns_lock() || now < next_report_) return;
  next_report_ = now + std::chrono::milliseconds(100);
  options_->progress(std::min(done_.load(), 1.0));
}

}  // namespace exactrank::engine
