// A problem with its method chosen, ready to run.
#pragma once

#include <memory>
#include <vector>

#include "inference/methods.hpp"

namespace exactrank::inference {

/// Throws `InvalidInput` for options that no call can use.
void check_options(const Options& options);

/// Throws `InvalidInput` unless the options suit a statistic that has only normal theory.
void check_normal_theory(const kernels::Definition& definition, const Options& options);

/// The method that the options name or imply.
Method method_asked(const Options& options, Method default_method);

/// Checks a design whose tails are counted unless the options say otherwise. One that would be slow
/// even to set out, and that no count could finish, is refused first.
kernels::CheckedDesign check_to_count(const kernels::Definition& definition, const Design& design,
                                      const Options& options);

class Calculation {
 public:
  /// Settles the method, and throws `LimitExceeded` if the work is beyond the limits.
  /// `options` must outlive the calculation.
  Calculation(const kernels::Definition& definition, std::vector<Query> queries,
              const Options& options, Method default_method,
              const Budget& budget = budgets::answer);
  /// This is for part of a call, whose options have been checked.
  Calculation(Problem problem, Method asked, const Budget& budget);
  Calculation(const Calculation&) = delete;
  Calculation& operator=(const Calculation&) = delete;
  ~Calculation() = default;

  /// This is false if the budget allows no method. Nothing is then delivered.
  [[nodiscard]] bool found() const { return choice_.found(); }
  [[nodiscard]] Method method() const { return choice_.method(); }
  [[nodiscard]] const engine::Cost& cost() const { return choice_.cost(); }
  [[nodiscard]] Plan outline() const { return choice_.outline(); }

  /// The caller may add thresholds to its questions before `run`.
  Problem& problem() { return problem_; }

  /// Hands over the results in the queries' order, on the calling thread.
  void run(const TakeNull& deliver);
  /// These are for a single query, and return null if there is no result. The second is
  /// part of other work.
  SharedNull run();
  SharedNull run_within(const engine::Context& context);

 private:
  void run_within(const engine::Context& context, const TakeNull& deliver);

  Problem problem_;
  Choice<Problem, SharedNull> choice_;
};

/// Returns a result that stands beside a test's own, or null if the budget allows none. Of the
/// options it uses only the resources.
SharedNull side_result(const kernels::Definition& definition, const Query& query,
                       const Budget& budget, const Options& options);

}  // namespace exactrank::inference
