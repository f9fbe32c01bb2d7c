#include "engine/exact/shared/states/state_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "engine/exact/shared/states/state_cost.hpp"

namespace exactrank::engine {

std::vector<std::pair<std::size_t, std::size_t>> Rule::sorting_network(const Deal& deal) const {
  std::vector<std::pair<std::size_t, std::size_t>> network;
  for (std::size_t u = 0; u < classes_.size(); ++u) {
    for (std::size_t v = u + 1; v < classes_.size(); ++v) {
      if (classes_[u] == classes_[v] && deal.after[deal.order[u]] == deal.after[deal.order[v]]) {
        network.emplace_back(u, v);
      }
    }
  }
  return network;
}

StateSweep::StateSweep(const Rule& rule, const Context& context)
    : rule_(&rule), budget_(&context.memory()), words_(digits_for(rule.layout().total())) {
  nodes_.push_back({{}, blank_table(), 1});
  if (context.communicator.rank() == 0)
    *nodes_[0].table[std::vector<Coordinate>(rule.state_size()).data()] = 1;
}

std::vector<double> StateSweep::step_costs() const {
  std::vector<double> costs;
  const auto steps = static_cast<double>(rule_->runs().size());
  for (std::size_t step = 0; step < rule_->runs().size(); ++step) {
    const double done = (static_cast<double>(step) + 0.5) / steps;
    costs.push_back(std::pow(done, 4) * (rule_->layout().one_way() ? std::pow(1 - done, 3) : 1));
  }
  return costs;
}

std::map<Counts, StateSweep::Target> StateSweep::targets_of(std::size_t step,
                                                            const Context& context) {
  const Run& run = rule_->runs()[step];
  const std::vector<int>& classes = rule_->classes();
  std::map<Counts, Target> targets;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    if (nodes_[i].states == 0) continue;
    const Counts& before =
        run.opens_block ? rule_->layout().blocks[run.block].sizes : nodes_[i].remaining;
    context.check();
    for_each_split(run.length, before, [&](const Counts& dealt) {
      context.spend(deal_operations);
      Deal deal{step, before, dealt, before, Counts(dealt.size()), to_digits(multinomials_(dealt))};
      std::ranges::transform(before, dealt, deal.after.begin(), std::minus());
      std::iota(deal.order.begin(), deal.order.end(), 0);
      Counts sorted = deal.after;
      for (std::size_t u = 0; u < classes.size(); ++u) {
        for (std::size_t v = u + 1; v < classes.size(); ++v) {
          if (classes[u] != classes[v] || sorted[u] <= sorted[v]) continue;
          std::swap(sorted[u], sorted[v]);
          std::swap(deal.order[u], deal.order[v]);
        }
      }
      Target& target = targets[sorted];
      target.deals.push_back(std::move(deal));
      target.needs.sources.push_back(i);
      target.needs.load += static_cast<double>(nodes_[i].states);
    });
  }
  return targets;
}

BigInt StateSweep::fill(StateNode& node, const Target& target, const Context& context) const {
  constexpr std::size_t states_per_batch = 1 << 16;  // about a millisecond between progress reports
  const auto& [sources, load] = target.needs;
  std::vector<Word> banked(words_);
  std::size_t largest = 0;
  for (const std::size_t source : sources) largest = std::max(largest, nodes_[source].states);
  context.spend(load * (rule_->transition_operations() +
                        cache_miss_operations(static_cast<double>(largest))));
  node.table.grow(largest + largest / 2);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const CountTable& table = nodes_[sources[i]].table;
    Successors successors(node.table, banked.data(), target.deals[i].weight);
    for (std::size_t begin = 0; begin < table.size(); begin += states_per_batch) {
      const std::size_t end = std::min(table.size(), begin + states_per_batch);
      rule_->advance(target.deals[i], table, begin, end, successors);
      context.advance(static_cast<double>(end - begin) / load);
    }
    successors.flush();
  }
  node.table.shrink();
  if (is_zero(banked.data(), words_)) return 0;
  return from_digits(banked.data(), words_) * multinomial(node.remaining);
}

void StateSweep::advance(std::size_t step, const Context& context) {
  StateLevel next;
  std::vector<Target> targets;
  std::vector<NodeNeeds> needs;
  for (auto& [remaining, target] : targets_of(step, context)) {
    next.push_back({remaining, blank_table()});
    needs.push_back(target.needs);
    targets.push_back(std::move(target));
  }
  const std::vector<std::size_t> own = share_out(next, needs, nodes_, context.communicator);
  double load = 0;
  for (const std::size_t node : own) load += needs[node].load;
  std::vector<BigInt> banked(own.size());
  parallel_each(own.size(), [&](std::size_t i) {
    banked[i] = fill(next[own[i]], targets[own[i]], context.alone(needs[own[i]].load / load));
  });
  banked_ = std::accumulate(banked.begin(), banked.end(), banked_);
  announce_states(next, context.communicator);
  nodes_ = std::move(next);
}

CountTable StateSweep::final_states(const Context& context) {
  fetch_all(nodes_, context.communicator);
  return nodes_.empty() ? blank_table() : std::move(nodes_.front().table);
}

BigInt StateSweep::banked(const Communicator& communicator) const {
  return communicator.sum(banked_);
}

void StateSweep::save(Writer& out) const {
  out.big(banked_);
  out.number(nodes_.size());
  for (const StateNode& node : nodes_) {
    out.array(node.remaining);
    out.number(node.states);
    out.number(node.owner);
    node.table.write(out);
  }
}

void StateSweep::load(SavedState& saved) {
  Reader& in = saved.in;
  banked_ = in.big();
  nodes_.clear();
  for (std::uint64_t count = in.number(); count > 0; --count) {
    nodes_.push_back({in.array<Counts>(), blank_table(), in.size(), static_cast<int>(in.number())});
    nodes_.back().table.add(in);
    nodes_.back().table.shrink();
  }
}

}  // namespace exactrank::engine
