// Pilot runs fix a ladder of tilts for each mode. Independent batches then climb the ladders, each
// with an unbiased estimate of its mode's part of every tail, until the interval for the sum of
// their means is narrow enough. Batches climb only as high as the highest threshold that still
// needs them, and a mode gets batches in proportion to its part of that tail.
// Source: the sequential Monte Carlo sampler of Del Moral, Doucet and Jasra (2006).
#include "engine/simulation/tempering/tempering.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <numeric>
#include <set>

#include "engine/arithmetic/numbers.hpp"
#include "engine/runtime/per_worker.hpp"
#include "engine/simulation/tempering/batches.hpp"
#include "engine/simulation/tempering/cost.hpp"
#include "engine/simulation/tempering/targets.hpp"

namespace exactrank::engine {
namespace {

/// This bounds the memory of a round's estimates.
constexpr double most_batches_in_round = 512;
/// Where one batch's variance is more than this many times its squared mean, a few rare batches
/// carry the mean, and Student's interval would be too narrow. That mode then starts afresh.
constexpr double most_batch_variance = 0.6;
constexpr double largest_batch = 16'384;

/// All the modes' estimates of one tail, together.
struct Pooled {
  /// Whether the modes that were followed this far hold nearly all of the tail.
  [[nodiscard]] bool backed() const { return log_beyond < log_p - std::log(4); }
  [[nodiscard]] double error() const { return sampling_error + std::exp(log_beyond - log_p); }

  double log_p = -HUGE_VAL;
  double sampling_error = 0;
  double log_beyond = -HUGE_VAL;  ///< This bounds the part of the modes whose ladders end sooner.
  std::uint64_t hits = 0;
  std::uint64_t looks = 0;
};

class Tempering {
 public:
  Tempering(const Job& job, const Precision& precision, std::uint64_t seed, const Context& context)
      : job_(&job),
        precision_(precision),
        context_(&context),
        random_(Random(seed).stream(-1)),
        places_(job.kernel->layout()),
        modes_(modes_of(*job.kernel, context.resources->instruction_set)),
        ladders_(climb(*job.kernel, places_, *modes_, summit_for(job, *modes_, precision),
                       random_.stream(0), context)),
        thresholds_(*job.kernel, values_to_follow(job, ladders_)),
        operations_left_(precision.most_operations) {
    for (const Ladder& ladder : ladders_) {
      batches_.emplace_back(ladder, thresholds_, job.kernel->tolerance());
      operations_left_ -= ladder.operations;
    }
  }

  void run() {
    run_round(std::vector<double>(batches_.size(), least_batches), thresholds_.size() - 1);
    for (std::optional<std::size_t> open; (open = highest_open());) {
      restart_unsteady(*open);
      const std::vector<double> more = next_round(*open);
      if (std::ranges::max(more) < 1) return;
      run_round(more, *open);
    }
  }

  [[nodiscard]] TemperedAnswer answer() const {
    TemperedAnswer answer;
    for (const Value& threshold : job_->question.thresholds)
      answer.tails.push_back(tail(thresholds_.index_of(threshold)));
    const std::vector<Value>& values = thresholds_.exact;
    for (const Rational& alpha : job_->question.alphas) {
      auto& critical = answer.criticals.emplace_back();
      if (const std::optional<std::size_t> t =
              job_->question.safe ? first_safe(alpha) : first_rare(alpha))
        critical = {values[*t], *t == 0 ? values[*t] - Rational(1) : values[*t - 1], tail(*t)};
    }
    return answer;
  }

 private:
  [[nodiscard]] double near(std::size_t t) const {
    return thresholds_.near[t] - job_->kernel->tolerance();
  }

  // The interval is taken on a log scale, as the estimates are skewed, and its wider side counts.
  // Its degrees of freedom are Satterthwaite's.
  [[nodiscard]] Pooled pooled(std::size_t t) const {
    Pooled all;
    std::vector<double> parts;
    std::vector<double> beyond{-HUGE_VAL};
    for (std::size_t m = 0; m < batches_.size(); ++m) {
      parts.push_back(batches_[m].log_tail(t));
      if (!ladders_[m].reaches(near(t))) beyond.push_back(ladders_[m].log_beyond());
      all.hits += batches_[m].at(t).hits;
      all.looks += batches_[m].at(t).looks;
    }
    all.log_p = log_sum(parts);
    all.log_beyond = log_sum(beyond);
    double variance = 0;
    double uncertainty = 0;
    for (std::size_t m = 0; m < batches_.size() && !std::isinf(all.log_p); ++m) {
      const Batches::Estimate& own = batches_[m].at(t);
      const double part =
          std::exp(2 * (parts[m] - all.log_p)) * own.relative_variance() / own.count;
      variance += part;
      uncertainty += part * part / (own.count - 1);
    }
    if (uncertainty == 0) return all;
    const boost::math::students_t law(variance * variance / uncertainty);
    all.sampling_error = std::expm1(quantile(law, (1 + confidence) / 2) * std::sqrt(variance));
    return all;
  }

