// The route for scans of two groups, which need only two digits.
#include "engine/numerical/route.hpp"

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/model/single_form.hpp"
#include "engine/numerical/rank_mixture/mixture.hpp"
#include "engine/numerical/shared/accuracy.hpp"

namespace exactrank::engine {
namespace {

/// The form must be D(0, 1) or its negative, on ranks.
bool has_rank_mixture(const Kernel& kernel) {
  const Layout& layout = kernel.layout();
  if (!layout.one_way() || layout.groups() != 2 || layout.fine() || layout.timed()) return false;
  const std::optional<Form> form = single_form(kernel);
  const Block& block = layout.blocks.front();
  std::int64_t below = 0;
  for (const auto& [score, count] : block.listed) {
    if (score != 2 * below + count - block.size()) return false;
    below += count;
  }
  return form && std::abs((*form)(0, 1)) == 1;
}

Cost rank_mixture_cost(const Job& job) {
  return {.serial = 1e5 + 50.0 * job.kernel->layout().blocks.front().size()};
}

NumericalAnswer solve_rank_mixture(const Job& job, const Context& context) {
  const Block& block = job.kernel->layout().blocks.front();
  const mixture::LogFactorials factorials(0);
  const mixture::RankedRuns runs(block.run_lengths(), factorials);
  const FormOrder order(*job.kernel);
  const int rising = single_form(*job.kernel).value()(0, 1);
  NumericalAnswer answer{.estimated = true};
  for (const Value& threshold : job.question.thresholds) {
    const Coordinate least = order.least_reaching(threshold);
    std::vector<mixture::Event> events;
    for (const int sign : order.signs())
      events.push_back({0, block.sizes[1],
                        block.sizes[1] * runs.mean(0) + static_cast<double>(least * sign * rising),
                        sign * rising});
    const std::optional<BoundedTail> tail =
        least <= order.lowest() ? BoundedTail() : mixture::chance_of(runs, events);
    if (!tail) spectrum::give_up();
    answer.thresholds.push_back({*tail});
  }
  context.advance(1);
  return answer;
}

}  // namespace

Route rank_mixture_route() {
  return {"mixture", has_rank_mixture, rank_mixture_cost, solve_rank_mixture};
}

}  // namespace exactrank::engine
