// Chooses the method for a test, a table or a tail, and runs it. A scan has smaller budgets, and
// chooses by the rules of many_tails.cpp.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "inference/method.hpp"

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
  Calculation(kernels::Definition definition, std::vector<Query> queries, const Options& options,
              Method default_method);

  [[nodiscard]] Method method() const { return method_; }
  [[nodiscard]] exactrank::Plan outline() const;

  /// The caller may add thresholds to its questions before `run`.
  Problem& problem() { return problem_; }

  /// Hands over the results in the queries' order, on the calling thread. Under `auto`, a method
  /// that overruns its estimate gives way to the next, and the results note that.
  void run(const TakeNull& deliver);
  /// For a single query.
  SharedNull run();

  /// Under `auto`, counted work may come to `factor` times its estimate. Stopping work of less than
  /// a second or two would save nothing.
  struct {
    double factor = 3;
    double least_operations = 3e9;
  } allowance;

 private:
  void choose();
  void adopt(Choice choice);
  void run_chosen(const TakeNull& deliver);
  /// Returns why it stopped; empty if it finished.
  std::string try_chosen(std::vector<SharedNull>& results);

  Problem problem_;
  Method method_;
  bool may_give_way_ = false;
  std::unique_ptr<MethodPlan> chosen_;
};

/// Plans exact tails beside critical values from another method. Returns null unless the problem is
/// one design's tails and critical values, and both parts are quick.
std::unique_ptr<MethodPlan> plan_exact_tails(const Problem& problem);

}  // namespace exactrank::inference
