#include "engine/simulation/thresholds.hpp"

#include <functional>

namespace exactrank::engine {

Thresholds::Thresholds(const Kernel& kernel, std::vector<Value> values) : exact(std::move(values)) {
  std::ranges::stable_sort(exact, std::less());
  exact.erase(std::unique(exact.begin(), exact.end()), exact.end());
  for (const Value& value : exact) near.push_back(kernel.on_scale(value));
}

std::size_t Thresholds::index_of(const Value& x) const {
  return std::ranges::lower_bound(exact, x, std::less()) - exact.begin();
}

std::size_t Judge::settle(std::span<const Coordinate> key) {
  key_.assign(key.begin(), key.end());
  const auto [known, fresh] = settled_.try_emplace(key_);
  if (fresh) {
    const std::vector<Value>& exact = thresholds_->exact;
    known->second =
        std::ranges::upper_bound(exact, kernel_->value(key.data()), std::less()) - exact.begin();
  }
  return known->second;
}

void PilotValues::add(LaneStatistic& statistic) {
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    const std::span<const Coordinate> key = statistic.key(lane);
    values_.push_back(statistic.values()[lane]);
    keys_.insert(keys_.end(), key.begin(), key.end());
  }
}

std::vector<Value> PilotValues::about(const Kernel& kernel, double low, double high) const {
  const double gap = 2 * kernel.tolerance();
  std::map<double, std::size_t> seen;
  for (std::size_t i = 0; i < values_.size(); ++i) seen.emplace(values_[i], i);
  auto first = seen.lower_bound(low - gap);
  auto last = seen.upper_bound(high + gap);
  if (first != seen.begin()) --first;
  if (last != seen.end()) ++last;
  std::vector<Value> values;
  for (; first != last; ++first)
    values.push_back(kernel.value(&keys_[first->second * kernel.traits().key_size]));
  return values;
}

}  // namespace exactrank::engine
