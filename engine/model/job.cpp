#include "engine/model/job.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "exactrank/errors.hpp"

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

// The covariance has a relative error of the same order, which matters only beside a threshold.
void check_certain(const Job& job, const Answer& answer) {
  const double error = job.kernel->traits().root_error;
  const double margin = job.kernel->traits().value_error;
  if (error == 0 && margin == 0) return;
  const auto check = [error, margin](const Value& low, const Value& high) {
    const double root = std::sqrt(std::abs(high.to_double())) + error;
    const double doubt = 8 * error * root * (1 + root) + margin;
    if (high.to_double() - low.to_double() > doubt + 0x1p-50 * root * root || low == high ||
        (high - low).to_double() > doubt)
      return;
    throw LimitExceeded(too_close_to_count);
  };
  const std::vector<Point>& points = answer.points;
  for (std::size_t i = 1; i < points.size(); ++i) check(points[i - 1].value, points[i].value);
  for (const Value& threshold : job.question.thresholds) {
    const std::size_t first = answer.first_reaching(threshold);
    if (first > 0) check(points[first - 1].value, threshold);
    if (first < points.size()) check(threshold, points[first].value);
  }
}

}  // namespace exactrank::engine
