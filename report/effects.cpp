// Effects and their intervals, in words.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>

#include "report/phrases.hpp"
#include "report/prose.hpp"

namespace exactrank::report {
namespace {

std::string measure_phrase(const Measure& measure) {
  const std::map<std::string, std::string> titles{
      {"epsilon_squared", "epsilon squared"},
      {"cramers_v", "Cramér's V"},
      {"largest_gap", "largest gap between distribution functions"},
      {"kendall_w", "Kendall's W"},
      {"rank_biserial", "rank-biserial r"},
      {"dominance", "share of positive less negative signs"},
      {"somers_d", "Somers' d"},
      {"eta_squared", "eta squared"},
      {"partial_eta_squared", "partial eta squared"}};
  return fmt::format("{} = {}",
                     titles.contains(measure.name) ? titles.at(measure.name) : measure.name,
                     share_text(measure.value));
}

Shift negated(const Shift& shift) {
  return {0 - shift.estimate, 0 - shift.high,      0 - shift.low,     shift.confidence,
          shift.method,       shift.high_included, shift.low_included};
}

/// It names the higher group first, unless the shift is to be held against a null value.
std::string shift_phrase(const TestResult& result, Shift shift) {
  std::string first = name_in_prose(result.groups.front());
  std::string second = name_in_prose(result.groups.back());
  const bool in_words = result.groups.size() == 2 && result.null_shift == 0;
  if (in_words &&
      (result.claims.empty() ? shift.estimate < 0 : result.claims.front().higher == 1)) {
    shift = negated(shift);
    std::swap(first, second);
  }
  const double null = to_double(result.null_shift);
  const Alike number({shift.estimate, shift.low, shift.high}, {shift.low, null, shift.high});
  const std::string size = number(shift.estimate) + unit_of(result);
  return fmt::format(
      "{} (Hodges-Lehmann estimate; {})",
      result.groups.size() == 1 ? "the typical difference is " + size
      : in_words && shift.estimate > 0
          ? fmt::format("{} {} higher for {} than for {}", outcome_with(result, "is", "are"), size,
                        first, second)
          : fmt::format("the typical difference, {} minus {}, is {}", first, second, size),
      std::isinf(shift.low) && std::isinf(shift.high) ? "too few values for an interval"
                                                      : interval_phrase(shift, null, number));
}

/// Gives two places, or as many as keep an end from seeming to be the null value.
std::string share_interval(const TestResult& result, double low, double high, double null) {
  const auto places = static_cast<int>(
      std::clamp(std::ceil(-std::log10(std::min(std::abs(low - null), std::abs(high - null)) * 2)),
                 2.0, result.reject ? 9.0 : 2.0));
  return fmt::format("{0} CI {1:.{3}f} to {2:.{3}f}", percent_text(1 - to_double(result.alpha)),
                     low, high, places);
}

std::string chance_phrase(const TestResult& result, Superiority effect) {
  std::string higher = name_in_prose(result.groups.back());
  std::string lower = name_in_prose(result.groups.front());
  const bool of_subjects = result.groups.front().values > 0;
  if (effect.estimate < 0.5 || result.groups.size() == 1) {
    effect = {1 - effect.estimate, 1 - effect.high, 1 - effect.low};
    std::swap(higher, lower);
  }
  return fmt::format(
      "the chance that {} is {:.2f}{}",
      result.groups.size() == 1 ? "a difference is positive"
      : of_subjects && result.design.as<Design::OneWay>() != nullptr
          ? fmt::format("a subject in {} ranks above one in {}", higher, lower)
          : fmt::format("{} for {} exceeds one for {}{}",
                        of_subjects ? "a subject's score" : "a value", higher, lower,
                        result.design.as<Design::OneWay>() != nullptr   ? ""
                        : result.design.as<Design::Strata>() == nullptr ? " in the same pair"
                                                                        : " in the same stratum"),
      effect.estimate,
      std::isnan(effect.low) ? ""
                             : " (" + share_interval(result, effect.low, effect.high, 0.5) + ")");
}

}  // namespace

std::string interval_phrase(const Shift& shift, double null, const Alike& number) {
  const bool above = shift.low == null && !shift.low_included;
  const bool below = shift.high == null && !shift.high_included;
  const std::string range =
      above && std::isinf(shift.high) ? "above " + number(null)
      : below && std::isinf(shift.low)
          ? "below " + number(null)
          : fmt::format("{}{}", above ? "just above " : "",
                        below ? number(shift.low) + " to just below " + number(null)
                              : range_phrase(shift.low, shift.high, number));
  return shift.confidence == 0 ? range
                               : fmt::format("{} CI {}", percent_text(shift.confidence), range);
}

std::optional<Shift> shift_of(const TestResult& result, const PairResult& pair, double sign) {
  if (!pair.estimate || !pair.low || !pair.high) return {};
  const Shift shift{pair.pseudomedian.value_or(*pair.estimate),
                    *pair.low,
                    *pair.high,
                    result.coverage ? result.coverage->confidence : 1 - to_double(result.alpha),
                    result.method,
                    pair.low_included,
                    pair.high_included};
  return sign > 0 ? shift : negated(shift);
}

Lines effects_of(const TestResult& result) {
  Lines effects;
  if (result.doubt) return effects;  // Their intervals would name the direction that is in doubt.
  if (result.shift) effects.push_back(shift_phrase(result, *result.shift));
  // That chance is not what a test against a null shift is about.
  if (result.superiority && (result.null_shift == 0 || effects.empty()))
    effects.push_back(chance_phrase(result, *result.superiority));
  if (const std::optional<Correlation>& own = result.correlation) {
    effects.push_back(own->low == -1 && own->high == 1
                          ? "no interval for the correlation"
                          : share_interval(result, own->low, own->high, 0));
  }
  if (effects.empty() && !result.measures.empty())
    effects.push_back(measure_phrase(result.measures.front()));
  return effects;
}

}  // namespace exactrank::report
