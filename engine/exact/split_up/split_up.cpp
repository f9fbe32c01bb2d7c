// Tails of a two-sample rank sum, with any ties. Each half of the values is swept by itself, for
// every number j that the sample may take from it. A tail is then, summed over j, the inner product
// of one half's row with the running sums of the other's. The sweeps stop where a whole one would
// begin to be costly, and critical values are found by a search, with one such sum for each probe.
// Cost: about a tenth of the whole sweep's N⁴/64 additions.
// Source: the split-up algorithm of van de Wiel (2001), on the rows of the shift algorithm.
#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <optional>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/split_up/halves.hpp"
#include "engine/runtime/sweep.hpp"
#include "engine/tally/step_search.hpp"

namespace exactrank::engine {
namespace {

class BothHalves final : public Sweep {
 public:
  BothHalves(const TwoSamples& samples, MemoryBudget& budget)
      : lower(samples, false, budget), upper(samples, true, budget), spare_(budget) {}

  HalfSweep lower;
  HalfSweep upper;

 private:
  [[nodiscard]] std::vector<double> step_costs() const override {
    std::vector<double> costs;
    for (const HalfSweep* sweep : {&lower, &upper}) {
      for (std::size_t step = 1; step <= sweep->steps(); ++step) costs.push_back(std::pow(step, 3));
    }
    return costs;
  }

  void advance(std::size_t step, const Context& context) override {
    (step < lower.steps() ? lower : upper).advance(spare_, context);
  }

  void save(Writer& out) const override {
    lower.save(out);
    upper.save(out);
  }

  void load(SavedState& saved) override {
    const std::size_t lower_steps = std::min(saved.steps, lower.steps());
    lower.load(lower_steps, saved.in);
    upper.load(saved.steps - lower_steps, saved.in);
  }

  CountArray spare_;
};

/// Finds the points that a question wants, by the statistic's index.
class IndexSearch {
 public:
  IndexSearch(const Kernel& kernel, const TwoSampleForm& form, Join& join)
      : order_(kernel), form_(&form), join_(&join) {}

  void find_threshold(const Value& threshold, const std::optional<Rational>& margin) {
    const Coordinate index = order_.least_reaching(threshold);
    if (!margin) return static_cast<void>(attained_.try_emplace(index, false));
    keep_attained_from(index);
    const Coordinate least = order_.least_reaching(threshold - *margin);
    const Coordinate first = end_of_step(index, least, same_as(index));
    if (first > least) attained_[first - 1] = true;
  }

  void find_critical(const Rational& alpha) {
    const BigInt allowed = allowed_count(alpha, join_->total());
    const auto probe = [&](Coordinate index) {
      const BigInt count = tail(index);
      return Probe{log10_ratio(count, join_->total()) * std::numbers::ln10, count <= allowed};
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
        answer.points.push_back({order_.value(index), count * (total / join_->total()), attained});
    }
    return answer;
  }

 private:
  BigInt tail(Coordinate index) {
    if (index <= order_.lowest()) return join_->total();
    BigInt count;
    for (const int sign : order_.signs()) {  // sign · (start + step · excess) ≥ index
      const Coordinate step = sign * form_->step;
      const Coordinate needed = index - sign * form_->start;
      count += step < 0 ? join_->at_most(floor_divide(-needed, -step))
                        : join_->total() - join_->at_most(floor_divide(needed - 1, step));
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
  Join* join_;
  std::map<Coordinate, bool> attained_;  ///< the points, and whether each is known to be attained
};

}  // namespace

void split_up(Jobs jobs, const Context& context, const Deliver& deliver) {
  const auto& [kernel, question] = jobs.front();
  const TwoSampleForm form = *two_sample_form(*kernel);
  BothHalves halves(form.samples, context.memory());
  halves.run(context.part(0.7));
  Join join(halves.lower, halves.upper, context);
  IndexSearch search(*kernel, form, join);
  for (const Value& threshold : question.thresholds)
    search.find_threshold(threshold, question.margin);
  for (const Rational& alpha : question.alphas) search.find_critical(alpha);
  context.advance(0.3);
  deliver(0, search.answer(kernel->layout().total()));
}

}  // namespace exactrank::engine
