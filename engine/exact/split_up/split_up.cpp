// Tails of a two-sample rank sum, with any ties. Each half of the values is swept by itself, for
// every number j that the sample may take from it. A tail is then, summed over j, the inner product
// of one half's row with the running sums of the other's. The sweeps stop where a whole one would
// begin to be costly, and critical values are found by a search, with one such sum for each probe.
// Cost: about a tenth of the whole sweep's N⁴/64 additions.
// Source: the split-up algorithm of van de Wiel (2001), on the rows of the shift algorithm.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/shared/excess_search.hpp"
#include "engine/exact/split_up/halves.hpp"
#include "engine/runtime/sweep.hpp"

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

}  // namespace

void split_up(Jobs jobs, const Context& context, const Deliver& deliver) {
  const TwoSampleForm form = *two_sample_form(*jobs.front().kernel);
  BothHalves halves(form.samples, context.memory());
  halves.run(context.part(0.7));
  Join join(halves.lower, halves.upper, context);
  Answer answer = search_excesses(jobs.front(), form,
                                  [&join](std::int64_t excess) { return join.at_most(excess); });
  context.advance(0.3);
  deliver(0, std::move(answer));
}

}  // namespace exactrank::engine
