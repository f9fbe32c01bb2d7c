// The table of methods and numerical routes, in the order in which `auto` tries them.
#include "inference/methods.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <string_view>
#include <vector>

#include "inference/calculation.hpp"
#include "inference/monte_carlo/monte_carlo.hpp"
#include "kernels/names.hpp"

namespace exactrank {
namespace inference {
namespace {

template <engine::Route (*Own)()>
NullAttempt by_route(Problem& problem, std::size_t query, const Budget& /*budget*/) {
  return plan_route(Own(), problem, query);
}

/// Whether p is clearly below 1e-6. The large-sample p can be fifty times too small, except that
/// of a maximum over pairs, which is too large.
bool has_far_tail(const Problem& problem, std::size_t query) {
  const std::vector<double> guesses = guess_log_tails(problem.definition, problem.queries[query]);
  const double far = problem.definition.info.pairs == Pairs::none ? 2e-8 : 1e-6;
  return !guesses.empty() && std::ranges::min(guesses) < std::log(far);
}

using Planner = NullAttempt (*)(Problem&, std::size_t, const Budget&);

/// In a far tail, two digits at once are worth more than the wait for others.
template <Planner Plan, bool Far>
NullAttempt if_far(Problem& problem, std::size_t query, const Budget& budget) {
  return has_far_tail(problem, query) == Far ? Plan(problem, query, budget) : NullAttempt();
}

/// Short of a far tail, the saddle point is tried only where no count will do.
NullAttempt plan_nearer_saddle_point(Problem& problem, std::size_t query,
                                     const Budget& /*budget*/) {
  const std::vector<double> guesses = guess_log_tails(problem.definition, problem.queries[query]);
  if (guesses.empty() || guesses.front() > std::log(1e-6) || has_far_tail(problem, query))
    return {};
  return plan_route(engine::saddle_point_route(), problem, query);
}

template <Planner Plan>
NullAttempt as_long_count(Problem& problem, std::size_t query, const Budget& budget) {
  NullAttempt attempt = if_far<Plan, false>(problem, query, budget);
  const bool was_tried = attempt && attempt->cost.operations() <= budget.count;
  // The estimate for a sum along the path is too hopeful to wait on.
  const bool is_hopeful = attempt && attempt->algorithm == "paths" &&
                          !problem.job(query).kernel->traits().summary.path->is_maximum();
  return was_tried || is_hopeful ? NullAttempt() : attempt;
}

NullAttempt plan_rank_mixture(Problem& problem, std::size_t query, const Budget& /*budget*/) {
  const bool is_scan = problem.queries[query].question.loosest_error >= 0.01 &&
                       method_asked(problem.options(), Method::automatic) == Method::automatic;
  return is_scan ? plan_route(engine::rank_mixture_route(), problem, query) : NullAttempt();
}

constexpr bool quietly = true;

// clang-format off
constexpr auto way_list = std::to_array<Way<Problem, SharedNull>>({
    {Method::exact,         &Budget::count,       plan_count},
    {Method::exact,         &Budget::count,       plan_count_of_tails},
    {Method::numerical,     &Budget::moments,     by_route<engine::many_groups_moments_route>, quietly},
    {Method::numerical,     &Budget::moments,     plan_rank_mixture, quietly},
    {Method::numerical,     &Budget::product,     by_route<engine::q_binomials_route>},
    {Method::numerical,     &Budget::product,     by_route<engine::two_samples_route>},
    {Method::numerical,     &Budget::product,     by_route<engine::signs_route>},
    {Method::numerical,     &Budget::product,     by_route<engine::blocks_route>},
    {Method::numerical,     &Budget::product,     by_route<engine::strata_route>},
    {Method::numerical,     &Budget::product,     by_route<engine::path_sums_route>,     quietly},
    {Method::numerical,     &Budget::score_sums,  by_route<engine::score_sums_route>,    quietly},
    {Method::numerical,     &Budget::frequencies, if_far<by_route<engine::sum_spectrum_route>, false>, quietly},
    {Method::numerical,     &Budget::far_frequencies, if_far<by_route<engine::sum_spectrum_route>, true>,  quietly},
    {Method::numerical,     &Budget::frequencies, by_route<engine::form_spectrum_route>, quietly},
    {Method::numerical,     &Budget::moments,     by_route<engine::few_groups_moments_route>, quietly},
    {Method::numerical,     &Budget::moments,     if_far<by_route<engine::saddle_point_route>, true>,  quietly},
    {Method::exact,         &Budget::long_count,  as_long_count<plan_count>},
    {Method::exact,         &Budget::long_count,  as_long_count<plan_count_of_tails>},
    {Method::numerical,     &Budget::moments,     plan_nearer_saddle_point, quietly},
    {Method::monte_carlo,   &Budget::simulation,  plan_simulation},
    {Method::asymptotic,    &Budget::law,         plan_law},
    {Method::normal_theory, &Budget::law,         plan_normal_theory},
});
// clang-format on

/// These are in the order of `Method`.
constexpr std::array<std::string_view, 6> method_names{"auto",       "exact",         "monte-carlo",
                                                       "asymptotic", "normal-theory", "numerical"};

}  // namespace

using engine::text;

std::span<const Way<Problem, SharedNull>> ways_to_null() { return way_list; }

std::string objection_to(Method method, const Problem& problem) {
  const std::string_view name = problem.definition.info.name;
  if (method == Method::normal_theory && problem.definition.kernel != nullptr)
    return text(name, " is a rank test; for normal theory use anova, tukey, bonferroni or dunnett");
  if (method != Method::numerical && problem.definition.law == nullptr)
    return text(name, " has no large-sample law; use the method exact or monte-carlo");
  if (problem.whole()) {
    return text("the method ", name_of(method),
                " gives tails and critical values, and not a list of values; ask for a table or a "
                "p-value");
  }
  return text("the method numerical has no way to find ", name,
              " on this design; use the method exact, or monte-carlo with a precision");
}

std::string Problem::refusal(Method method, std::string_view obstacle) const {
  const double digits = queries.back().design.layout.log_total() / std::numbers::ln10;
  const std::string_view way_out = method != Method::monte_carlo ? "the method monte-carlo"
                                   : options().precision         ? "a coarser precision"
                                                                 : "fewer draws";
  return text(method == Method::exact       ? "exact counting"
              : method == Method::numerical ? "the numerical method"
                                            : "the simulation",
              " for ", definition.info.name, " (about 10^", std::llround(digits), " allocations) ",
              obstacle, "; use ", way_out,
              definition.law != nullptr && !whole() ? " or the method asymptotic" : "",
              options().algorithm == "auto" ? "" : ", the algorithm auto",
              ", a smaller design, or more memory or threads");
}

}  // namespace inference

std::vector<Method> methods() {
  std::vector<Method> all;
  for (std::size_t i = 1; i < inference::method_names.size(); ++i)
    all.push_back(static_cast<Method>(i));
  return all;
}

std::string_view name_of(Method method) {
  return inference::method_names.at(static_cast<std::size_t>(method));
}

Method method_named(std::string_view name) {
  return static_cast<Method>(kernels::place_of_name("method", inference::method_names, name));
}

}  // namespace exactrank
