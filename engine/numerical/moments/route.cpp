#include "engine/numerical/route.hpp"

#include <algorithm>
#include <cmath>

#include "engine/numerical/moments/tails.hpp"
#include "engine/numerical/shared/accuracy.hpp"

namespace exactrank::engine {
namespace {

bool has_moments(const Kernel& kernel) {
  return moments::is_correlation(kernel) || moments::square_weights(kernel);
}

template <bool Many>
bool has_moments_of(const Kernel& kernel) {
  return (kernel.layout().groups() > 4) == Many && has_moments(kernel);
}

Cost moments_cost(const Job& job) {
  const Layout& layout = job.kernel->layout();
  const auto kinds = static_cast<double>(
      layout.one_way() ? std::min<std::size_t>(layout.groups(), 500) : 10 * layout.blocks.size());
  return {.serial = 3e6 + 5e4 * kinds + 100 * static_cast<double>(layout.blocks.front().size()),
          .bytes = 1e7 + 50.0 * layout.blocks.front().size()};
}

NumericalAnswer solve_moments(const Job& job, const Context& context) {
  NumericalAnswer answer = moments::is_correlation(*job.kernel)
                               ? moments::tails_of_correlation(job, context)
                               : moments::tails_of_squares(job, context);
  const auto is_close = [&job](const auto& point) {
    return moments::is_close(point, job.question);
  };
  if (std::ranges::all_of(answer.thresholds, is_close) &&
      std::ranges::all_of(answer.criticals, is_close))
    return answer;
  spectrum::give_up();
}

}  // namespace

Route many_groups_moments_route() {
  return {"moments", has_moments_of<true>, moments_cost, solve_moments, true};
}
Route few_groups_moments_route() {
  return {"moments", has_moments_of<false>, moments_cost, solve_moments, true};
}

}  // namespace exactrank::engine
