// Whether a rank test rejects on a simulated sample.
#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "analysis/observed.hpp"
#include "engine/arithmetic/random.hpp"
#include "exactrank/cache.hpp"

namespace exactrank::analysis {

/// Untied samples share one design, whose critical values are found once. A large sample with a
/// design of its own has a smooth p. Any other is shuffled until it is clear which side of each
/// level its p is on; a close call is counted, if that is quick.
class Decider {
 public:
  /// The levels ascend.
  Decider(kernels::Definition definition, std::vector<Rational> levels, TestOptions options);

  /// Finds the critical values of this design, on threads of its own. Call it before `decide`.
  void settle(const Observed& observed);
  /// The level that the first of those attains; 0 if none does.
  [[nodiscard]] const Tail& level() const { return level_; }

  /// For the test, and then for each pair: the place of the least level at which it rejects, or the
  /// number of levels. Threads may call this together.
  std::vector<std::size_t> decide(const Observed& observed, engine::Random& random,
                                  const engine::Context& context);

  /// A p takes at most about so many shuffles over its level.
  static constexpr double most_hits = 650;

 private:
  using Criticals = std::vector<std::optional<Value>>;

  std::optional<double> smooth_p(const Observed& observed, const engine::Context& context);
  std::optional<Criticals> count_quickly(const Observed& observed, const engine::Context& context);
  std::vector<std::size_t> by_shuffles(const Observed& observed, engine::Random& random,
                                       const engine::Context& context);

  kernels::Definition definition_;
  std::vector<Rational> levels_;
  TestOptions options_;
  Tail level_{.p = 0};
  std::map<std::string, Criticals> settled_;
  Cache cache_;
  std::mutex counting_;
  std::map<std::string, std::optional<Criticals>> counted_;
};

}  // namespace exactrank::analysis
