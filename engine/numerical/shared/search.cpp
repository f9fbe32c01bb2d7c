#include "engine/numerical/shared/search.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>

#include "engine/arithmetic/numbers.hpp"
#include "engine/tally/step_search.hpp"

namespace exactrank::engine {
namespace {

struct FirstRare {
  std::int64_t index;
  BoundedTail before;  ///< This is the tail at the index before.
  bool cautious;       ///< That tail is within its error of alpha.
};

/// Finds the least index above `common` whose tail is at most alpha. If it must be `sure`, the
/// error counts against a tail. Otherwise a tail that may be alpha exactly meets it.
FirstRare first_rare(std::int64_t common, std::int64_t rare, double deviation, int sides,
                     const Rational& alpha, bool sure,
                     const std::function<BoundedTail(std::int64_t)>& tail_at) {
  const double log_alpha = log_of(alpha);
  BoundedTail before;
  const auto probe = [&](std::int64_t index) {
    const BoundedTail own = tail_at(index);
    const double slack = (sure ? -1 : 1) * (own.relative_error + 0x1p-50 * (1 - log_alpha));
    const bool is_rare = own.log_p <= log_alpha + slack && own.log_p < 0;
    if (!is_rare) before = own;
    return Probe{static_cast<double>(own.log_p), is_rare};
  };
  const std::int64_t index = least_rare(common, rare, deviation, sides, log_alpha, probe);
  return {index, before, sure && before.log_p - before.relative_error <= log_alpha};
}

class FormSearch {
 public:
  FormSearch(FormOrder order, SignedTails& tails, bool estimated)
      : order_(std::move(order)), tails_(&tails), estimated_(estimated) {}

  NumericalAnswer::Point at_threshold(const Value& threshold,
                                      const std::optional<Rational>& margin) {
    const Coordinate index = order_.least_reaching(threshold);
    NumericalAnswer::Point point{tail(index)};
    if (!margin) return point;
    point.value = value_at(attained_from(index));
    const Coordinate least = order_.least_reaching(threshold - *margin);
    const Coordinate first = end_of_step(index, least, same_as(index));
    if (first > least) {
      point.below = order_.value(first - 1);
      point.below_tail = tail(first - 1);
    }
    return point;
  }

  NumericalAnswer::Point at_alpha(const Rational& alpha) {
    const auto [first, before, cautious] =
        first_rare(order_.lowest(), order_.highest() + 1, tails_->deviation(),
                   static_cast<int>(order_.signs().size()), alpha, estimated_,
                   [this](Coordinate index) { return tail(index); });
    const std::optional<Coordinate> attained = attained_from(first);
    return {tail(attained.value_or(first)), value_at(attained), order_.value(first - 1), before,
            cautious};
  }

 private:
  BoundedTail tail(Coordinate index) {
    if (index <= order_.lowest()) return {};
    if (const auto found = known_.find(index); found != known_.end()) return found->second;
    BoundedTail sum{-HUGE_VAL, 0};
    for (const int sign : order_.signs()) {
      BoundedTail own = tails_->at_least(sign, index);
      if (own.log_p > sum.log_p) std::swap(own, sum);
      if (std::isfinite(own.log_p))
        sum = {sum.log_p + std::log1p(std::exp(own.log_p - sum.log_p)),
               std::max(sum.relative_error, own.relative_error)};
    }
    return known_[index] = {std::min<Real>(sum.log_p, 0), sum.relative_error};
  }

  std::function<bool(Coordinate)> same_as(Coordinate index) {
    return [this, own = tail(index)](Coordinate other_index) {
      const BoundedTail other = tail(other_index);
      return own.log_p == other.log_p ||
             std::abs(own.log_p - other.log_p) <= own.relative_error + other.relative_error;
    };
  }

  std::optional<Coordinate> attained_from(Coordinate index) {
    if (std::isinf(tail(index).log_p)) return {};
    return end_of_step(index, order_.highest(), same_as(index));
  }

  [[nodiscard]] std::optional<Value> value_at(std::optional<Coordinate> index) const {
    return index ? std::optional(order_.value(*index)) : std::nullopt;
  }

  FormOrder order_;
  SignedTails* tails_;
  bool estimated_;
  std::map<Coordinate, BoundedTail> known_;
};

}  // namespace

NumericalAnswer answer_each(
    const Question& question, const Context& context,
    const std::function<NumericalAnswer::Point(const Value&)>& at_threshold,
    const std::function<NumericalAnswer::Point(const Rational&)>& at_alpha) {
  const double share = 1 / static_cast<double>(question.thresholds.size() + question.alphas.size());
  NumericalAnswer answer;
  for (const Value& threshold : question.thresholds) {
    answer.thresholds.push_back(at_threshold(threshold));
    context.advance(share);
  }
  for (const Rational& alpha : question.alphas) {
    answer.criticals.push_back(at_alpha(alpha));
    context.advance(share);
  }
  return answer;
}

NumericalAnswer search_form(const Question& question, FormOrder order, SignedTails& tails,
                            bool estimated, const Context& context) {
  FormSearch search(std::move(order), tails, estimated);
  NumericalAnswer answer = answer_each(
      question, context, [&](const Value& x) { return search.at_threshold(x, question.margin); },
      [&](const Rational& alpha) { return search.at_alpha(alpha); });
  answer.estimated = estimated;
  return answer;
}

// The search is on a grid of the root, whose steps change the square by a few in its last place.
NumericalAnswer::Point safe_decimal(const SearchRange& roots, unsigned places,
                                    const Rational& alpha,
                                    const std::function<BoundedTail(const Value&)>& tail_at) {
  const Rational last_place(1, pow(BigInt(10), places));
  const double steps = 1.6 / to_double(last_place);
  const auto value_at = [&](std::int64_t index) {
    const double root = static_cast<double>(index) / steps;
    return Value(last_place * std::llround(root * std::abs(root) / to_double(last_place)));
  };
  const auto [first, before, cautious] = first_rare(
      std::llround(roots.common * steps), std::llround(roots.rare * steps), roots.deviation * steps,
      roots.sides, alpha, true, [&](std::int64_t index) { return tail_at(value_at(index)); });
  const Value value = value_at(first);
  return {tail_at(value), value, value - last_place, before, cautious};
}

}  // namespace exactrank::engine
