#include "engine/exact/shared/states/state_level.hpp"

#include <functional>
#include <string>

namespace exactrank::engine {
namespace {

/// Copies to each process the tables that `needed[process]` marks.
void fetch(StateLevel& level, const std::vector<std::vector<char>>& needed,
           const Communicator& all) {
  const auto travels = [&](std::size_t i, int from, int to) {
    return from != to && level[i].owner == from && needed[to][i] != 0;
  };
  std::vector<std::string> messages(all.size());
  for (int peer = 0; peer < all.size(); ++peer) {
    Writer out(messages[peer]);
    for (std::size_t i = 0; i < level.size(); ++i) {
      if (travels(i, all.rank(), peer)) level[i].table.write(out);
    }
  }
  messages = all.all_to_all(std::move(messages));
  for (int peer = 0; peer < all.size(); ++peer) {
    Reader in(messages[peer]);
    for (std::size_t i = 0; i < level.size(); ++i) {
      if (travels(i, peer, all.rank())) level[i].table.add(in);
    }
  }
}

}  // namespace

std::vector<std::size_t> share_out(StateLevel& next, const std::vector<NodeNeeds>& needs,
                                   StateLevel& level, const Communicator& communicator) {
  std::vector<double> loads(needs.size());
  std::ranges::transform(needs, loads.begin(), &NodeNeeds::load);
  const std::vector<int> owners = communicator.owners(loads);

  std::vector<std::size_t> own;
  std::vector needed(communicator.size(), std::vector<char>(level.size()));
  for (std::size_t i = 0; i < next.size(); ++i) {
    next[i].owner = owners[i];
    if (owners[i] == communicator.rank()) own.push_back(i);
    for (const std::size_t source : needs[i].sources) needed[owners[i]][source] = 1;
  }
  fetch(level, needed, communicator);
  std::ranges::sort(own, std::greater(), [&loads](std::size_t i) { return loads[i]; });
  return own;
}

void announce_states(StateLevel& level, const Communicator& communicator) {
  std::string sizes;
  Writer out(sizes);
  for (const StateNode& node : level) out.number(node.table.size());
  for (const std::string& message : communicator.all_gather(sizes)) {
    Reader in(message);
    for (StateNode& node : level) node.states += in.number();
  }
}

void fetch_all(StateLevel& level, const Communicator& communicator) {
  fetch(level, std::vector(communicator.size(), std::vector<char>(level.size(), 1)), communicator);
}

}  // namespace exactrank::engine
