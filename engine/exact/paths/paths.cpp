// Statistics of the path. The paths that fall short of a threshold stay near the lattice's
// diagonal, so they are counted, and taken from the total.
#include "engine/exact/paths/paths.hpp"

#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/paths/meeting.hpp"

namespace exactrank::engine {
namespace {

/// Most counts of paths fit in the number itself, which spares an allocation for each.
using PathCount = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<256>,
                                                boost::multiprecision::et_off>;

/// The splits of one step lie close together, so most binomials are one step from a known one.
class NeighbouringBinomials {
 public:
  BigInt ways_to_make(const Counts& split) {
    BigInt ways = 1;
    int n = std::reduce(split.begin(), split.end());
    for (const int k : split) ways *= choose(std::exchange(n, n - k), k);
    return ways;
  }

 private:
  const BigInt& choose(int n, int k) {
    const auto [own, fresh] = known_.try_emplace({n, k});
    if (!fresh) return own->second;
    if (const auto lower = known_.find({n, k - 1}); lower != known_.end())
      return own->second = lower->second * (n - k + 1) / k;
    if (const auto upper = known_.find({n, k + 1}); upper != known_.end())
      return own->second = upper->second * (k + 1) / (n - k);
    return own->second = binomial(n, k);
  }

  std::map<std::pair<int, int>, BigInt> known_;
};

double words_of(const paths::Course& course) {
  return estimated_digits(log_multinomial(course.sizes));
}

// A table has the same chance when it is turned, but another total.
Answer count_sums(const Job& job, const Context& context) {
  const Path& path = *job.kernel->traits().summary.path;
  const paths::Course course(path);
  const BigInt turned_total = multinomial(course.sizes);
  const std::set<Value> thresholds(job.question.thresholds.begin(), job.question.thresholds.end());
  NeighbouringBinomials binomials;
  Answer answer{job.kernel->layout().total(), {}};
  for (const Value& x : thresholds) {
    const BigInt short_of_it = paths::Meeting<PathCount>::count(
        {course, path.least_reaching(x), {}, context}, false,
        [&binomials](const Counts& split) { return PathCount(binomials.ways_to_make(split)); },
        words_of(course), context);
    if (short_of_it < turned_total)
      answer.points.push_back({x, answer.total - short_of_it * answer.total / turned_total, false});
    context.advance(1 / static_cast<double>(thresholds.size()));
  }
  return answer;
}

}  // namespace

std::optional<Cost> paths_cost(Jobs jobs) {
  const auto& [kernel, question] = jobs.front();
  const Path* path = kernel->traits().summary.path.get();
  if (jobs.size() > 1 || path == nullptr || question.whole) return {};
  if (path->is_maximum()) return paths::largest_cost(jobs.front());
  if (!question.alphas.empty() || question.margin) return {};
  std::optional<Cost> cost = paths::sum_cost(jobs.front(), words_of(paths::Course(*path)));
  const double words = estimated_digits(kernel->layout().log_total());
  if (cost) cost->serial += 10 * words * static_cast<double>(kernel->layout().observations());
  return cost;
}

void count_paths(Jobs jobs, const Context& context, const Deliver& deliver) {
  const Job& job = jobs.front();
  deliver(0, job.kernel->traits().summary.path->is_maximum() ? paths::count_largest(job, context)
                                                             : count_sums(job, context));
}

}  // namespace exactrank::engine
