// Each approach estimates its own share of a tail, from its own tilted law. A draw that reaches x
// weighs at most e^(K − θ·least lead), which is Chernoff's bound, and the approaches get draws in
// proportion to those bounds. So no rare draw can carry much weight, and heavy ties, which loosen
// the bounds, show as a cost. Thresholds that lie close together share their draws.
// Source: Owen, Maximov and Chertkov (2019), with tilting in place of their conditioning.
#include "engine/simulation/tilting/union_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>
#include <utility>

#include "engine/arithmetic/numbers.hpp"
#include "engine/runtime/per_worker.hpp"
#include "engine/simulation/tilting/approaches.hpp"

namespace exactrank::engine {
namespace {

constexpr double first_draws = 2048;
/// An approach whose bounds are a smaller share than this gets no draws, and adds to the error.
constexpr double least_share = 1e-7;
/// A wider interval would rest on too few hits to be normal.
constexpr double loosest_error = 0.3;

/// These are sums over draws, in units of the threshold's bound.
struct WeightSums {
  double weights = 0;
  double squares = 0;
  std::uint64_t hits = 0;
};

/// Thresholds that share their draws.
struct Band {
  std::size_t first;
  std::vector<double> log_bounds{};             ///< There is one for each threshold,
  std::vector<double> shares{};                 ///< one for each approach,
  std::vector<double> draws{};                  ///< likewise,
  std::vector<std::vector<WeightSums>> sums{};  ///< and one for each approach and threshold.
  double all_draws = 0;
};

class UnionSampler {
 public:
  UnionSampler(const Kernel& kernel, std::vector<Value> thresholds, std::uint64_t seed,
               const Context& context)
      : kernel_(&kernel),
        context_(&context),
        random_(Random(seed).stream(-2)),
        places_(kernel.layout()),
        approaches_(kernel, places_, context.resources->instruction_set),
        thresholds_(kernel, std::move(thresholds)) {}

  UnionAnswer run(const Precision& precision,
                  const std::function<double(double)>& other_operations) {
    constexpr double tables_to_aim = 20;
    double aiming = 0;
    for (const Approach& own : approaches_.all) aiming += tables_to_aim * own.law->table_operations;
    const auto least_draws = first_draws + static_cast<double>(lane_count * approaches_.all.size());
    const double least = 3 * aiming + least_draws * approaches_.operations();
    for (std::size_t first = 0; first < thresholds_.size() && !approaches_.all.empty() &&
                                answer_.operations + 4 * least < precision.most_operations;) {
      Band band = band_from(first);
      answer_.operations += 3 * aiming;
      settle(band, precision, other_operations);
      first += band.log_bounds.size();
    }
    return std::move(answer_);
  }

 private:
  /// Tilts each approach midway between two thresholds.
  void aim(std::size_t low, std::size_t high) {
    for (Approach& own : approaches_.all) {
      context_->check();
      own.aim_at(std::max(1e-9, std::midpoint(own.least_lead(thresholds_.exact[low]),
                                              own.least_lead(thresholds_.exact[high]))));
    }
  }

  [[nodiscard]] std::vector<double> log_bounds_at(std::size_t t) const {
    std::vector<double> logs;
    logs.reserve(approaches_.all.size());
    for (const Approach& own : approaches_.all)
      logs.push_back(std::log(own.copies) + own.log_mean -
                     own.slope * own.least_lead(thresholds_.exact[t]));
    return logs;
  }

  /// A band spans about two deviations, over which one end's slope costs the other a factor of e².
  Band band_from(std::size_t first) {
    aim(first, first);
    const double own = log_sum(log_bounds_at(first));
    std::size_t last = first;
    for (std::size_t beyond = thresholds_.size(); beyond - last > 1;) {
      const std::size_t middle = std::min(std::midpoint(last, beyond), 2 * last - first + 4);
      aim(middle, middle);
      (log_sum(log_bounds_at(first)) < own + 2 ? last : beyond) = middle;
    }
    aim(first, last);
    const std::size_t count = approaches_.all.size();
    Band band{first, {}, std::vector<double>(count), std::vector<double>(count)};
    for (std::size_t t = first; t <= last; ++t) {
      const std::vector<double> logs = log_bounds_at(t);
      const double all = band.log_bounds.emplace_back(log_sum(logs));
      for (std::size_t m = 0; m < count; ++m)
        band.shares[m] = std::max(band.shares[m], std::exp(logs[m] - all));
    }
    band.sums.assign(count, std::vector<WeightSums>(band.log_bounds.size()));
    return band;
  }

  /// Draws until the band's tails are precise, unless that proves to be too much work.
  void settle(Band& band, const Precision& precision,
              const std::function<double(double)>& other_operations) {
    for (double wanted = first_draws; wanted > band.all_draws;) {
      draw(band, std::min(wanted, 8 * std::max(band.all_draws, first_draws / 8)));
      wanted = 0;
      for (std::size_t i = 0; i < band.log_bounds.size(); ++i) {
        const WeightedTail tail = tail_of(band, i);
        const double error = std::min(loosest_error, precision.at(tail.log_p / std::numbers::ln10));
        const double needed = band.all_draws * std::pow(tail.relative_error / error, 2);
        if (needed <= band.all_draws) {
          answer_.tails.insert_or_assign(thresholds_.exact[band.first + i], tail);
          continue;
        }
        // An error above 1 rests on few hits, and says only that many more draws are needed.
        const double next =
            tail.relative_error > 1 ? band.all_draws / (error * error) : 1.02 * needed;
        if ((next - band.all_draws) * approaches_.operations() <
            std::min(other_operations(tail.log_p), precision.most_operations - answer_.operations))
          wanted = std::max(wanted, next);
      }
    }
  }

