#include "inference/null_distribution.hpp"

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::inference {

std::optional<Critical> NullDistribution::critical(const Rational& alpha,
                                                   const std::optional<Rational>& centre) const {
  const std::optional<Boundary> found = boundary(alpha);
  if (!found) return {};
  const Value shift = centre ? 2 * *centre : Rational(0);
  const Value value = found->value - shift;
  const auto print = [&](unsigned places) {
    // A continuous law has no attainable values to stay clear of, so it rounds to the nearest.
    const Rational unit(1, pow(BigInt(10), places));
    std::string digits =
        found->below ? engine::decimal_between(*found->below - shift, value, places)
                     : engine::decimal_between(value - unit, value + Value(unit / 2), places);
    if (!centre || digits == "0") return digits;
    return digits.starts_with('-') ? digits.substr(1) : "-" + digits;
  };
  return Critical{found->level, (centre ? -value : value).to_double(), print(4), print(10)};
}

std::optional<Boundary> CountedDistribution::boundary(const Rational& alpha) const {
  const std::vector<engine::Point>& points = answer_->points;
  const std::size_t index = answer_->critical(alpha);
  if (index == points.size()) return {};
  // The last point with a larger tail is the attainable value before this one.
  const BigInt& count = points[index].tail;
  const auto more_common = [&count](const engine::Point& point) { return point.tail > count; };
  return Boundary{points[index].value, tail_of(count),
                  std::prev(std::ranges::partition_point(points, more_common))->value};
}

std::optional<Tail> CountedDistribution::least_tail() const {
  const auto end = std::ranges::find(answer_->points, 0, &engine::Point::tail);
  if (method() != Method::exact || end == answer_->points.begin()) return {};
  return tail_of(std::prev(end)->tail);
}

}  // namespace exactrank::inference
