// Probabilities as people see them: with no more digits than their errors support.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "report/phrases.hpp"

namespace exactrank::report {
namespace {

constexpr double least_decimal = 1e-3;

enum class Rounding { down, nearest, up };

/// 10^`log10_p`, to a multiple of 10^`last_place`.
/// The two ends of an interval and its p are written alike: in decimals, or with exponents.
std::string to_place(double log10_p, double last_place, Rounding rounding, bool in_decimals) {
  const double units = std::pow(10, log10_p - last_place);
  const double whole = rounding == Rounding::down ? std::floor(units + 1e-9)
                       : rounding == Rounding::up ? std::ceil(units - 1e-9)
                                                  : std::round(units);
  if (whole == 0) return "0";
  if (log10_p == 0) return "1";
  const auto decimals = static_cast<int>(std::floor(std::log10(whole + 0.5)));
  const double exponent = last_place + decimals;
  if (in_decimals)
    return fmt::format("{:.{}f}", whole * std::pow(10, last_place), static_cast<int>(-last_place));
  return fmt::format("{:.{}f}e-{:02.0f}", whole / std::pow(10, decimals), decimals, -exponent);
}

/// The place of the leading digit of the interval's half-width, and at most that of p's second.
double last_place_of(const Json& tail) {
  const double log10_p = tail["log10_p"];
  const double error = std::max(tail["relative_error"].get<double>(), 1e-6);
  return std::floor(log10_p + std::log10(std::min(error, 0.1)));
}

/// An end may have underflowed with p.
double log10_end(const Json& tail, const char* key, double side) {
  if (tail["p"] > 1e-300) return std::log10(tail[key].get<double>());
  return tail["log10_p"].get<double>() +
         std::log10(std::max(0.0, 1 + side * tail["relative_error"].get<double>()));
}

}  // namespace

std::string rounded_probability(double p, double log10_p) {
  if (p < 1e-300 && log10_p < -300 && std::isfinite(log10_p)) {
    const double exponent = std::floor(log10_p + 1e-4);
    return fmt::format("{:.3f}e{:.0f}", std::pow(10, log10_p - exponent), exponent);
  }
  if (p == 0 || p == 1) return fmt::format("{:g}", p);
  return p < least_decimal ? fmt::format("{:.3e}", p) : fmt::format("{:.6f}", p);
}

std::string probability_text(const Json& tail) {
  if (!tail.contains("hits")) return rounded_probability(tail["p"], tail.value("log10_p", 0.0));
  const bool in_decimals = tail["p"] >= least_decimal;
  if (tail["hits"] != 0)
    return to_place(tail["log10_p"], last_place_of(tail), Rounding::nearest, in_decimals);
  const double log10_bound = log10_end(tail, "p_high", 1);
  return "< " + to_place(log10_bound, std::floor(log10_bound) - 1, Rounding::up,
                         tail["p_high"] >= least_decimal);
}

std::string paper_p(const Tail& tail, const Rational& alpha) {
  std::string text;
  if (tail.simulation && (tail.simulation->hits == 0 || tail.relative_error > 0.1)) {
    text = probability_text(json_of(tail));
  } else if (tail.p == 1 || !std::isfinite(tail.log10_p)) {
    text = tail.p == 1 ? "1" : "< 1e-300";
  } else {
    const double level = to_double(alpha);
    for (int digits = 2; digits <= (tail.simulation ? 3 : 9); ++digits) {
      text = to_place(tail.log10_p, std::floor(tail.log10_p + 1e-12) + 1 - digits,
                      Rounding::nearest, tail.p >= 1e-4);
      if (tail.p < 1e-300) break;
      const double shown = to_double(parse_rational(text));
      if (shown != 1 && (shown < level) == (tail.p < level) && (shown > level) == (tail.p > level))
        break;
    }
  }
  if (const std::size_t e = text.find("e-"); e != std::string::npos) {
    constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    const std::string exponent = text.substr(text.find_first_not_of('0', e + 2));
    text = text.substr(0, e) + " × 10⁻";
    for (const char digit : exponent) text += raised.at(digit - '0');
  }
  return text.starts_with('<') ? text : "= " + text;
}

std::pair<std::string, std::string> interval_text(const Json& tail) {
  const double place = last_place_of(tail);
  const bool in_decimals = tail["p"] >= least_decimal;
  return {to_place(log10_end(tail, "p_low", -1), place, Rounding::down, in_decimals),
          to_place(log10_end(tail, "p_high", 1), place, Rounding::up, in_decimals)};
}

}  // namespace exactrank::report
