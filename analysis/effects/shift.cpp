// Without ties, the number of differences or Walsh averages below the true shift has the test's own
// law, so its critical value gives the interval's ends (Hodges and Lehmann, 1963).
//
// With ties, each shift has a law of its own. But p still rises steadily towards the estimate. For
// when a shift passes a difference, the observed statistic moves a whole step towards its mean, and
// no other allocation's moves further. So a search among the differences finds each end.
#include "analysis/effects/shift.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/procedures.hpp"
#include "inference/calculation.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::analysis {
namespace {

/// Setting out a test at one shift takes a few microseconds for each run, and for itself as much as
/// for `runs_in_a_probe`. One result's tests may have so many runs.
constexpr double most_probed_runs = 2e4;
constexpr double runs_in_a_probe = 20;

Sample sample_of(const ShiftTest& test) {
  Study study{.group = Labels::numbered({}, 2)};
  for (std::uint32_t b = 0; b < test.first.ends.size(); ++b) {
    if (test.first.block(b).empty() || test.second.block(b).empty()) continue;
    for (std::uint32_t group = 0; const Column* column : {&test.first, &test.second}) {
      for (const Column::Run& run : column->block(b)) {
        study.outcome.push_back(run.value);
        study.count.push_back(static_cast<int>(run.count));
        study.group.of_row.push_back(group);
      }
      ++group;
    }
    if (!test.definition.info.needs(Role::block)) continue;
    study.block.of_row.resize(study.outcome.size(), study.block.names.size());
    study.block.names.emplace_back();
  }
  return Sample(study);
}

struct End {
  double shift;
  bool included = false;
};

/// The differences from one end inwards. From the upper end, they are negated.
class Inwards {
 public:
  Inwards(const Differences& differences, int sign) : differences_(&differences), sign_(sign) {}

  [[nodiscard]] Differences::Tie tie_at(double place) const {
    const double size = differences_->size();
    const double slack = differences_->slack();
    if (sign_ > 0) return differences_->tie_at(std::clamp(place, slack, size - slack));
    const auto [value, before, last] =
        differences_->tie_at(std::clamp(size - place + slack / 2, slack, size - slack));
    return {-value, size - last, size - before};
  }

  [[nodiscard]] End end_at(const Depth& depth) const {
    if (depth.place <= 0) return {-sign_ * HUGE_VAL};
    const Differences::Tie tie = tie_at(depth.place);
    // At the end itself, equal differences count a half.
    return {sign_ * to_double(tie.value), (tie.before + tie.last) / 2 > depth.place - 1};
  }

  /// `rejects(shift)` says whether a shift is rejected for lying too far out at this end. The
  /// search starts at the depth, doubles its steps until it has passed the end, and then halves
  /// them.
  template <class Rejects>
  [[nodiscard]] End end_by(const Rejects& rejects, const Depth& depth) const {
    const double slack = differences_->slack();
    const double size = differences_->size();
    const auto is_out = [&](const Rational& shift) { return rejects(sign_ * shift); };
    double out = 0;  // Up to this place, the shifts just after the differences are rejected.
    std::optional<Differences::Tie> kept;
    for (double place = depth.place, step = 1; !kept || kept->before > out + slack; step *= 2) {
      const double most = kept ? kept->before : size;
      const Differences::Tie tie =
          tie_at(std::clamp(place, out + slack, std::max(out + slack, most - slack)));
      if (tie.last < size - slack && is_out((tie.value + tie_at(tie.last + slack).value) / 2)) {
        out = tie.last;
        place = out + step;
      } else {
        kept = tie;
        place = tie.before - step + 1;
      }
      if (kept && out > 0) place = (out + kept->before) / 2;
    }
    const bool included = !is_out(kept->value);
    if (included && out == 0) {
      const Rational reach = abs(kept->value) + abs(tie_at(size).value);
      if (!is_out(kept->value - (reach == 0 ? Rational(1) : reach))) return {-sign_ * HUGE_VAL};
    }
    return {sign_ * to_double(kept->value), included};
  }

 private:
  const Differences* differences_;
  int sign_;
};

/// `end_of(sign)` finds the lower end for 1, and the upper for −1.
template <class EndOf>
Shift shift_between(const Differences& differences, const Depth& depth, Alternative alternative,
                    const EndOf& end_of) {
  const End low = alternative == Alternative::less ? End{-HUGE_VAL} : end_of(1);
  const End high = alternative == Alternative::greater ? End{HUGE_VAL} : end_of(-1);
  const int sides = alternative == Alternative::two_sided ? 2 : 1;
  return {to_double(differences.median()),
          low.shift + 0.0,
          high.shift + 0.0,
          1 - sides * depth.miss,
          depth.method,
          low.included,
          high.included};
}

inference::Budget share_of(inference::Budget budget, const Options& options, double share) {
  if (options.method == Method::asymptotic) return {.law = inference::unlimited};
  budget.product *= share;
  return budget;
}

}  // namespace

