#include "inference/many_tails.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "exactrank/errors.hpp"
#include "inference/monte_carlo/monte_carlo.hpp"

namespace exactrank::inference {
namespace {

// The budgets, in operations for one design. They are set so that 20,000 outcomes, each with a
// design of its own and a tenth of them small, take at most a quarter of an hour on two cores.
constexpr double tied_operations = 2e7;
/// Missing values make far fewer designs than ties do.
constexpr double untied_operations = 2e8;
/// The numerical method is as good, and takes about this long.
constexpr double before_numerical_operations = 3e6;
/// A few frequencies give many digits of an ordinary p for about ten times a rough simulation's
/// work.
constexpr double digits_operations = 1e7;
constexpr double ordinary_p_operations = 1.5e8;
constexpr double small_p_operations = 5e8;

/// By the large-sample law.
constexpr double small_p = 0.01;

/// Of a simulation: rough where p decides nothing, and else as fine as `test` is far in the tail.
double scan_precision(double log_guess) {
  return log_guess >= std::log(small_p)
             ? 0.2
             : std::max(0.1, engine::Precision().at(log_guess / std::numbers::ln10));
}

}  // namespace

ManyTails::ManyTails(ScanSetting& setting, Query query, bool common)
    : setting_(&setting),
      problem_{setting.definition, {std::move(query)}, engine::Resources(setting.options)},
      common_(common) {
  problem_.queries.front().design.df.reset();  // which belongs to one outcome
}

std::unique_ptr<MethodPlan> ManyTails::plan_for(Method method, engine::Question question) {
  problem_.queries.front().question = std::move(question);
  const MethodDefinition definition = definition_of(method);
  if (const std::string objection = definition.objection(problem_); !objection.empty())
    throw InvalidInput(objection);
  return definition.plan(problem_);
}

SharedNull ManyTails::run(MethodPlan& plan, double most_operations) {
  if (!plan.refusal.empty()) throw LimitExceeded(plan.refusal);
  engine::Resources& resources = problem_.resources;
  std::unique_lock lock(setting_->large_work, std::defer_lock);
  if (plan.cost.bytes * 2 * resources.threads() > static_cast<double>(resources.memory().limit()))
    lock.lock();
  resources.limit_work(most_operations);
  SharedNull found;
  plan.run({&resources},
           [&found](std::size_t /*query*/, SharedNull null) { found = std::move(null); });
  return found;
}

// A critical value stands for any threshold, since it needs the whole count.
std::optional<Method> ManyTails::shared_method() {
  const Options& options = setting_->options;
  const Method asked = setting_->method;
  if (asked == Method::exact || (asked == Method::monte_carlo && !options.precision)) return asked;
  if (asked != Method::automatic) return {};

  const auto counted = plan_for(Method::exact, {.alphas = {Rational(1, 20)}});
  const double operations = counted->quick ? counted->cost.operations() : HUGE_VAL;
  if (operations <= (common_ ? quick_operations : before_numerical_operations))
    return Method::exact;
  if (problem_.has_product_form()) return {};
  const bool tied = problem_.queries.front().design.layout.tied();
  if (operations <= (tied ? tied_operations : untied_operations)) return Method::exact;
  return has_fixed_draws(options) ? std::optional(Method::monte_carlo) : std::nullopt;
}

ManyTails::Attempt ManyTails::attempt_for(const Value& threshold, Method passed) {
  using enum Method;
  const engine::Question question{.thresholds = {threshold}};
  if (setting_->method == asymptotic) return {asymptotic, nullptr};
  if (setting_->method != automatic)
    return {setting_->method, plan_for(setting_->method, question)};

  problem_.queries.front().question = question;
  const double log_guess = guess_log_tails(problem_.definition, problem_.queries.front()).front();
  const bool small = log_guess < std::log(small_p);
  if (passed == automatic && small && !problem_.has_product_form()) {
    auto plan = plan_for(exact, question);
    if (plan->quick && plan->cost.operations() <= small_p_operations)
      return {exact, std::move(plan), 3 * small_p_operations};
  }
  if (passed != numerical && inference::numerical().objection(problem_).empty()) {
    const double limit =
        small || problem_.has_product_form() ? small_p_operations : digits_operations;
    auto plan = plan_for(numerical, question);
    if (plan->quick && plan->cost.operations() <= limit)
      return {numerical, std::move(plan), 3 * limit};
  }
  const Options& options = setting_->options;
  if (options.precision || has_fixed_draws(options))
    return {monte_carlo, plan_for(monte_carlo, question)};
  const double limit = small ? small_p_operations : ordinary_p_operations;
  auto plan = plan_to_precision(problem_, {scan_precision(log_guess), limit});
  if (plan->quick || problem_.definition.law == nullptr) return {monte_carlo, std::move(plan)};
  return {asymptotic, nullptr};
}

ManyTails::Found ManyTails::find_alone(const Value& threshold) try {
  Attempt attempt = attempt_for(threshold, Method::automatic);
  while (std::isfinite(attempt.most_operations)) {
    try {
      return {run(*attempt.plan, attempt.most_operations)->tail_at(threshold)};
    } catch (const engine::Overrun&) {
      attempt = attempt_for(threshold, attempt.method);
    } catch (const LimitExceeded&) {
      attempt = attempt_for(threshold, attempt.method);
    }
  }
  if (attempt.plan == nullptr) return {};
  return {run(*attempt.plan, HUGE_VAL)->tail_at(threshold)};
} catch (const LimitExceeded& fault) {
  return {.error = fault.what()};
} catch (const InvalidInput& fault) {
  return {.error = fault.what()};
}

std::vector<ManyTails::Found> ManyTails::find_together(Method method,
                                                       std::span<const Value> thresholds) {
  std::vector<Found> found(thresholds.size());
  try {
    const SharedNull null =
        run(*plan_for(method, {.thresholds = {thresholds.begin(), thresholds.end()}}), HUGE_VAL);
    engine::parallel_ranges(found.size(), 256, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) found[i].tail = null->tail_at(thresholds[i]);
    });
    return found;
  } catch (const LimitExceeded& fault) {
    found.front().error = fault.what();
  } catch (const InvalidInput& fault) {
    found.front().error = fault.what();
  }
  // One threshold at a time may need less memory, or suit the algorithm that was asked for.
  for (std::size_t i = 0; found.size() > 1 && i < found.size(); ++i)
    found[i] = find_together(method, thresholds.subspan(i, 1)).front();
  return found;
}

std::vector<ManyTails::Found> ManyTails::find(std::span<const Value> thresholds) {
  if (const std::optional<Method> method = shared_method())
    return find_together(*method, thresholds);
  if (thresholds.size() == 1) return {find_alone(thresholds.front())};
  std::vector<Found> found(thresholds.size());
  engine::parallel_each(found.size(), [&](std::size_t i) {
    found[i] = ManyTails(*setting_, problem_.queries.front(), common_).find_alone(thresholds[i]);
  });
  return found;
}

ManyTails::Outline ManyTails::outline(const Value& threshold) {
  const std::optional<Method> shared = shared_method();
  const auto [method, plan, most_operations] =
      shared ? Attempt{*shared, plan_for(*shared, {.thresholds = {threshold}})}
             : attempt_for(threshold, Method::automatic);
  if (plan == nullptr) return {{.method = method, .algorithm = "quadrature"}, true};
  if (!plan->refusal.empty()) throw LimitExceeded(plan->refusal);
  return {{.method = method,
           .algorithm = plan->algorithm,
           .operations = plan->cost.operations(),
           .bytes = plan->cost.bytes},
          shared.has_value()};
}

}  // namespace exactrank::inference
