// What is asked of a distribution, and the part of it that answers.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "engine/model/kernel.hpp"
#include "exactrank/value.hpp"

namespace exactrank::engine {

struct Question {
  bool whole = false;
  /// Wanted for each: the critical value, and the attainable value before it.
  std::vector<Rational> alphas{};
  /// Wanted for each: its tail.
  std::vector<Value> thresholds{};
  /// If given, also wanted for each threshold: the first attainable value that reaches it, and the
  /// last below it if that is within this margin.
  std::optional<Rational> margin{};
  /// A simulation to a precision then gives only critical values whose level is surely at most
  /// alpha.
  bool safe = false;
  /// The quickest numerical routes may have this relative error.
  double loosest_error = 1e-3;
};

struct Point {
  Value value;
  BigInt tail;           ///< how many allocations give at least `value`
  bool attained = true;  ///< false if that is not known
};

/// Points in ascending order, among them all that the question wants.
struct Answer {
  BigInt total;
  std::vector<Point> points;

  /// The index of the first point at or above x; `points.size()` if there is none.
  [[nodiscard]] std::size_t first_reaching(const Value& x) const;
  [[nodiscard]] BigInt tail_at(const Value& x) const;
  /// The index of the critical value; `points.size()` if there is none.
  [[nodiscard]] std::size_t critical(const Rational& alpha) const;
};

/// Whether two answers give the same counts for all that the question wants.
bool agree(const Answer& first, const Answer& second, const Question& question);

/// The largest count that is at most alpha · total.
BigInt allowed_count(const Rational& alpha, const BigInt& total);

struct Job {
  std::shared_ptr<const Kernel> kernel;
  Question question;
};

inline constexpr const char* too_close_to_count =
    "two values of the statistic are too close for its rounded terms to tell apart, so the count "
    "would not be certain; use the method numerical or monte-carlo";

/// Counts of rounded scores are those of the true ones only if no two values that the answer tells
/// apart could change places. Throws `LimitExceeded` unless that is so.
void check_certain(const Job& job, const Answer& answer);

}  // namespace exactrank::engine
