// A pilot run fixes a ladder of tilts. Independent batches then climb it, each with an unbiased
// estimate of every tail, until Student's interval for their mean is narrow enough. Batches climb
// only as high as the highest threshold that still needs them.
// Source: the sequential Monte Carlo sampler of Del Moral, Doucet and Jasra (2006).
#include "engine/simulation/tempering/tempering.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <iterator>
#include <numbers>

#include "engine/runtime/per_worker.hpp"
#include "engine/simulation/tempering/ladder.hpp"

namespace exactrank::engine {
namespace {

/// Bounds the memory of a round's estimates.
constexpr std::size_t most_batches_in_round = 512;
/// Where one batch's variance is more than this many times its squared mean, a few rare batches
/// carry the mean, and Student's interval would be too narrow. Larger batches then start afresh.
constexpr double most_batch_variance = 0.6;
constexpr std::size_t largest_batch = 64 * batch_size;

/// The batches' estimates of one tail.
struct Estimates {
  [[nodiscard]] double mean() const { return sum / count; }
  [[nodiscard]] double relative_variance() const {
    return std::max(0.0, squares / (mean() * mean()) - count) / (count - 1);
  }
  /// The interval is taken on a log scale, as the estimates are skewed, and its wider side counts.
  [[nodiscard]] double relative_error() const {
    const double t = quantile(boost::math::students_t(count - 1), (1 + confidence) / 2);
    return std::expm1(t * std::sqrt(relative_variance() / count));
  }

  double count = 0;
  double sum = 0;
  double squares = 0;
  std::uint64_t hits = 0;
  std::uint64_t looks = 0;
};

/// The question's thresholds; the pilot's values about each alpha, as candidates for its critical
/// value; and its highest value, whose tail bounds any that is never reached.
std::vector<Value> values_to_follow(const Job& job, const Ladder& ladder) {
  const Kernel& kernel = *job.kernel;
  std::vector<Value> values = job.question.thresholds;
  const auto see = [&](const Ladder::Level& level, double from) {
    std::ranges::move(level.sample.about(kernel, from, HUGE_VAL), std::back_inserter(values));
  };
  see(ladder.levels.back(), HUGE_VAL);
  for (const Rational& alpha : job.question.alphas) {
    const auto rare = std::ranges::find_if(
        ladder.levels, [&](const Ladder::Level& level) { return level.log_tail <= log_of(alpha); });
    const std::ptrdiff_t home = rare - ladder.levels.begin();
    for (std::ptrdiff_t l = std::max<std::ptrdiff_t>(0, home - 2);
         l <= home + 1 && l < std::ssize(ladder.levels); ++l)
      see(ladder.levels[l], -HUGE_VAL);
  }
  return values;
}

Summit summit_for(const Job& job, const Precision& precision) {
  const Question& question = job.question;
  Summit summit{-HUGE_VAL, 0, precision.most_operations / 4};
  for (const Value& threshold : question.thresholds)
    summit.value = std::max(summit.value, job.kernel->on_scale(threshold));
  for (const Rational& alpha : question.alphas)
    summit.log_tail = std::min(summit.log_tail, log_of(alpha) - 1);
  return summit;
}

class Tempering {
 public:
  Tempering(const Job& job, const Precision& precision, std::uint64_t seed, const Context& context)
      : job_(&job),
        precision_(precision),
        context_(&context),
        random_(Random(seed).stream(-1)),
        places_(job.kernel->layout()),
        ladder_(climb(*job.kernel, places_, summit_for(job, precision), random_, context)),
        targets_(*job.kernel, values_to_follow(job, ladder_), ladder_),
        estimates_(targets_.size()),
        operations_(ladder_.operations),
        size_(std::max(batch_size, 2 * ladder_.levels.size() / lane_count * lane_count)) {}

  void run() {
    start();
    for (std::optional<std::size_t> open; (open = highest_open());) {
      const Estimates& own = estimates_[*open];
      const std::size_t top = top_for(*open);
      const double affordable = (precision_.most_operations - operations_) / batch_operations(top);
      if (affordable < 1) return;
      if (own.relative_variance() > most_batch_variance && size_ < largest_batch &&
          affordable > 16 * least_batches) {
        size_ *= 2;
        patience_ = std::min<std::size_t>(2 * patience_, 8);
        start();
        continue;
      }
      const double ratio = std::log1p(own.relative_error()) / std::log1p(wanted_error(*open));
      const double batches =
          std::clamp(own.count * (ratio * ratio - 1), own.count / 8, 3 * own.count);
      run_round(
          static_cast<std::size_t>(std::min({batches, affordable, 1.0 * most_batches_in_round})),
          top);
    }
  }

