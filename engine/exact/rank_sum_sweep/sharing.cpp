// Sharing the levels among processes. Each node has an owner, which computes it and sends it to
// the owners of the nodes that it is a source of.
#include <algorithm>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "engine/exact/rank_sum_sweep/levels.hpp"

namespace exactrank::engine {

LevelSharing::LevelSharing(const std::vector<Level>& levels,
                           const std::vector<std::vector<double>>& loads, Communicator communicator)
    : levels_(&levels), communicator_(communicator), places_(levels.size()) {
  for (std::size_t level = 0; level < levels.size(); ++level)
    assign(level, communicator.owners(loads[level]));
  find_readers();
}

void LevelSharing::assign(std::size_t level, const std::vector<int>& owners) {
  places_[level].resize((*levels_)[level].nodes.size());
  for (std::size_t i = 0; i < places_[level].size(); ++i) places_[level][i].owner = owners.at(i);
}

void LevelSharing::find_readers() {
  for (std::size_t level = 1; level < places_.size(); ++level) {
    for (Place& place : places_[level - 1]) place.readers.clear();
    for (std::size_t i = 0; i < places_[level].size(); ++i) {
      const int reader = places_[level][i].owner;
      for (const int source : (*levels_)[level].nodes[i].sources) {
        if (source < 0) continue;
        Place& place = places_[level - 1][source];
        if (place.owner != reader && std::ranges::count(place.readers, reader) == 0)
          place.readers.push_back(reader);
      }
    }
  }
}

bool LevelSharing::holds(std::size_t level, std::size_t node) const {
  return owns(level, node) ||
         std::ranges::count(places_[level][node].readers, communicator_.rank()) > 0;
}

// What others need goes first, so that a process that finishes early need not wait for it.
void LevelSharing::compute(std::size_t level, const Fill& fill,
                           const std::function<std::span<Word>(std::size_t)>& words) {
  std::vector<std::size_t> border;
  std::vector<std::size_t> interior;
  std::vector<Cluster::Transfer> sends;
  std::vector<Cluster::Transfer> receives;
  for (std::size_t i = 0; i < places_[level].size(); ++i) {
    const auto& [owner, readers] = places_[level][i];
    if (owns(level, i)) {
      (readers.empty() ? interior : border).push_back(i);
      for (const int reader : readers) sends.push_back({reader, std::as_writable_bytes(words(i))});
    } else if (holds(level, i)) {
      receives.push_back({owner, std::as_writable_bytes(words(i))});
    }
  }
  fill(border, 0);
  const auto wait_for_earlier = std::exchange(wait_for_sends_, communicator_.send(sends));
  fill(interior, 1);
  communicator_.receive(receives);
  wait_for_earlier();
}

void LevelSharing::save(std::size_t level, Writer& out) const {
  for (std::size_t own = level; own < std::min(level + 2, places_.size()); ++own) {
    std::vector<int> owners;
    for (const Place& place : places_[own]) owners.push_back(place.owner);
    out.array(owners);
  }
}

void LevelSharing::load(SavedState& saved, const Block& block) {
  for (std::size_t level = saved.steps; level < std::min(saved.steps + 2, places_.size());
       ++level) {
    assign(level, saved.format == 1
                      ? format_1_owners((*levels_)[level], block, communicator_.size())
                      : saved.in.array<std::vector<int>>());
  }
  find_readers();
}

}  // namespace exactrank::engine
