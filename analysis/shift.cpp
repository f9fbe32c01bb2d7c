// At the true shift, the number of differences or Walsh averages below it has the test's untied
// law. So where that law's critical value is c, the c-th lowest bounds the shift from above, and
// the c-th highest from below (Hodges and Lehmann, 1963).
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "analysis/differences.hpp"
#include "analysis/procedures.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/checked_design.hpp"

namespace exactrank::analysis {
namespace {

/// The interval is a side result, so each method is given up much sooner than for a p.
inference::SharedNull untied_law(const Trial& trial, const Design& design, const Rational& alpha) {
  constexpr std::array limits{std::pair{Method::exact, 3e6}, std::pair{Method::numerical, 3e9}};
  const inference::Query query{inference::check_design(trial.definition, design),
                               {.alphas = {alpha}}};
  const Options options{.threads = trial.options.threads,
                        .memory = trial.options.memory,
                        .cancel = trial.options.cancel};
  for (const auto& [method, most_operations] : limits) {
    if (trial.options.method == Method::asymptotic) break;
    try {
      inference::Calculation plan(trial.definition, {query}, options, method);
      if (plan.outline().operations <= most_operations) return plan.run();
    } catch (const LimitExceeded&) {
      continue;
    }
  }
  return inference::Calculation(trial.definition, {query}, options, Method::asymptotic).run();
}

/// `exact_at` gives a difference from the decimals as they were written.
Shift shift_from(const Trial& trial, Alternative alternative, const Design& design,
                 const Differences& differences,
                 const std::function<Rational(std::pair<std::size_t, std::size_t>)>& exact_at) {
  const auto at = [&](std::int64_t place) { return exact_at(differences.pair_at(place)); };
  const std::int64_t size = differences.size();
  const int sides = alternative == Alternative::two_sided ? 2 : 1;
  const inference::SharedNull law = untied_law(trial, design, trial.options.alpha / sides);
  const Rational middle = at((size + 1) / 2);
  Shift shift{to_double(size % 2 == 1 ? middle : (middle + at(size / 2 + 1)) / 2), -HUGE_VAL,
              HUGE_VAL, 1, law->method()};
  const std::optional<inference::Boundary> boundary = law->boundary(trial.options.alpha / sides);
  if (!boundary || boundary->value > Value(size)) return shift;
  const std::int64_t place =
      std::max<std::int64_t>(1, -static_cast<std::int64_t>((-boundary->value).floor()));
  if (alternative != Alternative::less) shift.low = to_double(at(size + 1 - place));
  if (alternative != Alternative::greater) shift.high = to_double(at(place));
  shift.confidence = 1 - sides * boundary->level.p;
  return shift;
}

Shift two_sample_shift(const Trial& trial, Alternative alternative) {
  const Groups groups = trial.sample.sorted_groups();
  const Design design =
      Design::one_way({static_cast<int>(groups[0].size()), static_cast<int>(groups[1].size())});
  return shift_from(
      trial, alternative, design, {groups[1], groups[0]}, [&groups](const auto& pair) {
        return decimal_rational(groups[0][pair.second]) - decimal_rational(groups[1][pair.first]);
      });
}

Shift paired_shift(const Trial& trial, Alternative alternative) {
  std::vector<std::array<double, 2>> pairs(trial.sample.blocks());
  for (std::size_t b = 0; b < pairs.size(); ++b) {
    for (const Observation& own : trial.sample.block(b)) pairs[b][own.group] = own.value;
  }
  const auto difference = [](const std::array<double, 2>& pair) { return pair[0] - pair[1]; };
  std::ranges::sort(pairs, {}, difference);
  std::vector<double> ascending(pairs.size());
  std::vector<double> negated(pairs.size());
  std::ranges::transform(pairs, ascending.begin(), difference);
  std::ranges::transform(ascending, negated.rbegin(), std::negate());
  const auto exact = [&pairs](std::size_t i) {
    return decimal_rational(pairs[i][0]) - decimal_rational(pairs[i][1]);
  };
  return shift_from(trial, alternative, Design::two_way(2, static_cast<int>(pairs.size())),
                    {negated, ascending, true}, [&](const auto& pair) {
                      return (exact(pairs.size() - 1 - pair.first) + exact(pair.second)) / 2;
                    });
}

}  // namespace

std::optional<Shift> shift_of(const Trial& trial, Alternative alternative) {
  const Sample& sample = trial.sample;
  if (sample.two_way()) return paired_shift(trial, alternative);
  if (std::max(-sample.block(0).front().value, sample.block(0).back().value) > 1e300) return {};
  return two_sample_shift(trial, alternative);
}

}  // namespace exactrank::analysis