  [[nodiscard]] TemperedAnswer answer() const {
    TemperedAnswer answer;
    for (const Value& threshold : job_->question.thresholds) {
      answer.tails.push_back(tail(reached_from(targets_.index_of(threshold))));
      answer.tails.back().hits = estimates_[targets_.index_of(threshold)].hits;
    }
    for (const Rational& alpha : job_->question.alphas) {
      auto& critical = answer.criticals.emplace_back();
      if (const std::optional<std::size_t> t = first_rare(alpha)) {
        critical = {targets_.exact[*t],
                    *t == 0 ? targets_.exact[*t] - Rational(1) : targets_.exact[*t - 1], tail(*t)};
      }
    }
    return answer;
  }

 private:
  /// The last threshold up to this one that has an estimate. One that has none is 1.
  [[nodiscard]] std::size_t reached_from(std::size_t t) const {
    while (t > 0 && estimates_[t].sum == 0) --t;
    return t;
  }

  [[nodiscard]] double log_p(std::size_t t) const {
    return std::min(0.0, targets_.log_units[t] + std::log(estimates_[t].mean()));
  }

  [[nodiscard]] TemperedTail tail(std::size_t t) const {
    const Estimates& own = estimates_[t];
    if (own.sum == 0) return {0, 0, 0, own.looks};
    return {log_p(t), own.relative_error(), own.hits, own.looks};
  }

  [[nodiscard]] std::optional<std::size_t> first_rare(const Rational& alpha) const {
    const double log_alpha = log_of(alpha);
    for (std::size_t t = 0; t < estimates_.size() && estimates_[t].sum > 0; ++t) {
      if (log_p(t) <= log_alpha) return t;
    }
    return {};
  }

  [[nodiscard]] double wanted_error(std::size_t t) const {
    return precision_.at(log_p(t) / std::numbers::ln10);
  }

  [[nodiscard]] std::optional<std::size_t> highest_open() const {
    std::optional<std::size_t> highest;
    const auto consider = [&](std::size_t t) {
      if (highest < t && estimates_[t].sum > 0 && estimates_[t].relative_error() > wanted_error(t))
        highest = t;
    };
    for (const Value& threshold : job_->question.thresholds)
      consider(reached_from(targets_.index_of(threshold)));
    for (const Rational& alpha : job_->question.alphas) {
      if (const auto t = job_->question.thresholds.empty() ? first_rare(alpha) : std::nullopt)
        consider(*t);
    }
    return highest;
  }

  [[nodiscard]] std::size_t top_for(std::size_t t) const {
    return std::min(targets_.levels[t] + 1, ladder_.levels.size() - 1);
  }

  [[nodiscard]] double batch_operations(std::size_t top) const {
    double sum = 0;
    for (std::size_t l = 0; l <= top; ++l)
      sum += rung_operations(*job_->kernel,
                             static_cast<double>(patience_ * ladder_.levels[l].moves()));
    return sum * static_cast<double>(size_);
  }

  void start() {
    std::ranges::fill(estimates_, Estimates());
    run_round(least_batches, ladder_.levels.size() - 1);
  }

  void run_round(std::size_t batches, std::size_t top) {
    // How many rounds will follow is not known, so each takes a part of the progress that is left.
    const double share = share_left_ * 0.4;
    share_left_ -= share;
    PerWorker<BatchRunner> runners([this] {
      return BatchRunner(*job_->kernel, places_, ladder_, targets_, size_, *context_);
    });
    std::vector<BatchEstimate> round(batches);
    parallel_each(batches, [&](std::size_t i) {
      round[i] = runners.local().run(top, patience_, random_.stream(1 + batches_ + i));
      context_->advance(share / static_cast<double>(batches));
    });
    batches_ += batches;
    operations_ += static_cast<double>(batches) * batch_operations(top);
    for (std::size_t t = 0; t < estimates_.size() && top_for(t) <= top; ++t) {
      Estimates& own = estimates_[t];
      for (const BatchEstimate& batch : round) {
        own = {own.count + 1, own.sum + batch.tails[t],
               own.squares + batch.tails[t] * batch.tails[t], own.hits + batch.hits[t],
               own.looks + batch.looks};
      }
    }
  }

  const Job* job_;
  Precision precision_;
  const Context* context_;
  Random random_;
  Places places_;
  Ladder ladder_;
  Targets targets_;
  std::vector<Estimates> estimates_;
  double operations_;
  std::size_t size_;
  std::size_t patience_ = 1;
  std::size_t batches_ = 0;
  double share_left_ = 1;
};

}  // namespace

TemperedAnswer temper(const Job& job, const Precision& precision, std::uint64_t seed,
                      const Context& context) {
  Tempering tempering(job, precision, seed, context);
  tempering.run();
  return tempering.answer();
}

}  // namespace exactrank::engine
