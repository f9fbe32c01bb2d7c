// A fixed number of shuffles, counted by key. A seed gives the same draws in every release.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <random>
#include <span>
#include <utility>
#include <vector>

#include "engine/model/layout.hpp"
#include "engine/model/trend.hpp"
#include "engine/runtime/per_worker.hpp"
#include "engine/simulation/hit_counts.hpp"
#include "engine/simulation/random.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

/// Draws come in streams of this many, each with a generator of its own.
constexpr std::uint64_t stream_length = 1024;

/// The group of an observation.
using Label = std::uint32_t;

void shuffle(std::span<Label> labels, std::mt19937_64& random) {
  for (std::size_t left = labels.size(); left > 1; --left)
    std::swap(labels[left - 1], labels[uniform_below(random, left)]);
}

/// One thread's draws.
struct Shuffler {
  Shuffler(const Kernel& own, MemoryBudget& budget)
      : kernel(&own),
        forms(own.traits().summary.forms),
        dealer(own.layout(), forms.size() > 1 ? *pairs : own.traits().summary),
        summary(dealer.dimension()),
        dealt(own.layout().groups()),
        keys(own.traits().key_size, 1, budget) {
    if (const Form* form = own.traits().summary.trend()) trend.emplace(*form);
  }

  /// Adds one of the layout's blocks, whose i-th lowest value goes to the group `labels[i]`.
  void add(std::size_t b, std::span<const Label> labels, const Coordinate* scores) {
    if (kernel->traits().summary.kind == SummaryKind::rank_sums) {
      Coordinate* sums = dealer.rank_sums(summary.data(), b);
      for (const Label group : labels) sums[group] += *scores++;
      return;
    }
    const Block& block = kernel->layout().blocks[b];
    remaining = block.sizes;
    if (trend) trend->restart();
    for (std::size_t run = 0; !labels.empty(); ++run) {
      const std::span members = labels.first(block.untied() ? 1 : block.listed[run].count);
      labels = labels.subspan(members.size());
      const Coordinate score = *std::exchange(scores, scores + members.size());
      if (trend) {
        trend->add_run(score, [members](const auto& visit) {
          for (const Label group : members) visit(group, 1);
        });
        summary.front() = trend->value();
        continue;
      }
      if (members.size() == 1) {
        dealer.deal_one(summary.data(), b, score, members[0], remaining);
        --remaining[members[0]];
        continue;
      }
      for (const Label group : members) ++dealt[group];
      dealer.deal(summary.data(), b, score, dealt, remaining);
      for (const Label group : members) remaining[group] -= std::exchange(dealt[group], 0);
    }
  }

  void draw(std::mt19937_64 random, std::uint64_t draws, const Context& context) {
    const std::vector<Block>& blocks = kernel->layout().blocks;
    std::vector<std::vector<Label>> labels;
    std::vector<std::vector<Coordinate>> scores;
    for (const Block& block : blocks) {
      scores.push_back(scores_of(block));
      std::vector<Label>& own = labels.emplace_back();
      for (std::size_t j = 0; j < block.sizes.size(); ++j)
        own.insert(own.end(), block.sizes[j], static_cast<Label>(j));
    }
    std::vector<Coordinate> key(keys.dimension());
    std::vector<Coordinate> values(forms.size() > 1 ? forms.size() : 0);
    for (; draws > 0; --draws) {
      context.check();
      std::ranges::fill(summary, 0);
      for (std::size_t b = 0; b < blocks.size(); ++b) {
        for (int copy = 0; copy < blocks[b].repeat; ++copy) {
          shuffle(std::span(labels[b]), random);
          add(b, labels[b], scores[b].data());
        }
      }
      for (std::size_t f = 0; f < values.size(); ++f) values[f] = forms[f].of_pairs(summary);
      kernel->key(values.empty() ? summary : values, key.data());
      ++*keys[key.data()];
    }
  }

  const Kernel* kernel;
  const std::vector<Form>& forms;
  /// Several forms are quicker to work out at the end, from the pairs' differences.
  std::unique_ptr<SummarySpec> pairs =
      std::make_unique<SummarySpec>(SummarySpec{SummaryKind::pairs});
  Dealer dealer;
  std::optional<TrendSum> trend;
  std::vector<Coordinate> summary;
  Counts dealt;
  Counts remaining;
  CountTable keys;
};

}  // namespace

Cost shuffling_cost(const Job& job, std::uint64_t draws) {
  constexpr double scoring_a_value = 5;
  constexpr Price comparing_a_value{9, 0.5};  // It grows with the groups.
  constexpr double tallying_a_draw = 50;
  constexpr Price merging{1e5, 200};  // It grows with the keys.
  constexpr double exact_value = 3000;
  constexpr double value_bytes = 300;
  const Kernel& kernel = *job.kernel;
  const SummarySpec& spec = kernel.traits().summary;
  const auto groups = static_cast<double>(kernel.layout().groups());
  const bool by_pairs =
      spec.kind != SummaryKind::rank_sums && spec.limbs == nullptr && spec.trend() == nullptr;
  const double steps = spec.limbs != nullptr     ? 3 + static_cast<double>(spec.limbs->size()) / 4
                       : spec.trend() != nullptr ? 1 + std::log2(groups) / 2
                                                 : 1;
  const double each =
      static_cast<double>(kernel.layout().observations()) *
          (by_pairs ? comparing_a_value(groups) : steps * scoring_a_value) +
      (by_pairs ? groups * groups * static_cast<double>(1 + spec.forms.size()) : 0) +
      kernel.traits().key_operations + tallying_a_draw;
  const double keys = std::min(static_cast<double>(draws), distinct_keys(kernel));
  const auto dimension = static_cast<double>(kernel.traits().key_size);
  const double whole = job.question.whole ? keys : 0;
  return {.parallel = static_cast<double>(draws) * each,
          .serial = merging(keys) + exact_value * whole,
          .bytes = 3 * keys * CountTable::bytes_per_key(dimension, 1) + value_bytes * whole};
}

Answer count_shuffles(const Job& job, std::uint64_t draws, std::uint64_t seed,
                      const Context& context) {
  const Kernel& kernel = *job.kernel;
  PerWorker<Shuffler> shufflers([&] { return Shuffler(kernel, context.memory()); });
  parallel_ranges(draws, stream_length, [&](std::uint64_t begin, std::uint64_t end) {
    std::seed_seq seeds{seed, seed >> 32, begin, begin >> 32};
    shufflers.local().draw(std::mt19937_64(seeds), end - begin, context);
    context.advance(static_cast<double>(end - begin) / static_cast<double>(draws));
  });
  CountTable keys(kernel.traits().key_size, 1, context.memory());
  shufflers.drain([&keys](Shuffler& shuffler) { keys.absorb(shuffler.keys); });
  return tally(kernel, job.question, source_of(keys, draws), context.part(0));
}

}  // namespace exactrank::engine
