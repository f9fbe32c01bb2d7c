// A lock that is taken counts as a miss, so a process that was forked while it was held goes on.
#include "exactrank/cache.hpp"

#include <memory>
#include <mutex>
#include <string>
#include <utility>

namespace exactrank {

std::size_t Cache::bytes() const {
  const std::shared_lock lock(mutex_);
  return bytes_;
}

std::shared_ptr<const void> Cache::find_any(const std::string& key) const {
  const std::shared_lock lock(mutex_, std::try_to_lock);
  if (!lock.owns_lock()) return nullptr;
  const auto found = items_.find(key);
  return found == items_.end() ? nullptr : found->second;
}

void Cache::keep(std::string key, std::shared_ptr<const void> item, std::size_t bytes) {
  constexpr std::size_t entry_bytes = 128;
  bytes += key.size() + entry_bytes;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock.owns_lock() || bytes > most_bytes_) return;
  if (bytes_ + bytes > most_bytes_) {
    items_.clear();
    bytes_ = 0;
  }
  items_.insert_or_assign(std::move(key), std::move(item));
  bytes_ += bytes;
}

}  // namespace exactrank
