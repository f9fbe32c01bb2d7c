// A sum along the path, where the counts are too long to hold. They are taken as logarithms, and
// the paths that reach the threshold are added up, so nothing cancels. The sums are still compared
// as whole numbers.
#include "engine/numerical/route.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

#include "engine/arithmetic/log_count.hpp"
#include "engine/exact/paths/meeting.hpp"
#include "engine/exact/paths/paths.hpp"

namespace exactrank::engine {
namespace {

bool has_path_sums(const Kernel& kernel) {
  const Path* path = kernel.traits().summary.path.get();
  return path != nullptr && !path->is_maximum();
}

Cost path_sums_cost(const Job& job) {
  const std::optional<Cost> cost =
      job.question.alphas.empty() ? paths::sum_cost(job, 1) : std::nullopt;
  // A hopeful estimate that is this large would only delay the simulation.
  constexpr double most_hoped = 1e9;
  return cost && cost->operations() < most_hoped ? *cost : Cost{.serial = 1e30};
}

LogCount ways_to_split(const Counts& split) { return {log_multinomial(split)}; }

LogCount count_leaving(const paths::Lattice& lattice) {
  LogCount all;
  std::vector<LogCount> prefixes{{0}};
  for (std::size_t step = 0; step + 1 < lattice.levels.size(); ++step) {
    const paths::Level& level = lattice.levels[step];
    for (std::size_t node = 0; node < prefixes.size(); ++node)
      all += prefixes[node] * LogCount{level.log_leaving[node]};
    std::vector<LogCount> ways(level.splits.size());
    std::ranges::transform(level.splits, ways.begin(), ways_to_split);
    std::vector<LogCount> next(lattice.levels[step + 1].spans[paths::from_start].size());
    for (const paths::Edge& edge : level.edges)
      next[edge.nodes[1]] += prefixes[edge.nodes[0]] * ways[edge.split];
    prefixes = std::move(next);
  }
  return all;
}

// Each logarithm is rounded relative to ln N!. A path takes a few for each cell, and a sum of very
// many terms adds a rounding for each, which mostly cancel. So the error is an estimate.
NumericalAnswer solve_path_sums(const Job& job, const Context& context) {
  const Path& path = *job.kernel->traits().summary.path;
  const paths::Course course(path);
  const std::vector<double> log_factorials = log_factorials_to(job.kernel->layout().observations());
  const auto cells = static_cast<double>(course.sizes.size() * course.lengths.size());
  const double error = 1e-10 + 0x1p-52 * log_factorials.back() * (200 + 8 * cells);
  NumericalAnswer answer{.estimated = true};
  for (const Value& x : job.question.thresholds) {
    const paths::Lattice lattice(course, path.least_reaching(x), log_factorials, context);
    LogCount tail = count_leaving(lattice);
    tail += paths::Meeting<LogCount>::count(lattice, true, ways_to_split, 1, context);
    answer.thresholds.push_back({{std::min(0.0, tail.log - log_multinomial(course.sizes)),
                                  std::isinf(tail.log) ? 0 : error}});
    context.advance(1 / static_cast<double>(job.question.thresholds.size()));
  }
  return answer;
}

}  // namespace

Route path_sums_route() { return {"paths", has_path_sums, path_sums_cost, solve_path_sums}; }

}  // namespace exactrank::engine
