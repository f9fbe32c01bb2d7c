#include "engine/simulation/tempering/targets.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <set>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine {
namespace {

/// The pilots' values about an alpha are candidates for its critical value. So many are enough.
constexpr std::size_t most_candidates = 1500;

/// Adds the pilots' values about the point where the tail is alpha, from the largest modes first.
void add_candidates(const std::vector<Ladder>& ladders, const Rational& alpha,
                    std::vector<Value>& values) {
  std::set<double> medians;
  for (const Ladder& ladder : ladders) {
    for (const Ladder::Level& level : ladder.levels) medians.insert(level.median);
  }
  const double x = *std::partition_point(medians.begin(), --medians.end(), [&](double median) {
    return pilot_log_tail(ladders, median) > log_of(alpha);
  });
  std::multimap<double, const Ladder*, std::greater<>> by_tail;
  for (const Ladder& ladder : ladders)
    by_tail.emplace(ladder.levels[ladder.level_of(x)].log_tail, &ladder);
  const std::size_t enough = values.size() + most_candidates;
  for (const auto& [log_tail, ladder] : by_tail) {
    const std::size_t home = ladder->level_of(x);
    const std::size_t end = std::min(home + 2, ladder->levels.size());
    for (std::size_t l = home - std::min<std::size_t>(home, 2); l < end && values.size() < enough;
         ++l) {
      std::ranges::move(
          ladder->levels[l].sample.about(*ladder->terrain.kernel, -HUGE_VAL, HUGE_VAL),
          std::back_inserter(values));
    }
  }
}

}  // namespace

Summit summit_for(const Job& job, const Modes& modes, const Precision& precision) {
  // Modes that are left below the summit may add a tenth to the least error that is asked.
  Summit summit{-HUGE_VAL, precision.at(0) / 10 / static_cast<double>(modes.size()), 0,
                precision.most_operations};
  for (const Value& threshold : job.question.thresholds)
    summit.value = std::max(summit.value, job.kernel->on_scale(threshold));
  const double margin = modes.size() == 1 ? -1 : std::log(summit.negligible / 10);
  for (const Rational& alpha : job.question.alphas)
    summit.log_tail = std::min(summit.log_tail, log_of(alpha) + margin);
  return summit;
}

std::vector<Value> values_to_follow(const Job& job, const std::vector<Ladder>& ladders) {
  std::vector<Value> values = job.question.thresholds;
  for (const Rational& alpha : job.question.alphas) add_candidates(ladders, alpha, values);
  if (values.empty() || std::ranges::all_of(ladders, &Ladder::complete)) {
    for (const Ladder& ladder : ladders)
      values.push_back(ladder.levels.back().sample.about(*job.kernel, HUGE_VAL, HUGE_VAL).back());
  }
  return values;
}

}  // namespace exactrank::engine