  /// Beyond the tops of complete ladders, returns the last threshold that has an estimate.
  [[nodiscard]] std::size_t reached_from(std::size_t t) const {
    const auto is_empty = [](const Pooled& all) {
      return std::isinf(all.log_p) && std::isinf(all.log_beyond);
    };
    while (t > 0 && is_empty(pooled(t))) --t;
    return t;
  }

  [[nodiscard]] WeightedTail tail(std::size_t t) const {
    const std::size_t reached = reached_from(t);
    const Pooled all = pooled(reached);
    if (all.backed()) {
      bool steady = true;
      for (std::size_t m = 0; m < batches_.size(); ++m) {
        const bool matters = batches_[m].log_tail(reached) > all.log_p + std::log(all.error());
        steady = steady && !(matters && is_unsteady(m, reached, 3 * most_batch_variance));
      }
      return {std::min(0.0, all.log_p), all.error(), reached == t ? all.hits : 0, all.looks,
              steady};
    }
    const double bound = log_sum({all.log_p + std::log1p(all.sampling_error), all.log_beyond});
    return {std::isinf(bound) ? 0 : std::min(0.0, bound), 0, 0, all.looks};
  }

  [[nodiscard]] std::optional<std::size_t> first_rare(const Rational& alpha) const {
    const std::vector<double>& values = thresholds_.near;
    const auto is_common = [&, log_alpha = log_of(alpha)](const double& value) {
      return pooled(&value - values.data()).log_p > log_alpha;
    };
    const std::size_t rare = std::ranges::partition_point(values, is_common) - values.begin();
    if (rare == values.size() || !pooled(rare).backed()) return {};
    return rare;
  }

  [[nodiscard]] std::optional<std::size_t> first_safe(const Rational& alpha) const {
    for (std::size_t t = first_rare(alpha).value_or(thresholds_.size());
         t < thresholds_.size() && pooled(t).backed(); ++t) {
      if (const WeightedTail level = tail(t);
          level.log_p + safe_errors * std::log1p(level.relative_error) <= log_of(alpha))
        return t;
    }
    return {};
  }

  /// Returns each mode's part of a tail, half as the batches have it and half as the pilots did. A
  /// mode whose first batches were unlucky thus still gets more.
  [[nodiscard]] std::vector<double> shares_of(std::size_t t) const {
    const double log_p = pooled(t).log_p;
    const double pilots = pilot_log_tail(ladders_, near(t));
    std::vector<double> shares;
    for (std::size_t m = 0; m < batches_.size(); ++m) {
      const double found = std::exp(batches_[m].log_tail(t) - log_p);
      shares.push_back(std::isinf(pilots)
                           ? found
                           : (found + std::exp(ladders_[m].log_tail(near(t)) - pilots)) / 2);
    }
    return shares;
  }

  /// Returns how many more batches each mode needs, to have its share of so many allocations.
  [[nodiscard]] std::vector<double> shortfalls(std::size_t t, double allocations) const {
    std::vector<double> more = shares_of(t);
    for (std::size_t m = 0; m < more.size(); ++m) {
      const Batches& own = batches_[m];
      more[m] = std::max(0.0, std::round(more[m] * allocations / own.size()) - own.at(t).count);
    }
    return more;
  }

  /// Returns by what factor the work on a tail must grow, which is at most 1 if it is done.
  [[nodiscard]] double growth_needed(std::size_t t) const {
    const Pooled all = pooled(t);
    const double wanted = precision_.at(all.log_p / std::numbers::ln10);
    const double room = std::max(wanted / 2, wanted - (all.error() - all.sampling_error));
    return std::pow(std::log1p(all.sampling_error) / std::log1p(room), 2);
  }

  [[nodiscard]] std::optional<std::size_t> highest_open() const {
    std::set<std::size_t, std::greater<>> asked;
    for (const Value& threshold : job_->question.thresholds)
      asked.insert(reached_from(thresholds_.index_of(threshold)));
    for (const Rational& alpha : job_->question.alphas) {
      if (const auto t = first_rare(alpha)) asked.insert(*t);
    }
    for (const std::size_t t : asked) {
      if (!pooled(t).backed()) continue;
      if (std::ranges::max(shortfalls(t, least_allocations)) > 0) return t;
      const std::vector<Value>& own = job_->question.thresholds;
      const bool promised = own.empty() || std::ranges::count(own, thresholds_.exact[t]) > 0;
      if (promised && growth_needed(t) > 1) return t;
    }
    return {};
  }

