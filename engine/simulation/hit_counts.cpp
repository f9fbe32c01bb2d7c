#include "engine/simulation/hit_counts.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>

#include "engine/arithmetic/numbers.hpp"
#include "engine/runtime/per_worker.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

/// One thread's draws.
class LaneShuffler {
 public:
  LaneShuffler(const Kernel& kernel, const Places& places, const Context& context)
      : places_(&places),
        context_(&context),
        memory_(context.memory()),
        statistic_(kernel, places, context) {
    memory_.resize((places.size() + places.long_counts()) * sizeof(Ints));
    counts_.resize(places.long_counts());
    labels_.resize(places.size());
  }

  template <class Look>
  void draw(Random seeds, std::uint64_t draws, const Look& look) {
    LaneRandom random(seeds);
    for (std::uint64_t done = 0; done < draws; done += lane_count) {
      context_->check();
      places_->draw(labels_, counts_, random, context_->resources->instruction_set);
      statistic_.load({labels_, counts_});
      look(statistic_);
    }
  }

 private:
  const Places* places_;
  const Context* context_;
  Reservation memory_;
  LaneStatistic statistic_;
  std::vector<Ints> labels_;
  std::vector<Ints> counts_;
};

}  // namespace

HitCounts::HitCounts(const Kernel& kernel, std::uint64_t seed, const Context& context,
                     std::uint64_t pilots)
    : kernel_(&kernel), random_(seed), places_(kernel.layout()) {
  const std::uint64_t draws = pilots * pilot_draws;
  LaneShuffler(kernel, places_, context)
      .draw(random_.stream(0), draws, [&](LaneStatistic& statistic) {
        pilot_.add(statistic);
        context.advance(static_cast<double>(lane_count) / static_cast<double>(draws));
      });
  descending_ = pilot_.values();
  std::ranges::sort(descending_, std::greater());
}

double HitCounts::pilot_tail(const Value& x) const {
  const auto below = std::ranges::upper_bound(
      descending_, kernel_->on_scale(x) - kernel_->tolerance(), std::greater());
  return static_cast<double>(below - descending_.begin()) / static_cast<double>(descending_.size());
}

// The pilot's quantile is within five standard errors of the true one, all but surely.
void HitCounts::follow(const Question& question) {
  const auto draws = static_cast<double>(descending_.size());
  const auto ranked = [&](double rank) {
    return descending_[static_cast<std::size_t>(std::clamp(rank, 0.0, draws - 1))];
  };
  std::vector<Value> values = question.thresholds;
  for (const Rational& alpha : question.alphas) {
    const double rank = to_double(alpha) * draws;
    const double margin = 5 * std::sqrt(rank * (1 - to_double(alpha))) + 1;
    std::ranges::move(pilot_.about(*kernel_, ranked(rank + margin), ranked(rank - margin)),
                      std::back_inserter(values));
  }
  thresholds_ = Thresholds(*kernel_, std::move(values));
  hits_.assign(thresholds_.size(), draws_ = 0);
}

void HitCounts::draw(double more, const Context& context) {
  struct Worker {
    LaneShuffler shuffler;
    Judge judge;
    std::vector<std::uint64_t> by_reach;
  };
  PerWorker<Worker> workers([&] {
    return Worker{{*kernel_, places_, context},
                  {*kernel_, thresholds_},
                  std::vector<std::uint64_t>(thresholds_.size() + 1)};
  });
  const auto streams = static_cast<std::uint64_t>(std::ceil(more / stream_length));
  parallel_each(streams, [&](std::uint64_t stream) {
    Worker& own = workers.local();
    own.shuffler.draw(random_.stream(1 + draws_ + stream), stream_length,
                      [&own](LaneStatistic& statistic) {
                        for (std::size_t lane = 0; lane < lane_count; ++lane)
                          ++own.by_reach[own.judge.reached(statistic, lane)];
                      });
    context.advance(1 / static_cast<double>(streams));
  });
  workers.drain([this](const Worker& own) {
    std::uint64_t sum = 0;
    for (std::size_t t = hits_.size(); t > 0; --t) hits_[t - 1] += sum += own.by_reach[t];
  });
  draws_ += streams * stream_length;
}

Cost shuffling_cost(const Job& job, std::uint64_t draws) {
  constexpr double tallying_a_draw = 50;

  constexpr Price merging{1e5, 200};  // It grows with the keys.
  constexpr double exact_value = 3000;
  constexpr double value_bytes = 300;
  const Kernel& kernel = *job.kernel;
  const LaneOperations lanes(kernel);
  const double each = lanes.shuffle + lanes.key + kernel.traits().key_operations + tallying_a_draw;
  const double keys = std::min(static_cast<double>(draws), distinct_keys(kernel));
  const auto dimension = static_cast<double>(kernel.traits().key_size);
  const double whole = job.question.whole ? keys : 0;
  return {.parallel = static_cast<double>(draws) * each,
          .serial = merging(keys) + exact_value * whole,
          .bytes = 2 * lanes.bytes + 3 * keys * CountTable::bytes_per_key(dimension, 1) +
                   value_bytes * whole};
}

Answer count_shuffles(const Job& job, std::uint64_t draws, std::uint64_t seed,
                      const Context& context) {
  const Kernel& kernel = *job.kernel;
  const Places places(kernel.layout());
  const auto empty_table = [&] {
    return CountTable(kernel.traits().key_size, 1, context.memory());
  };
  struct Worker {
    LaneShuffler shuffler;
    CountTable keys;
  };
  PerWorker<Worker> workers([&] { return Worker{{kernel, places, context}, empty_table()}; });
  parallel_ranges(draws, HitCounts::stream_length, [&](std::uint64_t begin, std::uint64_t end) {
    Worker& own = workers.local();
    std::uint64_t next = begin;
    own.shuffler.draw(Random(seed).stream(begin), end - begin, [&](LaneStatistic& statistic) {
      for (std::size_t lane = 0; lane < lane_count && next < end; ++lane, ++next)
        ++*own.keys[statistic.key(lane).data()];
    });
    context.advance(static_cast<double>(end - begin) / static_cast<double>(draws));
  });
  CountTable keys = empty_table();
  workers.drain([&keys](Worker& own) { keys.absorb(own.keys); });
  return tally(kernel, job.question, source_of(keys, draws), context.part(0));
}

}  // namespace exactrank::engine