Depth depth_by_count(const kernels::Definition& test, const Design& untied, const Rational& miss,
                     double differences, const Options& options, double share) {
  const inference::SharedNull law = inference::side_result(
      test, {inference::check_design(test, untied), {.alphas = {miss}}, true},
      share_of(inference::budgets::interval, options, share), options);
  const std::optional<inference::Boundary> boundary = law->boundary(miss);
  if (!boundary) return {.method = law->method()};
  const double place = differences + 1 + static_cast<double>((-boundary->value).floor());
  return {place, place > 0 ? boundary->level.p : 0, law->method()};
}

// This is ⌊mn/2 − w √(mn(m + n + 1)/24)⌋ + 1, exactly.
Depth depth_by_deviate(std::int64_t m, std::int64_t n, const Value& w) {
  Value bound = Rational(m * n, 2);
  for (const auto& [coefficient, radicand] : w.terms())
    bound += Value::root(-coefficient, Rational(radicand * m * n * (m + n + 1), 24));
  return {static_cast<double>(bound.floor()) + 1};
}

Depth depth_by_law(const Differences& differences, double miss) {
  const double z = laws::normal_law(0, 1, false)->critical(std::log(std::max(miss, 1e-300)));
  return {std::floor(differences.size() / 2 - z * std::sqrt(differences.variance())) + 1, miss,
          Method::asymptotic};
}

Shift shift_at(const Differences& differences, const Depth& depth, Alternative alternative) {
  return shift_between(differences, depth, alternative,
                       [&](int sign) { return Inwards(differences, sign).end_at(depth); });
}

Shift inverted_shift(const ShiftTest& test, const Differences& differences, const Depth& depth) {
  const Alternative alternative = test.options.alternative.value_or(Alternative::two_sided);
  const auto runs = static_cast<double>(test.first.runs.size() + test.second.runs.size());
  if (runs + runs_in_a_probe > most_probed_runs * test.share)
    return shift_at(differences, depth, alternative);

  const Sample sample = sample_of(test);
  const inference::Budget budget =
      share_of(inference::budgets::shifted_test, test.options, test.share);
  Method roughest = Method::exact;
  std::map<Rational, std::optional<Alternative>> verdicts;
  const auto verdict_at = [&](const Rational& shift) {
    const auto [verdict, fresh] = verdicts.try_emplace(shift);
    if (!fresh) return verdict->second;
    Sample shifted = sample;
    shifted.subtract_from_first(shift);
    const SecondOpinion found =
        quick_test(test.definition, std::move(shifted), alternative, test.options, budget);
    const Tail& tail = found.tails.front();
    if (roughest != Method::asymptotic && tail.method != Method::exact && tail.p < 1)
      roughest = tail.method;
    if (inference::is_at_most(tail, test.options.alpha))
      verdict->second = alternative == Alternative::two_sided ? found.direction : alternative;
    return verdict->second;
  };
  // The untied law has settled every shift but those at the differences themselves.
  const bool settled = differences.untied() && depth.method != Method::asymptotic;
  Shift shift = shift_between(differences, depth, alternative, [&](int sign) {
    const auto rejects = [&](const Rational& own) {
      return verdict_at(own) == (sign > 0 ? Alternative::greater : Alternative::less);
    };
    const Inwards inwards(differences, sign);
    if (!settled) return inwards.end_by(rejects, depth);
    if (depth.place <= 0) return inwards.end_at(depth);
    const Rational end = sign * inwards.tie_at(depth.place).value;
    return End{to_double(end), !rejects(end)};
  });
  if (!settled) shift.method = roughest;
  return shift;
}

std::optional<Shift> beside_decision(Shift shift, double null, bool reject, bool above) {
  if (reject ? above && shift.low <= null : shift.low >= null) {
    shift.low = null;
    shift.low_included = !reject;
  }
  if (reject ? !above && shift.high >= null : shift.high <= null) {
    shift.high = null;
    shift.high_included = !reject;
  }
  if (shift.low < shift.high ||
      (shift.low == shift.high && shift.low_included && shift.high_included))
    return shift;
  return {};
}

}  // namespace exactrank::analysis
