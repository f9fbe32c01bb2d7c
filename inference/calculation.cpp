#include "inference/calculation.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::inference {

using engine::text;

void check_options(const Options& options) {
  engine::algorithm_named(options.algorithm);
  if (options.draws == 0U) throw InvalidInput("the number of draws must be at least 1");
  if (!(options.checkpoint_seconds >= 0))
    throw InvalidInput("the time between checkpoints cannot be negative");
  const Method method = options.method.value_or(Method::exact);
  if (const std::optional<double>& precision = options.precision) {
    if (!(*precision > 0 && *precision < 1)) {
      throw InvalidInput(
          text("the precision is a share of p, strictly between 0 and 1, but is ", *precision));
    }
    if (options.draws) throw InvalidInput("give a number of draws or a precision, not both");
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

void check_normal_theory(const kernels::Definition& definition, const Options& options) {
  const Method asked = method_asked(options, Method::automatic);
  if (asked == Method::automatic || asked == Method::normal_theory || asked == Method::asymptotic)
    return;
  throw InvalidInput(text(definition.info.name,
                          " is no permutation test, and has only the method normal-theory; leave "
                          "the method out, or for a permutation test of means use fisher-pitman"));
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
  const auto* pairs = design.as<Design::Paired>();
  const auto* complete = design.as<Design::Complete>();
  const Design::Runs ties = pairs != nullptr      ? pairs->ties
                            : complete != nullptr ? complete->range_ties
                                                  : Design::Runs();
  const std::int64_t ranks =
      ties.empty() ? std::int64_t{design.blocks} - (pairs != nullptr ? pairs->zeros : 0)
                   : std::ssize(ties);
  if (definition.ranks_ranges && ranks > most_ranked_blocks &&
      method_asked(options, Method::exact) == Method::exact) {
    throw LimitExceeded(text("exact counting for ", definition.info.name, " on ", design.blocks,
                             " blocks is beyond the size that any exact algorithm here is built "
                             "for; use the method monte-carlo or asymptotic, or a smaller design"));
  }
  return check_design(definition, design);
}

namespace {

Method checked_method(const kernels::Definition& definition, const Options& options,
                      Method default_method) {
  check_options(options);
  if (definition.kernel != nullptr) return method_asked(options, default_method);
  if (definition.law == nullptr) {
    throw InvalidInput(text(definition.info.name,
                            " has no null distribution of its own; use it to test data, or use ",
                            kernels::definition_of(definition.pair_test).info.name));
  }
  check_normal_theory(definition, options);
  return Method::normal_theory;
}

/// Checks the problem's levels, and gives a count the allowance that suits the problem.
Budget budget_for(const Problem& problem, Method asked, Budget budget) {
  for (const Query& query : problem.queries)
    std::ranges::for_each(query.question.alphas, check_alpha);
  if (asked == Method::automatic && budget.count_beside_product < budget.count &&
      engine::product_form_of(*problem.job(0).kernel))
    budget.count = budget.count_beside_product;
  return budget;
}

}  // namespace

Calculation::Calculation(const kernels::Definition& definition, std::vector<Query> queries,
                         const Options& options, Method default_method, const Budget& budget)
    : Calculation({definition, std::move(queries), std::make_shared<engine::Resources>(options)},
                  checked_method(definition, options, default_method), budget) {}

Calculation::Calculation(Problem problem, Method asked, const Budget& budget)
    : problem_(std::move(problem)),
      choice_(problem_, ways_to_null(), asked, budget_for(problem_, asked, budget)) {
  if (!found() && asked != Method::automatic) throw InvalidInput(objection_to(asked, problem_));
}

void Calculation::run_within(const engine::Context& context, const TakeNull& deliver) {
  choice_.run(context, [&](std::size_t query, SharedNull null) {
    null->notes.insert(null->notes.begin(), choice_.notes().begin(), choice_.notes().end());
    deliver(query, std::move(null));
  });
}

SharedNull Calculation::run_within(const engine::Context& context) {
  SharedNull only;
  run_within(context, [&only](std::size_t /*query*/, SharedNull null) { only = std::move(null); });
  return only;
}

void Calculation::run(const TakeNull& deliver) {
  if (!found()) return;
  run_within({problem_.resources.get(), engine::Communicator(problem_.options().cluster)}, deliver);
}

SharedNull Calculation::run() {
  SharedNull only;
  run([&only](std::size_t /*query*/, SharedNull null) { only = std::move(null); });
  return only;
}

SharedNull side_result(const kernels::Definition& definition, const Query& query,
                       const Budget& budget, const Options& options) {
  const Options resources{.threads = options.threads,
                          .memory = options.memory,
                          .cancel = options.cancel,
                          .cache = options.cache};
  return Calculation(definition, {query}, resources, Method::automatic, budget).run();
}

}  // namespace exactrank::inference
