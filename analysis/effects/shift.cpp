// At the true shift, the number of differences or Walsh averages below it has the test's untied
// law. So where that law's critical value is c, the c-th lowest bounds the shift from above, and
// the c-th highest from below (Hodges and Lehmann, 1963).
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "analysis/effects/effects.hpp"
#include "inference/calculation.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::analysis {
namespace {

/// `at` gives the difference at a place, counted from 1.
template <class At>
Shift shift_from(std::int64_t size, const At& at, const Depth& depth, Alternative alternative) {
  const Rational middle = at((size + 1) / 2);
  const int sides = alternative == Alternative::two_sided ? 2 : 1;
  Shift shift{to_double(size % 2 == 1 ? middle : (middle + at(size / 2 + 1)) / 2), -HUGE_VAL,
              HUGE_VAL, 1 - sides * depth.miss, depth.method};
  const std::int64_t place = std::min(depth.place, size);
  if (place >= 1 && alternative != Alternative::less) shift.low = to_double(at(place));
  if (place >= 1 && alternative != Alternative::greater)
    shift.high = to_double(at(size + 1 - place));
  return shift;
}

}  // namespace

inference::SharedNull untied_law(Statistic statistic, const Design& design, const Rational& alpha,
                                 const Options& options, double share) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  inference::Budget budget = inference::budgets::interval;
  budget.product *= share;
  if (options.method == Method::asymptotic) budget = {.law = inference::unlimited};
  return inference::side_result(
      definition, {inference::check_design(definition, design), {.alphas = {alpha}}, true}, budget,
      options);
}

Depth depth_by_count(const inference::NullDistribution& law, const Rational& miss,
                     std::int64_t differences) {
  const std::optional<inference::Boundary> boundary = law.boundary(miss);
  if (!boundary || boundary->value > Value(differences)) return {.method = law.method()};
  return {differences + 1 + static_cast<std::int64_t>((-boundary->value).floor()),
          boundary->level.p, law.method()};
}

// This is ⌊mn/2 − w √(mn(m + n + 1)/24)⌋ + 1, exactly.
std::int64_t depth_by_deviate(std::int64_t m, std::int64_t n, const Value& w) {
  Value bound = Rational(m * n, 2);
  for (const auto& [coefficient, radicand] : w.terms())
    bound += Value::root(-coefficient, Rational(radicand * m * n * (m + n + 1), 24));
  return static_cast<std::int64_t>(bound.floor()) + 1;
}

Shift shift_of(const Differences& differences, const Depth& depth, Alternative alternative) {
  const auto at = [&differences](std::int64_t place) { return differences.at(place); };
  return shift_from(differences.size(), at, depth, alternative);
}

Shift walsh_shift_of(const Column& a, const Column& b, const Depth& depth,
                     Alternative alternative) {
  std::vector<std::array<double, 2>> pairs;
  for (std::size_t block = 0; block < a.ends.size(); ++block) {
    if (!a.block(block).empty() && !b.block(block).empty())
      pairs.push_back({a.block(block).front().value, b.block(block).front().value});
  }
  const auto difference = [](const std::array<double, 2>& pair) { return pair[1] - pair[0]; };
  std::ranges::sort(pairs, {}, difference);
  Column ascending{.ends = {pairs.size()}};
  Column negated = ascending;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    ascending.runs.push_back({difference(pairs[i])});
    negated.runs.push_back({-difference(pairs[pairs.size() - 1 - i])});
  }
  const Differences sums(negated, ascending, true);
  const auto exact = [&pairs](std::size_t i) {
    return decimal_rational(pairs[i][1]) - decimal_rational(pairs[i][0]);
  };
  const auto at = [&](std::int64_t place) {
    const auto [first, second] = sums.pair_at(place);
    return (exact(&negated.runs.back() - first) + exact(second - ascending.runs.data())) / 2;
  };
  return shift_from(sums.size(), at, depth, alternative);
}

}  // namespace exactrank::analysis
