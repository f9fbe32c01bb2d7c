// Exact tails beside critical values from another method. A tail needs less than a distribution, so
// it can often be counted where the critical value cannot.
#include <algorithm>
#include <memory>
#include <optional>

#include "exactrank/errors.hpp"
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

class SplitPlan final : public MethodPlan {
 public:
  explicit SplitPlan(const Problem& whole)
      : tails_{whole.definition, whole.queries, engine::Resources(whole.options())},
        levels_{whole.definition, whole.queries, engine::Resources(whole.options())} {
    tails_.queries.front().question.alphas.clear();
    levels_.queries.front().question.thresholds.clear();
    tail_plan_ = exact().plan(tails_);
    quick = tail_plan_->quick;
    if (!quick) return;
    Choice choice = first_quick(levels_, Method::exact);
    level_method_ = choice.method;
    level_plan_ = std::move(choice.plan);
    quick = level_plan_->quick && level_plan_->refusal.empty();
    algorithm = tail_plan_->algorithm;
    cost.then(tail_plan_->cost).then(level_plan_->cost);
    may_overrun = tail_plan_->may_overrun;
  }

  void run(const engine::Context& context, const TakeNull& deliver) override {
    const double share = tail_plan_->cost.operations() / cost.operations();
    SharedNull tails;
    tail_plan_->run(context.part(share),
                    [&tails](std::size_t /*query*/, SharedNull null) { tails = std::move(null); });
    deliver(0, std::make_shared<SplitDistribution>(tails, find_levels(context.part(1 - share))));
  }

 private:
  /// If the critical value's method gives way, the counted tails stay.
  SharedNull find_levels(const engine::Context& context) {
    SharedNull levels;
    const TakeNull take = [&levels](std::size_t /*query*/, SharedNull null) {
      levels = std::move(null);
    };
    if (level_method_ == Method::numerical && !levels_.has_product_form()) {
      constexpr double most_operations = 1e9;
      levels_.resources.limit_work(std::max(most_operations, 2 * level_plan_->cost.operations()));
      try {
        level_plan_->run({.resources = &levels_.resources, .share = 0}, take);
        return levels;
      } catch (const engine::Overrun&) {  // NOLINT(bugprone-empty-catch): the next method follows
      } catch (const LimitExceeded&) {    // NOLINT(bugprone-empty-catch)
      }
      level_plan_ = first_quick(levels_, level_method_).plan;
    }
    level_plan_->run(context, take);
    return levels;
  }

  Problem tails_;
  Problem levels_;
  std::unique_ptr<MethodPlan> tail_plan_;
  std::unique_ptr<MethodPlan> level_plan_;
  Method level_method_ = Method::automatic;
};

}  // namespace

std::unique_ptr<MethodPlan> plan_exact_tails(const Problem& problem) {
  const engine::Question& question = problem.queries.front().question;
  if (problem.queries.size() > 1 || question.alphas.empty() || question.thresholds.empty())
    return nullptr;
  auto plan = std::make_unique<SplitPlan>(problem);
  return plan->quick ? std::move(plan) : nullptr;
}

}  // namespace exactrank::inference
