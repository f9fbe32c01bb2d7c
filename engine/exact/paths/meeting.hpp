// Each node gets a sorted list of the sums of the paths from one end, with their counts. The lists
// grow from both ends, the cheaper first, and meet in the middle. Sums that the rest of the path
// cannot carry across the threshold are held as one.
#pragma once

#include <algorithm>
#include <array>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "engine/exact/paths/lattice.hpp"
#include "engine/model/job.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine::paths {

/// What carrying one sum along one edge takes, for counts of so many words.
inline double sum_operations(double words) { return 70 + words * (2 + words / 4); }
inline double sum_bytes(double words) { return 64 + (words > 4 ? 16 + 8 * words : 0); }

template <class Count>
class Meeting {
 public:
  /// This counts the lattice's paths that reach the threshold, or else those that fall short.
  /// `ways` gives the number of ways to make a split, and is called on one thread.
  static Count count(const Lattice& lattice, bool reaching,
                     const std::function<Count(const Counts&)>& ways, double words,
                     const Context& context) {
    if (lattice.levels.front().spans[from_end].front().empty()) return {};
    Meeting meeting(lattice, reaching, ways({}), words, context);
    while (true) {
      const std::array work{meeting.carried(from_start), meeting.carried(from_end)};
      const End end = work[from_start] < work[from_end] ? from_start : from_end;
      context.spend(work[end] * sum_operations(words));
      const Level& step = meeting.next_step(end);
      std::vector<Count> of_split(step.splits.size());
      std::ranges::transform(step.splits, of_split.begin(), ways);
      if (meeting.level_[from_start] + 1 == meeting.level_[from_end])
        return meeting.cross(end, of_split);
      meeting.extend(end, of_split);
    }
  }

 private:
  static constexpr std::size_t grain = 8;

  struct List {
    std::vector<SignedWide> sums;
    std::vector<Count> counts;
  };
  /// These entries of a neighbour's list come to one sum.
  struct Arrival {
    SignedWide sum;
    const Count* first;
    std::uint32_t length;
    std::uint32_t split;
  };

  Meeting(const Lattice& lattice, bool reaching, const Count& one, double words,
          const Context& context)
      : lattice_(&lattice),
        reaching_(reaching),
        words_(words),
        context_(&context),
        level_{0, lattice.levels.size() - 1},
        lists_{std::vector{List{{0}, {one}}}, std::vector{List{{0}, {one}}}},
        memory_{Reservation(context.memory()), Reservation(context.memory())} {}

  [[nodiscard]] const Level& next_step(End end) const {
    return lattice_->levels[level_[end] - end];
  }

  [[nodiscard]] double carried(End end) const {
    std::size_t sums = 0;
    for (const Edge& edge : next_step(end).edges) sums += lists_[end][edge.nodes[end]].sums.size();
    return static_cast<double>(sums);
  }

  void extend(End end, const std::vector<Count>& of_split) {
    const Level& step = next_step(end);
    const Level& level = lattice_->levels[end == from_start ? ++level_[end] : --level_[end]];
    std::vector<std::vector<const Edge*>> incoming(level.spans[end].size());
    for (const Edge& edge : step.edges) incoming[edge.nodes[1 - end]].push_back(&edge);

    std::vector<List> lists(incoming.size());
    Reservation held(context_->memory());
    std::mutex holding;
    parallel_ranges(lists.size(), grain, [&](std::size_t first, std::size_t last) {
      std::vector<Arrival> arrivals;
      for (std::size_t node = first; node < last; ++node) {
        context_->check();
        arrivals.clear();
        if (!level.spans[from_end][node].empty())
          gather(end, incoming[node], level.spans[end][node], level.spans[1 - end][node], arrivals);
        lists[node] = merged(arrivals, of_split);
        const std::lock_guard lock(holding);
        held.resize(held.bytes() +
                    lists[node].sums.size() * static_cast<std::size_t>(sum_bytes(words_)));
      }
    });
    lists_[end] = std::move(lists);
    memory_[end] = std::move(held);
  }

