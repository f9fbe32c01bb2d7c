#include "engine/numerical/strata/strata.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "engine/exact/count_sweep/form_sweep.hpp"

namespace exactrank::engine {
namespace {

/// Points to a deviation. Rounding to such a grid moves a tail 40 deviations out by 2·10⁻¹⁰ of
/// itself.
constexpr double finest_grid = 0x1p38;
/// The pairs of values in a stratum of 90. Up to there its counts are quick to find, and bound the
/// generating function far better than independent inclusions do. A few of each size are enough for
/// that, and the least are quicker to count than not.
constexpr Coordinate most_counted_pairs = 2000;
constexpr int counted_of_one_size = 4;
constexpr Coordinate always_counted_pairs = 25;

Coordinate pairs_in(const Block& block) { return Coordinate{block.sizes[0]} * block.sizes[1]; }

/// Of one stratum's rank sum, in its own units.
Shortfall stratum_shortfall(const Block& stratum, bool counted, int sign, const Context& context) {
  const Form first_sum = Form::of_rank_sums({1, 0});
  if (!counted) return of_two_samples(two_sample_form(BlockForm(first_sum, stratum)), sign);
  return of_blocks({chances_of(first_sum, {stratum.sizes, stratum.listed}, context)}, sign, true);
}

}  // namespace

StrataForm::StrataForm(const Kernel& own) : kernel(&own) {
  BigInt multiple = 1;
  for (const Block& block : own.layout().blocks) {
    if (pairs_in(block) == 0 || block.run_count() == 1) continue;
    const Block& stratum = strata.emplace_back(Block{block.sizes, block.listed, block.repeat});
    const double m = block.size();
    deviation += block.repeat * static_cast<double>(stratum.squared_scores() * pairs_in(block)) /
                 (m * (m - 1) * (m + 1) * (m + 1));
    multiple = lcm(multiple, BigInt(block.size() + 1));
  }
  deviation = std::sqrt(deviation);
  // The largest strata decay soonest.
  std::ranges::stable_sort(strata, std::greater(), pairs_in);
  std::map<int, int> seen;
  for (const Block& stratum : strata) {
    const Coordinate pairs = pairs_in(stratum);
    counted.push_back(
        pairs <= always_counted_pairs ||
        (pairs <= most_counted_pairs && seen[stratum.size()]++ < counted_of_one_size));
  }
  const double finest = std::exp2(std::floor(std::log2(finest_grid / std::max(deviation, 1.0))));
  // Beyond this the sieve is shorter if it stops early, and no one sum has a chance that matters.
  whole = multiple <= static_cast<Coordinate>(std::max(4e8, 2e9 / std::max(deviation, 1.0)));
  unit = whole ? static_cast<Coordinate>(multiple) : static_cast<Coordinate>(finest);
}

FormOrder StrataForm::order() const {
  Coordinate reach = 1;
  for (const Block& stratum : strata)
    reach += stratum.repeat * static_cast<Coordinate>(
                                  SignedWide{unit} * pairs_in(stratum) / (stratum.size() + 1) + 1);
  return {reach, [own = kernel, per_one = unit](Coordinate form) {
            return own->traits().squared_sum->at(Rational(form, per_one));
          }};
}

std::array<Shortfall, 2> StrataForm::shortfalls(const Context& context) const {
  std::array<Shortfall, 2> both;
  for (const int sign : {1, -1}) {
    Shortfall& all = both[sign > 0 ? 0 : 1];
    std::vector<Shortfall> parts;
    Rational top;
    Coordinate step = 0;
    all.symmetric = true;
    for (const Block& stratum : strata) {
      context.check();
      const Shortfall& part =
          parts.emplace_back(stratum_shortfall(stratum, counted[parts.size()], sign, context));
      top += Rational(BigInt(part.top) * stratum.repeat * unit, stratum.size() + 1);
      step = std::gcd(step, whole ? unit / (stratum.size() + 1) * part.step : 1);
      all.symmetric &= stratum.symmetric() || stratum.sizes[0] == stratum.sizes[1];
    }
    all.top = static_cast<Coordinate>(Value(top).floor());
    all.step = std::max<Coordinate>(step, 1);
    StrataGrid& grid = all.grid.emplace(StrataGrid{Rational(unit, all.step), whole});
    for (std::size_t s = 0; s < strata.size(); ++s) {
      const Rational weight = grid.unit * Rational(parts[s].step, strata[s].size() + 1);
      all.factors.push_back(stratum_factor(std::move(parts[s]), strata[s].repeat, weight));
      grid.cycles.push_back(strata[s].size() + 1);
      // A short scale has its peaks about a turn apart.
      if (strata[s].run_count() < 4) grid.cells_per_turn = 8;
    }
    if (all.symmetric) {
      both[1].top = all.top;
      both[1].step = all.step;
      both[1].symmetric = true;
      break;
    }
  }
  return both;
}

// The sieve runs to the end of the grid, or to about 10⁹/deviation turns. Where the strata are too
// few or small to decay, it leaves many frequencies.
Cost StrataForm::cost(double tails) const {
  constexpr double set_up = 1e5;
  constexpr Price counted_point{300, 8};      // It grows with the pairs.
  constexpr Price uncounted_point{2e4, 300};  // It grows with the runs.
  constexpr double points_to_tilt = 10;
  constexpr double finding_decay = 2e4;
  constexpr double term_bytes = 200;
  constexpr double value_bytes = 40;
  constexpr double sifting_a_turn = 4;
  constexpr Price points_left{100, 20};  // They grow with the peaks that do not decay.
  Cost once;
  Cost each{.serial = set_up};
  double point = 0;
  double decay = 0;
  for (std::size_t s = 0; s < strata.size(); ++s) {
    const Block& stratum = strata[s];
    const auto pairs = static_cast<double>(pairs_in(stratum));
    const auto runs = static_cast<double>(stratum.run_count());
    if (counted[s]) once.then(form_sweep_cost(BlockForm(Form::of_rank_sums({1, 0}), stratum)), 2);
    const double own = counted[s] ? counted_point(pairs) : uncounted_point(runs);
    point += own;
    each.serial +=
        points_to_tilt * own + (counted[s] ? finding_decay * std::sqrt(pairs * stratum.size()) : 0);
    each.bytes += term_bytes * (counted[s] ? pairs : runs) + value_bytes * stratum.size();
    decay += stratum.repeat * pairs / stratum.size();
  }
  const double turns = whole ? static_cast<double>(unit) / 2 : 1e9 / deviation;
  each.parallel = sifting_a_turn * turns +
                  point * points_left(deviation * turns * std::exp(-std::min(decay / 3, 30.0)));
  return once.then(each, tails * static_cast<double>(order().signs().size()));
}

Route strata_route() {
  const auto cost = [](const Job& job) {
    return StrataForm(*job.kernel)
        .cost(static_cast<double>(job.question.alphas.size() + job.question.thresholds.size()));
  };
  const auto solve = [](const Job& job, const Context& context) {
    const StrataForm strata(*job.kernel);
    return solve_product(job.question, strata.order(), strata.shortfalls(context), context);
  };
  return {"strata", has_product_form<ProductForm::strata>, cost, solve};
}

}  // namespace exactrank::engine
