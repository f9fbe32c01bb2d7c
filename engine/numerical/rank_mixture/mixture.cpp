// The number of a sample's values that lie in the lowest run is hypergeometric. Given that number,
// the others are a sample of the higher runs, so the tail is a mixture of tails of the same kind.
// Long runs put the sums in lumps, but then nearly all of those tails are 0 or 1. So runs are taken
// off one at a time, until what is left is certain, negligible or smooth.
#include "engine/numerical/rank_mixture/mixture.hpp"

#include <algorithm>
#include <cmath>

#include "engine/numerical/rank_mixture/smooth.hpp"

namespace exactrank::engine::mixture {
namespace {

/// Beyond this, a method that gives eight digits is as quick.
constexpr double most_work = 4e7;

/// The errors that are added up are each an estimate.
constexpr double safety = 1.4;

class Mixture {
 public:
  /// A smooth tail is taken if it has this relative error.
  Mixture(const RankedRuns& runs, double aim)
      : runs_(&runs), aim_(aim), log_negligible_(std::log(aim / 300)) {}

  /// Adds the event's chance, times e^`log_weight`. It returns ln of that, or −∞ if that was not
  /// worked out.
  double add(Event event, double log_weight, int depth = 0) {
    constexpr int deepest = 300;
    work_ += depth > deepest ? most_work : 100;
    if (work_ > most_work) return -HUGE_VAL;
    const auto [first, count, sum, sign] = event;
    const int size = runs_->size(first);

    // Ranks are sub-Gaussian, and ties only narrow them.
    const double excess = sign * (sum - count * runs_->mean(first));
    const double log_bound =
        -1.5 * excess * excess / (1e-9 + 1.0 * count * (size - count) * (size + 1));
    if (excess > 0 && is_negligible(log_weight + log_bound)) {
      error_ += std::exp(log_weight + log_bound - log_found_);
      return -HUGE_VAL;
    }
    if (excess < 0 && log_bound < log_negligible_) return take(log_weight, std::exp(log_bound));
    const double least = runs_->least_sum(first, count);
    const double greatest = runs_->greatest_sum(count);
    if (sign > 0 ? sum > greatest : sum < least) return -HUGE_VAL;
    if (sign > 0 ? sum <= least : sum >= greatest) return take(log_weight, 0);
    const double step = runs_->step(first);
    event.sum = least + sign * step * std::ceil(sign * (sum - least) / step);
    if (count == 1) {
      const int reaching = runs_->size(runs_->first_reaching(sign > 0 ? sum : sum + 0.5));
      return take(log_weight + std::log((sign > 0 ? reaching : size - reaching) / (1.0 * size)), 0);
    }

    const SmoothTail smooth = smooth_tail(event);
    const double log_term = log_weight + smooth.log_p;
    if (smooth.relative_error <= aim_ ||
        (smooth.relative_error < 0.5 &&
         is_negligible(log_term + std::log(smooth.relative_error / 5))))
      return take(log_term, smooth.relative_error);
    const std::size_t viable =
        sign > 0 ? runs_->first_reaching(event.sum - runs_->greatest_sum(count - 1)) : first;
    if (viable <= first) return add_terms(event, log_weight, smooth.first_share, depth + 1);
    event.first = viable;
    return add(
        event,
        log_weight + runs_->log_choose(runs_->size(viable), count) - runs_->log_choose(size, count),
        depth + 1);
  }

  [[nodiscard]] BoundedTail found() const {
    return {std::min(0.0, log_found_), work_ > most_work ? HUGE_VAL : safety * error_ + 1e-8};
  }

 private:
  [[nodiscard]] bool is_negligible(double log_term) const {
    return log_term < log_found_ + log_negligible_;
  }

  static double log_plus(double a, double b) {
    const auto [low, high] = std::minmax(a, b);
    return std::isinf(low) ? high : high + std::log1p(std::exp(low - high));
  }

  double take(double log_term, double relative_error) {
    log_found_ = log_plus(log_found_, log_term);
    error_ = std::lerp(error_, relative_error, std::exp(log_term - log_found_));
    return log_term;
  }

  SmoothTail smooth_tail(const Event& event) {
    const int fewer = std::min(event.count, runs_->size(event.first) - event.count);
    SmoothTail tail;
    if (fewer > 1 && fewer <= most_of_few) tail = tail_of_few(*runs_, event);
    if (fewer < 5 || tail.relative_error <= aim_) return tail;
    return tail_of_many(*runs_, event, aim_, work_);
  }

  /// Sums over the number in the first run, outwards from where the event is likeliest, until the
  /// terms fade or their weights do.
  double add_terms(const Event& event, double log_weight, double first_share, int depth) {
    const double score = runs_->from(event.first).front().score;
    const double run = runs_->from(event.first).front().count;
    const auto length = static_cast<int>(run);
    const int others = runs_->size(event.first + 1);
    const int least = std::max(0, event.count - others);
    const int most = std::min(event.count, length);
    const double usual = event.count * run / (run + others);
    const int start = std::clamp(
        static_cast<int>(std::lround(std::isnan(first_share) ? usual : first_share * run)), least,
        most);
    log_weight -= runs_->log_choose(length + others, event.count);
    double log_sum = -HUGE_VAL;
    for (const int way : {-event.sign, event.sign}) {
      double before = -HUGE_VAL;
      for (int in = way == event.sign ? start + way : start;
           in >= least && in <= most && work_ <= most_work; in += way) {
        const double own = log_weight + runs_->log_choose(length, in) +
                           runs_->log_choose(others, event.count - in);
        const double term = add(
            {event.first + 1, event.count - in, event.sum - in * score, event.sign}, own, depth);
        log_sum = log_plus(log_sum, term);
        const bool fades = is_negligible(term) && term < before && !std::isinf(term);
        if (fades || (way * (in - usual) > 1 && is_negligible(own))) {
          error_ += 3 * std::exp((fades ? term : own) - log_found_);
          break;
        }
        before = term;
      }
    }
    return log_sum;
  }

  const RankedRuns* runs_;
  double aim_;
  double log_negligible_;  ///< A term is left out if it is e to this times what has been found.
  double log_found_ = -HUGE_VAL;
  double error_ = 0;  ///< This is relative to what has been found.
  double work_ = 0;
};

}  // namespace

std::optional<BoundedTail> chance_of(const RankedRuns& runs, std::span<const Event> events) {
  for (const double aim : {0.6 * most_error, 0.1 * most_error}) {
    Mixture mixture(runs, aim);
    for (const Event& event : events) mixture.add(event, 0);
    const BoundedTail tail = mixture.found();
    if (tail.relative_error <= 0.99 * most_error) return tail;
    if (std::isinf(tail.relative_error)) break;
  }
  return {};
}

}  // namespace exactrank::engine::mixture