  [[nodiscard]] bool is_unsteady(std::size_t mode, std::size_t t, double most_variance) const {
    constexpr double enough_to_judge = 8;
    const Batches::Estimate& own = batches_[mode].at(t);
    return own.count >= enough_to_judge && own.relative_variance() > most_variance;
  }

  /// Starts those modes afresh whose batches vary too much, if the work that is left allows it. The
  /// first remedy is larger batches, and the next a ladder with caps.
  void restart_unsteady(std::size_t t) {
    const std::size_t top = thresholds_.size() - 1;
    for (std::size_t m = 0; m < batches_.size(); ++m) {
      if (!is_unsteady(m, t, most_batch_variance)) continue;
      Batches& own = batches_[m];
      const double count = std::min(own.at(t).count, 20.0);
      if (own.size() >= largest_batch || 12 * count * own.operations(top) > operations_left_)
        continue;
      const bool is_wild = own.at(t).relative_variance() > 3 * most_batch_variance;
      if (ladders_[m].capped || !(is_wild || own.enlarged()) || !add_caps(m, count)) own.enlarge();
      std::vector<double> fresh(batches_.size());
      fresh[m] = count;
      run_round(fresh, top);
    }
  }

  /// Returns false, and keeps the ladder, unless `count` batches could then climb the new one.
  bool add_caps(std::size_t mode, double count) {
    Ladder capped = climb_with_caps(ladders_[mode], operations_left_ / 50,
                                    random_.stream(++streams_), *context_);
    operations_left_ -= capped.operations;
    const double tolerance = job_->kernel->tolerance();
    const Ladder& old = ladders_[mode];
    const bool as_high =
        capped.complete || (!old.complete && capped.reaches(old.levels.back().median - tolerance));
    const double each = Batches(capped, thresholds_, tolerance).operations(thresholds_.size() - 1);
    if (!as_high || 2 * count * each > operations_left_) return false;
    ladders_[mode] = std::move(capped);
    batches_[mode] = Batches(ladders_[mode], thresholds_, tolerance);
    return true;
  }

  /// Returns the number of batches that each mode should now add, within the work that is left.
  [[nodiscard]] std::vector<double> next_round(std::size_t t) const {
    const std::vector<double> shares = shares_of(t);
    double spread = 0;  // Its inverse is the number of allocations, were they all in proportion.
    for (std::size_t m = 0; m < shares.size(); ++m)
      spread += shares[m] * shares[m] / (batches_[m].at(t).count * batches_[m].size());
    std::vector<double> more = shortfalls(t, least_allocations);
    for (double all = std::clamp(growth_needed(t), 1.1, 4.0) / spread;
         std::ranges::max(more) == 0;) {
      more = shortfalls(t, all);
      all *= 1.1;
    }
    double operations = 0;
    for (std::size_t m = 0; m < more.size(); ++m) operations += more[m] * batches_[m].operations(t);
    const double part = std::min({1.0, operations_left_ / operations,
                                  most_batches_in_round / std::reduce(more.begin(), more.end())});
    // Rounding the running sum keeps the total, however small each mode's number.
    for (double sum = 0; double& own : more) {
      const double before = std::floor(sum);
      own = std::floor(sum += own * part) - before;
    }
    return more;
  }

  void run_round(const std::vector<double>& counts, std::size_t t) {
    std::vector<Batches*> owners;
    for (std::size_t m = 0; m < counts.size(); ++m) {
      owners.insert(owners.end(), static_cast<std::size_t>(counts[m]), &batches_[m]);
      operations_left_ -= counts[m] * batches_[m].operations(t);
    }
    // How many rounds will follow is not known, so each takes a part of the progress that is left.
    const double progress = progress_left_ * 0.3;
    progress_left_ -= progress;
    PerWorker<Judge> judges([this] { return Judge(*job_->kernel, thresholds_); });
    std::vector<std::vector<Batches::Estimate>> round(owners.size());
    parallel_each(owners.size(), [&](std::size_t i) {
      round[i] = owners[i]->run(t, judges.local(), random_.stream(1 + streams_ + i), *context_);
      context_->advance(progress / static_cast<double>(owners.size()));
    });
    streams_ += owners.size();
    for (std::size_t i = 0; i < owners.size(); ++i) owners[i]->add(round[i]);
  }

  const Job* job_;
  Precision precision_;
  const Context* context_;
  Random random_;
  Places places_;
  std::unique_ptr<Modes> modes_;
  std::vector<Ladder> ladders_;
  Thresholds thresholds_;
  std::vector<Batches> batches_;  ///< There is one of these for each mode.
  double operations_left_;
  std::size_t streams_ = 0;
  double progress_left_ = 1;
};

}  // namespace

TemperedAnswer temper(const Job& job, const Precision& precision, std::uint64_t seed,
                      const Context& context) {
  Tempering tempering(job, precision, seed, context);
  tempering.run();
  return tempering.answer();
}

}  // namespace exactrank::engine
