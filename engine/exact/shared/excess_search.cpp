#include "engine/exact/shared/excess_search.hpp"

#include <map>
#include <numbers>
#include <optional>

#include "engine/arithmetic/numbers.hpp"
#include "engine/tally/step_search.hpp"

namespace exactrank::engine {
namespace {

/// Finds the points that a question wants, by the statistic's index.
class IndexSearch {
 public:
  IndexSearch(const Kernel& kernel, const TwoSampleForm& form, const CountUpTo& count)
      : order_(kernel),
        form_(&form),
        count_(&count),
        samples_(binomial(form.samples.size(), form.samples.chosen())),
        symmetric_(form.samples.symmetric()) {}

  void find_threshold(const Value& threshold, const std::optional<Rational>& margin) {
    const Coordinate index = order_.least_reaching(threshold);
    if (!margin) return static_cast<void>(attained_.try_emplace(index, false));
    keep_attained_from(index);
    const Coordinate least = order_.least_reaching(threshold - *margin);
    const Coordinate first = end_of_step(index, least, same_as(index));
    if (first > least) attained_[first - 1] = true;
  }

  void find_critical(const Rational& alpha) {
    const BigInt allowed = allowed_count(alpha, samples_);
    const auto probe = [&](Coordinate index) {
      const BigInt count = tail(index);
      return Probe{log10_ratio(count, samples_) * std::numbers::ln10, count <= allowed};
    };
    const Coordinate first =
        least_rare(order_.lowest(), order_.highest() + 1,
                   form_->samples.deviation() * static_cast<double>(std::abs(form_->step)),
                   static_cast<int>(order_.signs().size()), log_of(alpha), probe);
    attained_[first - 1] = true;
    keep_attained_from(first);
  }

  /// Groups that were merged into one sample multiply every count alike.
  Answer answer(const BigInt& total) {
    Answer answer{total, {}};
    for (const auto& [index, attained] : attained_) {
      const BigInt count = tail(index);
      if (count > 0)
        answer.points.push_back({order_.value(index), count * (total / samples_), attained});
    }
    return answer;
  }

 private:
  BigInt at_most(std::int64_t excess) {
    const TwoSamples& samples = form_->samples;
    if (excess < 0) return 0;
    if (excess >= samples.range()) return samples_;
    const std::int64_t image = samples.range() - 1 - excess;
    if (symmetric_ && image < excess) return samples_ - at_most(image);
    if (const auto found = known_.find(excess); found != known_.end()) return found->second;
    return known_[excess] = (*count_)(excess);
  }

  BigInt tail(Coordinate index) {
    if (index <= order_.lowest()) return samples_;
    BigInt count;
    for (const int sign : order_.signs()) {  // sign · (start + step · excess) ≥ index
      const Coordinate step = sign * form_->step;
      const Coordinate needed = index - sign * form_->start;
      count += step < 0 ? at_most(floor_divide(-needed, -step))
                        : samples_ - at_most(floor_divide(needed - 1, step));
    }
    return count;
  }

  std::function<bool(Coordinate)> same_as(Coordinate index) {
    return [this, count = tail(index)](Coordinate other) { return tail(other) == count; };
  }

  void keep_attained_from(Coordinate index) {
    if (tail(index) > 0) attained_[end_of_step(index, order_.highest(), same_as(index))] = true;
  }

  FormOrder order_;
  const TwoSampleForm* form_;
  const CountUpTo* count_;
  BigInt samples_;  ///< So many can be chosen.
  bool symmetric_;
  std::map<std::int64_t, BigInt> known_;
  std::map<Coordinate, bool> attained_;  ///< the points, and whether each is known to be attained
};

}  // namespace

Answer search_excesses(const Job& job, const TwoSampleForm& form, const CountUpTo& count) {
  const auto& [kernel, question] = job;
  IndexSearch search(*kernel, form, count);
  for (const Value& threshold : question.thresholds)
    search.find_threshold(threshold, question.margin);
  for (const Rational& alpha : question.alphas) search.find_critical(alpha);
  return search.answer(kernel->layout().total());
}

}  // namespace exactrank::engine
