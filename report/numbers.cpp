#include "report/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace exactrank::report {
namespace {

bool is_count(double number) {
  return std::abs(number) < 1e15 && 2 * number == std::round(2 * number);
}

std::string to_digits(double number, int digits) {
  if (is_count(number)) return fmt::format("{:.16g}", number + 0.0);
  return std::abs(number) >= std::pow(10, digits - 1) && std::abs(number) < 1e15
             ? fmt::format("{:.0f}", number)
             : fmt::format("{:.{}g}", number, digits);
}

int place_of_first_digit(double size) { return -static_cast<int>(std::floor(std::log10(size))); }

}  // namespace

std::string paper_number(double number) { return to_digits(number, 4); }

std::string share_text(double share) {
  const double size = std::abs(share);
  return size > 0 && size < 0.01 ? to_digits(share, 1)
                                 : fmt::format("{:.{}f}", share, size > 0.99 && size < 1 ? 4 : 2);
}

std::string share_in_percent(std::size_t count, std::size_t all) {
  const double percent =
      100.0 * static_cast<double>(count) / static_cast<double>(std::max<std::size_t>(1, all));
  if (count > 0 && count < all && std::abs(percent - 50) >= 49.95)
    return percent < 50 ? "<0.1%" : ">99.9%";
  return fmt::format("{:.{}f}%", percent, all > 100 ? 1 : 0);
}

Alike::Alike(std::vector<double> numbers, std::vector<double> parted, int digits)
    : digits_(digits) {
  constexpr int most_digits = 12;
  constexpr int most_places = 8;
  for (double& number : numbers) number = std::abs(number);
  std::erase_if(numbers, [](double own) { return !std::isfinite(own) || own == 0; });
  std::erase_if(parted, [](double own) { return !std::isfinite(own); });
  std::ranges::sort(parted);
  if (numbers.empty()) return;
  const auto [least, most] = std::ranges::minmax(numbers);
  const auto merge = [this](double a, double b) {
    return b - a > 1e-11 * std::abs(a) && (*this)(a) == (*this)(b);
  };
  for (; digits_ <= most_digits; ++digits_) {
    places_ = std::max({0, place_of_first_digit(most) + digits_ - 1, place_of_first_digit(least)});
    if (most >= 1e15 || most > 1e4 * least || places_ > most_places) places_ = -1;
    if (std::ranges::adjacent_find(parted, merge) == parted.end()) break;
  }
  if (places_ == 0 && std::ranges::all_of(numbers, is_count)) places_ = 1;
  const auto ends_in_zero = [this](double own) { return (*this)(own).ends_with('0'); };
  while (places_ > 0 && std::ranges::all_of(numbers, ends_in_zero)) --places_;
}

std::string Alike::operator()(double number) const {
  if (places_ < 0 || number == 0) return to_digits(number, digits_);
  // A decimal that ends in 5 is rounded up, whichever side of it the double lies.
  return fmt::format("{:.{}f}", number * (1 + 1e-15), places_);
}

}  // namespace exactrank::report
