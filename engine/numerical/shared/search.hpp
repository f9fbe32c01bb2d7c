// From tails at any point to the answer to a question: critical values, and attainable neighbours.
#pragma once

#include <functional>

#include "engine/model/job.hpp"
#include "engine/model/single_form.hpp"
#include "engine/numerical/shared/answer.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

/// Answers each threshold and each alpha in turn, and reports the progress.
NumericalAnswer answer_each(const Question& question, const Context& context,
                            const std::function<NumericalAnswer::Point(const Value&)>& at_threshold,
                            const std::function<NumericalAnswer::Point(const Rational&)>& at_alpha);

/// The tails of a single form F.
class SignedTails {
 public:
  virtual ~SignedTails() = default;

  /// P(sign · F ≥ least). Throws `LimitExceeded` if the accuracy is out of reach.
  virtual BoundedTail at_least(int sign, Coordinate least) = 0;
  /// Roughly, of F.
  [[nodiscard]] virtual double deviation() const = 0;
};

/// `estimated` says that the tails' errors are estimates, and not bounds.
NumericalAnswer search_form(const Question& question, FormOrder order, SignedTails& tails,
                            bool estimated, const Context& context);

/// The range in which a critical value lies. The tail is roughly that of a normal variable with
/// this deviation, on this many sides.
struct SearchRange {
  double common;
  double rare;
  double deviation;
  int sides;
};

/// For a square whose attainable values are not known, this returns the least decimal of so many
/// places whose tail is surely at most alpha. The range is that of its signed root.
NumericalAnswer::Point safe_decimal(const SearchRange& roots, unsigned places,
                                    const Rational& alpha,
                                    const std::function<BoundedTail(const Value&)>& tail_at);

}  // namespace exactrank::engine
