#include "engine/arithmetic/numbers.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/gamma.hpp>
#include <charconv>
#include <numbers>
#include <numeric>
#include <optional>
#include <string_view>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine {

BigInt binomial(int n, int k) {
  BigInt ways = 1;
  for (int i = 1; i <= std::min(k, n - k); ++i) ways = ways * (n - i + 1) / i;
  return ways;
}

BigInt multinomial(std::span<const int> parts) {
  BigInt ways = 1;
  int sum = 0;
  for (const int part : parts) {
    sum += part;
    ways *= binomial(sum, part);
  }
  return ways;
}

BigInt floor_divide(const BigInt& numerator, const BigInt& denominator) {
  const BigInt quotient = numerator / denominator;
  return quotient * denominator > numerator ? quotient - 1 : quotient;
}

// Not std::lgamma, which writes the global `signgam`.
double log_factorial(double x) {
  using namespace boost::math::policies;
  const auto work_out = [](double own) {
    return boost::math::lgamma(own + 1, make_policy(promote_double<false>()));
  };
  // Boost is slowest for small whole numbers, which are the commonest.
  static const auto small = [&work_out] {
    std::array<double, 256> logs{};
    for (std::size_t n = 0; n < logs.size(); ++n) logs[n] = work_out(static_cast<double>(n));
    return logs;
  }();
  const bool is_small = x >= 0 && x < static_cast<double>(small.size()) && x == std::floor(x);
  return is_small ? small[static_cast<std::size_t>(x)] : work_out(x);
}

std::vector<double> log_factorials_to(std::size_t most) {
  std::vector<double> logs(most + 1);
  for (std::size_t n = 2; n <= most; ++n) logs[n] = log_factorial(static_cast<double>(n));
  return logs;
}

std::vector<std::size_t> ascending_order(std::span<const int> counts) {
  std::vector<std::size_t> order(counts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [counts](std::size_t i) { return counts[i]; });
  return order;
}

double log_multinomial(std::span<const int> parts) {
  double sum = 0;
  double below = 0;
  for (const int part : parts) {
    sum += part;
    below += log_factorial(part);
  }
  return log_factorial(sum) - below;
}

namespace {

/// mantissa · 2^exponent
struct Scaled {
  double mantissa;
  int exponent;
};

/// A quotient of 62 or 63 bits whose last bit records any remainder rounds correctly.
Scaled scaled_ratio(const BigInt& numerator, const BigInt& denominator) {
  if (bit_length(numerator) <= 53 && bit_length(denominator) <= 53)  // both are doubles
    return {static_cast<double>(static_cast<std::int64_t>(numerator)) /
                static_cast<double>(static_cast<std::int64_t>(denominator)),
            0};
  const int exponent =
      static_cast<int>(bit_length(numerator)) - static_cast<int>(bit_length(denominator)) - 62;
  BigInt quotient;
  BigInt remainder;
  divide_qr(abs(numerator) << std::max(-exponent, 0), denominator << std::max(exponent, 0),
            quotient, remainder);
  const auto bits = quotient.convert_to<std::uint64_t>() | (remainder == 0 ? 0U : 1U);
  return {numerator.sign() * static_cast<double>(bits), exponent};
}

}  // namespace

double ratio(const BigInt& numerator, const BigInt& denominator) {
  if (numerator == 0) return 0;
  const auto [mantissa, exponent] = scaled_ratio(numerator, denominator);
  return std::ldexp(mantissa, exponent);
}

double log10_ratio(const BigInt& numerator, const BigInt& denominator) {
  if (numerator == 0) return -HUGE_VAL;
  const auto [mantissa, exponent] = scaled_ratio(numerator, denominator);
  if (exponent > -1000) return std::log10(std::ldexp(mantissa, exponent));
  return std::log10(mantissa) + exponent * std::log10(2.0);
}

double log_of(const Rational& number) {
  return log10_ratio(numerator(number), denominator(number)) * std::numbers::ln10;
}

Rational binary_rational(double number) {
  if (!std::isfinite(number)) throw std::domain_error("a computed value is not finite");
  int exponent = 0;
  const BigInt mantissa = static_cast<std::int64_t>(std::ldexp(std::frexp(number, &exponent), 53));
  exponent -= 53;
  return {mantissa * (BigInt(1) << std::max(exponent, 0)), BigInt(1) << std::max(-exponent, 0)};
}

std::string decimal_between(const Value& below, const Value& value, unsigned places) {
  if (value.is_infinite()) return value > Value() ? "inf" : "-inf";
  BigInt scale = pow(BigInt(10), places);
  BigInt scaled = (value * Rational(scale)).floor();
  while (Value(Rational(scaled, scale)) <= below) {
    ++places;
    scale *= 10;
    scaled = (value * Rational(scale)).floor();
  }
  std::string digits = abs(scaled).str();
  if (digits.size() <= places) digits.insert(0, places + 1 - digits.size(), '0');
  digits.insert(digits.size() - places, ".");
  if (Value(Rational(scaled, scale)) == value) {
    digits.erase(digits.find_last_not_of('0') + 1);
    if (digits.back() == '.') digits.pop_back();
  }
  return scaled < 0 ? "-" + digits : digits;
}

namespace {

std::optional<Rational> parse_decimal(std::string_view rest) {
  const auto take = [&rest](std::string_view choices) {
    const bool found = !rest.empty() && choices.find(rest.front()) != std::string_view::npos;
    if (found) rest.remove_prefix(1);
    return found;
  };
  const auto take_sign = [&] { return take("+") || !take("-") ? 1 : -1; };
  const auto take_digits = [&rest](BigInt& number) {
    int count = 0;
    for (; !rest.empty() && rest.front() >= '0' && rest.front() <= '9'; ++count) {
      number = number * 10 + (rest.front() - '0');
      rest.remove_prefix(1);
    }
    return count;
  };

  const int sign = take_sign();
  BigInt mantissa;
  const int whole = take_digits(mantissa);
  const int places = take(".") ? take_digits(mantissa) : 0;
  BigInt exponent;
  if (take("eE")) {
    const int direction = take_sign();
    if (take_digits(exponent) == 0 || exponent > 10'000) return {};
    exponent *= direction;
  }
  if (whole + places == 0 || !rest.empty()) return {};
  const int power = exponent.convert_to<int>() - places;
  const BigInt scale = pow(BigInt(10), static_cast<unsigned>(std::abs(power)));
  return power < 0 ? Rational(sign * mantissa, scale) : Rational(sign * mantissa * scale);
}

}  // namespace
double log_sum(const std::vector<double>& logs) {
  const double largest = std::ranges::max(logs);
  if (std::isinf(largest)) return largest;
  double sum = 0;
  for (const double own : logs) sum += std::exp(own - largest);
  return largest + std::log(sum);
}

}  // namespace exactrank::engine

namespace exactrank {

Rational parse_rational(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto above = engine::parse_decimal(text.substr(0, slash));
  const auto below =
      slash == std::string_view::npos ? Rational(1) : engine::parse_decimal(text.substr(slash + 1));
  if (!above || !below || *below == 0) {
    throw InvalidInput(engine::text("'", text, "' is not a decimal or a fraction"));
  }
  return *above / *below;
}

Rational decimal_rational(double number) {
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr;
  return parse_rational({digits.data(), end});
}

double to_double(const Rational& number) {
  return engine::ratio(numerator(number), denominator(number));
}

}  // namespace exactrank
