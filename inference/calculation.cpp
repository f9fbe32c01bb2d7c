#include "inference/calculation.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"
#include "inference/checked_design.hpp"

namespace exactrank::inference {

using engine::text;

void check_options(const Options& options) {
  engine::algorithm_named(options.algorithm);
  if (options.draws < 1) throw InvalidInput("the number of draws must be at least 1");
  if (!(options.checkpoint_seconds >= 0))
    throw InvalidInput("the time between checkpoints cannot be negative");
  const Method method = options.method.value_or(Method::exact);
  if (const std::optional<double>& precision = options.precision) {
    if (!(*precision > 0 && *precision < 1)) {
      throw InvalidInput(
          text("the precision is a share of p, strictly between 0 and 1, but is ", *precision));
    }
    if (has_fixed_draws(options))
      throw InvalidInput("give a number of draws or a precision, not both");
    if (options.method && method != Method::monte_carlo && method != Method::automatic) {
      throw InvalidInput(text("a precision is for a simulation, and does not go with the method ",
                              name_of(method)));
    }
  }
  if (options.verify &&
      (options.precision || (method != Method::exact && method != Method::automatic)))
    throw InvalidInput("only exact counts can be verified; drop the other method or the precision");
  if (options.algorithm != "auto" && method != Method::exact && method != Method::automatic) {
    throw InvalidInput(text("the algorithm ", options.algorithm,
                            " is exact, and does not go with the method ", name_of(method)));
  }
}

// `exact` and `asymptotic` are accepted too, because released programs pass them.
void check_normal_theory(const kernels::Definition& definition, const Options& options) {
  using enum Method;
  if (options.verify) throw InvalidInput(text(definition.info.name, " has no counts to verify"));
  const Method asked = options.method.value_or(automatic);
  if (asked == automatic || asked == exact || asked == asymptotic || asked == normal_theory) return;
  throw InvalidInput(text(definition.info.name, " has only the method normal-theory"));
}

Method method_asked(const Options& options, Method default_method) {
  if (options.verify) return Method::exact;
  return options.method.value_or(options.algorithm != "auto" ? Method::exact
                                 : options.precision         ? Method::automatic
                                                             : default_method);
}

// So many different ranks give the statistic billions of values, each with a count of 30,000
// digits.
kernels::CheckedDesign check_to_count(const kernels::Definition& definition, const Design& design,
                                      const Options& options) {
  constexpr std::int64_t most_ranked_blocks = 100'000;
  const std::int64_t ranks =
      design.ties.empty() ? std::int64_t{design.blocks} - design.zeros : std::ssize(design.ties);
  if (definition.ranks_ranges && ranks > most_ranked_blocks &&
      method_asked(options, Method::exact) == Method::exact) {
    throw LimitExceeded(text("exact counting for ", definition.info.name, " on ", design.blocks,
                             " blocks is beyond the size that any exact algorithm here is built "
                             "for; use the method monte-carlo or asymptotic, or a smaller design"));
  }
  return check_design(definition, design);
}

Calculation::Calculation(kernels::Definition definition, std::vector<Query> queries,
                         const Options& options, Method default_method)
    : problem_{std::move(definition), std::move(queries), engine::Resources(options)},
      method_(method_asked(options, default_method)) {
  check_options(options);
  for (const Query& query : problem_.queries)
    std::ranges::for_each(query.question.alphas, check_alpha);
  if (const kernels::Definition& own = problem_.definition; own.kernel == nullptr) {
    if (own.law == nullptr) {
      throw InvalidInput(text(own.info.name,
                              " has no null distribution of its own; use it to test data, or use ",
                              kernels::definition_of(own.pair_test).info.name));
    }
    check_normal_theory(own, options);
    method_ = Method::normal_theory;
  }
  may_give_way_ = method_ == Method::automatic;
  if (method_ == Method::automatic) {
    choose();
  } else if (const std::string objection = definition_of(method_).objection(problem_);
             objection.empty()) {
    adopt({method_, definition_of(method_).plan(problem_)});
  } else {
    throw InvalidInput(objection);
  }
}

void Calculation::choose() {
  std::unique_ptr<MethodPlan> counted = exact().plan(problem_);
  if (!counted->quick) counted = plan_exact_tails(problem_);
  adopt(counted ? Choice{Method::exact, std::move(counted)} : first_quick(problem_, Method::exact));
}

void Calculation::adopt(Choice choice) {
  method_ = choice.method;
  chosen_ = std::move(choice.plan);
  if (!chosen_->refusal.empty()) throw LimitExceeded(chosen_->refusal);
}

exactrank::Plan Calculation::outline() const {
  const engine::Cost& cost = chosen_->cost;
  return {.method = method_,
          .algorithm = chosen_->algorithm,
          .operations = cost.operations(),
          .seconds = engine::seconds_for(cost, problem_.resources),
          .bytes = cost.bytes + engine::base_bytes};
}

void Calculation::run_chosen(const TakeNull& deliver) {
  problem_.resources.execute([&] {
    chosen_->run({&problem_.resources, engine::Communicator(problem_.options().cluster)}, deliver);
  });
}

// Results are held back until all are there, so that they are all of one method.
void Calculation::run(const TakeNull& deliver) {
  std::vector<std::string> notes;
  const TakeNull with_notes = [&](std::size_t query, SharedNull null) {
    null->notes.insert(null->notes.begin(), notes.begin(), notes.end());
    deliver(query, std::move(null));
  };
  while (may_give_way_ && chosen_->may_overrun) {
    std::vector<SharedNull> held;
    const std::string cause = try_chosen(held);
    if (cause.empty()) {
      for (std::size_t i = 0; i < held.size(); ++i) with_notes(i, std::move(held[i]));
      return;
    }
    const Method stopped = method_;
    adopt(first_quick(problem_, stopped));
    // Whether a few frequencies are enough is known only by trying, so that is no news.
    if (stopped == Method::numerical && !problem_.has_product_form()) continue;
    notes.push_back(text("The method ", name_of(stopped), " ", cause, ", and gave way to ",
                         name_of(method_), "."));
  }
  run_chosen(with_notes);
}

std::string Calculation::try_chosen(std::vector<SharedNull>& results) {
  // A count gets more room than the call has, because earlier releases let it finish with that.
  const double room =
      method_ == Method::exact ? 1.5 * quick_operations : 0.8 * problem_.operations_left();
  problem_.resources.limit_work(std::min(
      room, std::max(allowance.factor * chosen_->cost.operations(), allowance.least_operations)));
  std::string cause;
  try {
    run_chosen(
        [&results](std::size_t /*query*/, SharedNull null) { results.push_back(std::move(null)); });
  } catch (const engine::Overrun&) {
    cause = "took far more work than was estimated";
  } catch (const LimitExceeded&) {
    cause = "could not finish within the limits";
  }
  problem_.resources.limit_work(HUGE_VAL);
  return cause;
}

SharedNull Calculation::run() {
  SharedNull only;
  run([&only](std::size_t /*index*/, SharedNull null) { only = std::move(null); });
  return only;
}

}  // namespace exactrank::inference
