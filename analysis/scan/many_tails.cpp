#include "analysis/scan/many_tails.hpp"

#include <cmath>
#include <memory>
#include <utility>

#include "exactrank/errors.hpp"
#include "inference/monte_carlo/monte_carlo.hpp"

namespace exactrank::analysis {

namespace budgets = inference::budgets;

// A critical value stands for any threshold, since it needs the whole count.
ManyTails::ManyTails(ScanSetting& setting, inference::Query query, bool common)
    : setting_(&setting), query_(std::move(query)) {
  query_.design.df.reset();  // The degrees of freedom belong to one outcome.
  const Method asked = setting.method;
  if (asked == Method::exact || (asked == Method::monte_carlo && !setting.options.precision))
    shared_ = asked;
  const engine::Block& first = query_.design.layout.blocks.front();
  const bool barely_tied =
      query_.design.layout.one_way() && 2 * first.run_count() > setting.samples;
  if (asked != Method::automatic || (setting.counts_need_ties && barely_tied)) return;
  const inference::Budget& budget = common                        ? budgets::scan_common
                                    : query_.design.layout.tied() ? budgets::scan_tied
                                                                  : budgets::scan_untied;
  if (inference::Calculation(problem_for({.alphas = {Rational(1, 20)}}), asked, budget).found())
    shared_ = Method::exact;
}

inference::Problem ManyTails::problem_for(engine::Question question) const {
  return {setting_->definition,
          {{query_.design, std::move(question), true, query_.kernel}},
          std::make_shared<engine::Resources>(setting_->options)};
}

inference::Calculation ManyTails::plan_for(std::span<const Value> thresholds) const {
  constexpr double small_p = 0.01;
  inference::Problem problem =
      problem_for({.thresholds = {thresholds.begin(), thresholds.end()}, .loosest_error = 1e-2});
  const bool small =
      !shared_ && inference::guess_log_tails(problem.definition, problem.queries.front()).front() <
                      std::log(small_p);
  return {std::move(problem), shared_.value_or(setting_->method),
          small ? budgets::scan_small_p : budgets::scan_ordinary_p};
}

void ManyTails::find_together(std::span<const Value> thresholds, std::span<Found> found) const {
  try {
    inference::Calculation plan = plan_for(thresholds);
    if (!plan.found()) return;
    engine::Resources& resources = *plan.problem().resources;
    std::unique_lock lock(setting_->large_work, std::defer_lock);
    if (plan.cost().bytes * 2 * resources.threads() >
        static_cast<double>(resources.memory().limit()))
      lock.lock();
    const inference::SharedNull null = plan.run();
    if (null == nullptr) return;
    engine::parallel_ranges(found.size(), 256, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) found[i] = {null->tail_at(thresholds[i])};
    });
    return;
  } catch (const LimitExceeded& fault) {
    found.front().error = fault.what();
  } catch (const InvalidInput& fault) {
    found.front().error = fault.what();
  }
  // One threshold at a time may need less memory, or suit the algorithm that was asked for.
  for (std::size_t i = 0; found.size() > 1 && i < found.size(); ++i)
    find_together(thresholds.subspan(i, 1), found.subspan(i, 1));
}

std::vector<ManyTails::Found> ManyTails::find(std::span<const Value> thresholds) const {
  std::vector<Found> found(thresholds.size());
  engine::parallel_ranges(found.size(), shared_ ? found.size() : 1,
                          [&](std::size_t begin, std::size_t end) {
                            find_together(thresholds.subspan(begin, end - begin),
                                          std::span(found).subspan(begin, end - begin));
                          });
  return found;
}

Plan ManyTails::outline(const Value& threshold) const {
  const inference::Calculation plan = plan_for({&threshold, 1});
  if (!plan.found()) return {.method = Method::asymptotic, .algorithm = "quadrature"};
  Plan own = plan.outline();
  own.bytes = plan.cost().bytes;
  return own;
}

}  // namespace exactrank::analysis
