// Exact tails beside critical values from another method. A tail needs less than a distribution, so
// it can often be counted where the critical value cannot.
#include <memory>
#include <optional>
#include <utility>

#include "inference/calculation.hpp"

namespace exactrank::inference {
namespace {

class SplitDistribution final : public NullDistribution {
 public:
  SplitDistribution(SharedNull tails, SharedNull levels)
      : NullDistribution(tails->method()), tails_(std::move(tails)), levels_(std::move(levels)) {
    notes = levels_->notes;
  }

  [[nodiscard]] Tail tail_at(const Value& x) const override { return tails_->tail_at(x); }
  [[nodiscard]] std::optional<Boundary> boundary(const Rational& alpha) const override {
    return levels_->boundary(alpha);
  }

 private:
  SharedNull tails_;
  SharedNull levels_;
};

}  // namespace

NullAttempt plan_count_of_tails(Problem& problem, std::size_t query, const Budget& budget) {
  const engine::Question& question = problem.queries.front().question;
  if (problem.items() > 1 || question.alphas.empty() || question.thresholds.empty() ||
      method_asked(problem.options(), Method::automatic) != Method::automatic)
    return {};
  const auto tails = std::make_shared<Problem>(problem);
  tails->queries.front().question.alphas.clear();
  Attempt<SharedNull> attempt = plan_count(*tails, query, budget).value();
  attempt.run = [&problem, tails, count = std::move(attempt.run)](const engine::Context& context,
                                                                  const TakeNull& deliver) {
    SharedNull counted;
    count(context.part(0.9),
          [&](std::size_t /*query*/, SharedNull null) { counted = std::move(null); });
    Problem levels = problem;
    levels.queries.front().question.thresholds.clear();
    Calculation critical(std::move(levels), Method::automatic, budgets::critical_value);
    deliver(0,
            std::make_shared<SplitDistribution>(counted, critical.run_within(context.part(0.1))));
  };
  return attempt;
}

}  // namespace exactrank::inference