  void gather(End end, std::span<const Edge* const> edges, const Span& own, const Span& rest,
              std::vector<Arrival>& arrivals) const {
    const SignedWide clear = lattice_->doubt + 1;
    const SignedWide low = std::min(own.greatest, lattice_->threshold - clear - rest.greatest);
    const SignedWide high = std::max(own.least, lattice_->threshold + clear - rest.least);
    for (const Edge* edge : edges) {
      const List& list = lists_[end][edge->nodes[end]];
      const auto add = [&](SignedWide sum, std::ptrdiff_t first, std::ptrdiff_t last) {
        if (first < last)
          arrivals.push_back(
              {sum, &list.counts[first], static_cast<std::uint32_t>(last - first), edge->split});
      };
      const auto open = std::ranges::upper_bound(list.sums, low - edge->term) - list.sums.begin();
      const auto sure = std::ranges::lower_bound(list.sums, high - edge->term) - list.sums.begin();
      reaching_ ? add(high, sure, std::ssize(list.sums)) : add(low, 0, open);
      for (std::ptrdiff_t i = open; i < sure; ++i) add(list.sums[i] + edge->term, i, i + 1);
    }
  }

  static List merged(std::vector<Arrival>& arrivals, const std::vector<Count>& of_split) {
    boost::sort::pdqsort_branchless(
        arrivals.begin(), arrivals.end(),
        [](const Arrival& a, const Arrival& b) { return a.sum < b.sum; });
    List list;
    Count own;  // These two keep their memory from one arrival to the next.
    Count product;
    for (const auto& [sum, first, length, split] : arrivals) {
      if (list.sums.empty() || list.sums.back() != sum) {
        list.sums.push_back(sum);
        list.counts.emplace_back();
      }
      own = *first;
      for (const Count& other : std::span(first + 1, length - 1)) own += other;
      multiply(product, own, of_split[split]);
      list.counts.back() += product;
    }
    return list;
  }

  /// The last step needs no list. Each sum on one side finds its partners on the other, whose
  /// counts are added up from the end that is wanted.
  Count cross(End end, const std::vector<Count>& of_split) {
    constexpr std::size_t edges_in_task = 256;
    std::vector<List>& partners = lists_[1 - end];
    parallel_each(partners.size(), [&](std::size_t node) {
      std::vector<Count>& counts = partners[node].counts;
      if (reaching_) std::ranges::reverse(counts);
      for (std::size_t i = 1; i < counts.size(); ++i) counts[i] += counts[i - 1];
    });
    const std::vector<Edge>& edges = next_step(end).edges;
    std::vector<Count> parts((edges.size() + edges_in_task - 1) / edges_in_task);
    parallel_each(parts.size(), [&](std::size_t task) {
      context_->check();
      for (std::size_t e = task * edges_in_task;
           e < std::min(edges.size(), (task + 1) * edges_in_task); ++e) {
        const auto& [term, nodes, split] = edges[e];
        parts[task] +=
            join(lists_[end][nodes[end]], partners[nodes[1 - end]], lattice_->threshold - term) *
            of_split[split];
      }
    });
    Count all;
    for (const Count& part : parts) all += part;
    return all;
  }

  [[nodiscard]] Count join(const List& own, const List& partners, SignedWide threshold) const {
    const std::vector<SignedWide>& sums = partners.sums;
    Count all;
    Count product;
    auto cut = sums.end();
    for (std::size_t i = 0; i < own.sums.size(); ++i) {
      const SignedWide needed = threshold - own.sums[i];
      cut = std::lower_bound(sums.begin(), cut, needed);
      const auto above = cut != sums.end() && *cut == needed ? cut + 1 : cut;
      if ((cut != sums.begin() && needed - cut[-1] <= lattice_->doubt) ||
          (above != sums.end() && *above - needed <= lattice_->doubt))
        throw LimitExceeded(too_close_to_count);
      if (const std::ptrdiff_t taken = reaching_ ? sums.end() - cut : cut - sums.begin();
          taken > 0) {
        multiply(product, own.counts[i], partners.counts[taken - 1]);
        all += product;
      }
    }
    return all;
  }

  const Lattice* lattice_;
  bool reaching_;
  double words_;
  const Context* context_;
  std::array<std::size_t, 2> level_;
  std::array<std::vector<List>, 2> lists_;
  std::array<Reservation, 2> memory_;
};

}  // namespace exactrank::engine::paths
