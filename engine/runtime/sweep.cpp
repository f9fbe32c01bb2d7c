#include "engine/runtime/sweep.hpp"

#include <numeric>
#include <optional>

namespace exactrank::engine {

void Sweep::run(const Context& context) {
  std::size_t step = 0;
  if (context.checkpoint != nullptr) {
    if (std::optional<SavedState> saved = context.checkpoint->resume(context.name)) {
      load(*saved);
      step = saved->steps;
    }
  }
  const std::vector<double> costs = step_costs();
  const double whole = std::accumulate(costs.begin(), costs.end(), 1e-300);
  context.advance(std::accumulate(costs.data(), costs.data() + step, 0.0) / whole);
  for (; step < costs.size(); ++step) {
    context.check();
    advance(step, context.part(costs[step] / whole));
    if (context.checkpoint == nullptr) continue;
    context.checkpoint->save_if_due(context.name, [&](Writer& out) {
      out.number(step + 1);
      save(out);
    });
  }
}

}  // namespace exactrank::engine
