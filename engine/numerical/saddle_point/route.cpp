// The moments answer all of the question that they can, and the saddle point its far thresholds.
#include "engine/numerical/route.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "engine/numerical/moments/tails.hpp"
#include "engine/numerical/saddle_point/radial_tail.hpp"
#include "engine/numerical/shared/accuracy.hpp"

namespace exactrank::engine {
namespace {

std::unique_ptr<saddle::Generating> generating_of(const Layout& layout) {
  return layout.one_way() ? saddle::one_way_generating(layout.blocks.front())
                          : saddle::block_generating(layout);
}

bool has_saddle_point(const Kernel& kernel) {
  constexpr std::size_t most_groups = 30;
  return kernel.layout().groups() <= most_groups && moments::square_weights(kernel) &&
         generating_of(kernel.layout());
}

Cost saddle_point_cost(const Job& job) {
  constexpr double directions = 2e4;
  const auto thresholds = static_cast<double>(job.question.thresholds.size());
  const auto values = static_cast<double>(job.kernel->layout().blocks.front().size());
  return {.parallel = thresholds * directions * generating_of(job.kernel->layout())->operations,
          .serial = 1e7 + 200 * values,
          .bytes = 2e7 + 50 * values};
}

NumericalAnswer solve_saddle_point(const Job& job, const Context& context) {
  NumericalAnswer answer = moments::tails_of_squares(job, context);
  const auto is_close = [&job](const auto& point) {
    return moments::is_close(point, job.question);
  };
  if (!std::ranges::all_of(answer.criticals, is_close)) spectrum::give_up();
  const std::unique_ptr<saddle::Generating> generating = generating_of(job.kernel->layout());
  saddle::Sphere sphere{generating.get(), moments::square_weights(*job.kernel).value(), &context};
  for (double& root : sphere.roots) root = std::sqrt(root);
  for (std::size_t i = 0; NumericalAnswer::Point & point : answer.thresholds) {
    const double q = job.kernel->on_scale(job.question.thresholds[i++]);
    if (!is_close(point))
      point = {saddle::radial_tail(sphere, q, moments::lumps_of_squares(*job.kernel, q))};
  }
  return answer;
}

}  // namespace

Route saddle_point_route() {
  return {"saddle-point", has_saddle_point, saddle_point_cost, solve_saddle_point};
}

}  // namespace exactrank::engine
