#include "engine/model/job.hpp"

#include <algorithm>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine {

BigInt allowed_count(const Rational& alpha, const BigInt& total) {
  return floor_divide(numerator(alpha) * total, denominator(alpha));
}

std::size_t Answer::first_reaching(const Value& x) const {
  const auto below = [&x](const Point& point) { return point.value < x; };
  return std::partition_point(points.begin(), points.end(), below) - points.begin();
}

BigInt Answer::tail_at(const Value& x) const {
  const std::size_t first = first_reaching(x);
  return first == points.size() ? BigInt(0) : points[first].tail;
}

std::size_t Answer::critical(const Rational& alpha) const {
  const BigInt allowed = allowed_count(alpha, total);
  const auto rare_enough = [&](const Point& point) {
    return point.attained && point.tail <= allowed;
  };
  return std::find_if(points.begin(), points.end(), rare_enough) - points.begin();
}

bool agree(const Answer& first, const Answer& second, const Question& question) {
  const auto same = [](const Point& a, const Point& b) {
    return a.value == b.value && a.tail == b.tail;
  };
  const auto same_critical = [&](const Rational& alpha) {
    const auto own = first.points.begin() + static_cast<std::ptrdiff_t>(first.critical(alpha));
    const auto other = second.points.begin() + static_cast<std::ptrdiff_t>(second.critical(alpha));
    return own == first.points.end() ? other == second.points.end()
                                     : other != second.points.end() && same(*own, *other);
  };
  const auto same_tail = [&](const Value& x) { return first.tail_at(x) == second.tail_at(x); };
  return first.total == second.total && std::ranges::all_of(question.alphas, same_critical) &&
         std::ranges::all_of(question.thresholds, same_tail) &&
         (!question.whole || std::ranges::equal(first.points, second.points, same));
}

}  // namespace exactrank::engine
