// Work that is kept from one call to the next.
#pragma once

#include <cstddef>
#include <memory>
#include <shared_mutex>
#include <string>
#include <unordered_map>

namespace exactrank {

/// Calls that are given one in `Options::cache` keep null distributions in it. It changes only
/// their speed, and never a result. Any number of threads may share it, and none waits for another.
class Cache {
 public:
  /// It empties itself whenever it would hold more than this.
  explicit Cache(std::size_t most_bytes = std::size_t{64} << 20) : most_bytes_(most_bytes) {}

  [[nodiscard]] std::size_t bytes() const;

  // The library uses these. Each kind of item has keys of its own.
  template <class Item>
  [[nodiscard]] std::shared_ptr<const Item> find(const std::string& key) const {
    return std::static_pointer_cast<const Item>(find_any(key));
  }
  void keep(std::string key, std::shared_ptr<const void> item, std::size_t bytes);

 private:
  [[nodiscard]] std::shared_ptr<const void> find_any(const std::string& key) const;

  std::size_t most_bytes_;
  mutable std::shared_mutex mutex_;
  std::size_t bytes_ = 0;
  std::unordered_map<std::string, std::shared_ptr<const void>> items_;
};

}  // namespace exactrank