  // Besides the normal interval, the error allows for three draws of the greatest weight that
  // have not been seen.
  [[nodiscard]] static WeightedTail tail_of(const Band& band, std::size_t i) {
    constexpr double quantile = 2.6;
    double mean = 0;
    double variance = 0;
    double unseen = 3 / band.all_draws;
    WeightedTail tail{};
    for (std::size_t m = 0; m < band.sums.size(); ++m) {
      const double draws = band.draws[m];
      if (draws == 0) {
        unseen += band.shares[m];
        continue;
      }
      const WeightSums& own = band.sums[m][i];
      mean += own.weights / draws;
      variance +=
          std::max(0.0, own.squares - own.weights * own.weights / draws) / (draws * (draws - 1));
      tail.hits += own.hits;
      tail.looks += static_cast<std::uint64_t>(draws);
    }
    mean = std::max(mean, unseen / 100);
    tail.log_p = std::min(0.0, band.log_bounds[i] + std::log(mean));
    tail.relative_error = (quantile * std::sqrt(variance) + unseen) / mean;
    return tail;
  }

  struct Worker {
    Reservation memory;
    std::vector<Ints> labels;
    LaneStatistic statistic;
    Judge judge;
  };

  /// Brings each approach up to its share of so many draws.
  void draw(Band& band, double all_draws) {
    constexpr int most_packs = 8;
    std::vector<std::pair<std::size_t, int>> tasks;
    for (std::size_t m = 0; m < band.shares.size(); ++m) {
      const double wanted = band.shares[m] < least_share ? 0 : band.shares[m] * all_draws;
      for (double& draws = band.draws[m]; draws < wanted;) {
        const double packs = std::min<double>(most_packs, std::ceil((wanted - draws) / lane_count));
        tasks.emplace_back(m, static_cast<int>(packs));
        draws += packs * lane_count;
        answer_.operations += packs * lane_count * approaches_.operations();
      }
    }
    band.all_draws = all_draws;
    PerWorker<Worker> workers([this] {
      Reservation memory(context_->memory());
      memory.resize(places_.size() * sizeof(Ints));
      return Worker{std::move(memory),
                    std::vector<Ints>(places_.size()),
                    {*kernel_, places_, *context_},
                    {*kernel_, thresholds_}};
    });
    std::vector<std::vector<WeightSums>> found(tasks.size());
    parallel_each(tasks.size(), [&](std::size_t i) {
      Random seeds = random_.stream(streams_ + i);
      LaneRandom random(seeds);
      found[i].resize(band.log_bounds.size());
      for (int pack = 0; pack < tasks[i].second; ++pack)
        add_pack(band, tasks[i].first, workers.local(), random, found[i]);
    });
    streams_ += tasks.size();
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      for (std::size_t t = 0; WeightSums & own : band.sums[tasks[i].first]) {
        const WeightSums& more = found[i][t++];
        own = {own.weights + more.weights, own.squares + more.squares, own.hits + more.hits};
      }
    }
  }

  void add_pack(const Band& band, std::size_t approach, Worker& worker, LaneRandom& random,
                std::span<WeightSums> sums) const {
    context_->check();
    const Approach& own = approaches_.all[approach];
    Reals surplus;
    Reals leads;
    Reals shares;
    own.law->draw(worker.labels, surplus, random, context_->resources->instruction_set);
    worker.statistic.load({worker.labels});
    approaches_.judge(approach, worker.statistic.pooled(), leads, shares);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      if (shares[lane] == 0) continue;
      const std::size_t reached = worker.judge.reached(worker.statistic, lane);
      const double log_weight = own.log_mean - own.slope * leads[lane] - surplus[lane];
      for (std::size_t i = 0; i < sums.size() && band.first + i < reached; ++i) {
        const double weight = own.copies * shares[lane] * std::exp(log_weight - band.log_bounds[i]);
        sums[i] = {sums[i].weights + weight, sums[i].squares + weight * weight, sums[i].hits + 1};
      }
    }
  }

  const Kernel* kernel_;
  const Context* context_;
  Random random_;
  Places places_;
  Approaches approaches_;
  Thresholds thresholds_;
  UnionAnswer answer_;
  std::size_t streams_ = 0;
};

}  // namespace

UnionAnswer sample_union(const Kernel& kernel, std::vector<Value> thresholds,
                         const Precision& precision,
                         const std::function<double(double)>& other_operations, std::uint64_t seed,
                         const Context& context) {
  if (thresholds.empty()) return {};
  return UnionSampler(kernel, std::move(thresholds), seed, context)
      .run(precision, other_operations);
}

}  // namespace exactrank::engine
