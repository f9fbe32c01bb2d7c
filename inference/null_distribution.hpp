// What a method has found of one design's null distribution: at least what the question asked.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/model/job.hpp"
#include "exactrank/distribution.hpp"

namespace exactrank::inference {

/// Where the rejection region begins.
struct Boundary {
  Value value;
  Tail level;
  /// The attainable value before it; empty for a continuous law.
  std::optional<Value> below{};
  bool cautious = false;  ///< A lower value's tail is within its error of alpha.
};

class NullDistribution {
 public:
  explicit NullDistribution(Method method) : method_(method) {}
  NullDistribution(const NullDistribution&) = delete;
  NullDistribution& operator=(const NullDistribution&) = delete;
  virtual ~NullDistribution() = default;

  [[nodiscard]] Method method() const { return method_; }

  /// P(T ≥ x)
  [[nodiscard]] virtual Tail tail_at(const Value& x) const = 0;
  /// The same, with the attainable values near x where the method knows them.
  [[nodiscard]] virtual PValue pvalue(const Rational& x, const Rational& /*margin*/) const {
    return {tail_at(x)};
  }
  /// Empty if no value is rare enough.
  [[nodiscard]] virtual std::optional<Boundary> boundary(const Rational& alpha) const = 0;
  /// With `centre`, the boundary of the lower tail of the statistic reflected about that.
  [[nodiscard]] std::optional<Critical> critical(const Rational& alpha,
                                                 const std::optional<Rational>& centre = {}) const;

  /// The tail of the largest value. It is known if a count has found no value rare enough.
  [[nodiscard]] virtual std::optional<Tail> least_tail() const { return {}; }

  /// What the user should know of how it was found.
  std::vector<std::string> notes;

 private:
  Method method_;
};

/// Where a threshold or an alpha stands in a question.
template <class Item>
std::size_t place_in(const std::vector<Item>& asked, const Item& item) {
  return std::find(asked.begin(), asked.end(), item) - asked.begin();
}

using SharedAnswer = std::shared_ptr<const engine::Answer>;

/// A list of values with counts, of allocations or of draws. Only such can be whole.
class CountedDistribution : public NullDistribution {
 public:
  CountedDistribution(Method method, SharedAnswer answer)
      : NullDistribution(method), answer_(std::move(answer)) {}

  [[nodiscard]] const engine::Answer& answer() const { return *answer_; }
  [[nodiscard]] const SharedAnswer& shared_answer() const { return answer_; }
  [[nodiscard]] virtual Tail tail_of(const BigInt& count) const = 0;

  [[nodiscard]] Tail tail_at(const Value& x) const final { return tail_of(answer_->tail_at(x)); }
  [[nodiscard]] std::optional<Boundary> boundary(const Rational& alpha) const override;
  [[nodiscard]] std::optional<Tail> least_tail() const final;

 private:
  SharedAnswer answer_;
};

Tail exact_tail(const BigInt& count, const BigInt& total);
Tail tail_from_log(double log_p, Method method);

/// The chance of either of two exclusive events, found by one method for one design.
Tail plus(Tail tail, const Tail& other);
/// `factor` times the tail and its interval, each at most 1.
Tail times(Tail tail, std::size_t factor);

bool is_smaller(const Tail& a, const Tail& b);
bool is_at_most(const Tail& tail, const Rational& alpha);

}  // namespace exactrank::inference
