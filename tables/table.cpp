#include "exactrank/table.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/continuous/continuous.hpp"
#include "inference/oriented.hpp"

namespace exactrank {
namespace {

struct TableQueries {
  TableQueries(const kernels::Definition& definition, const TableRequest& request,
               const Options& options) {
    if (request.designs.empty() || request.alphas.empty())
      throw InvalidInput("a table needs at least one design and one alpha");
    queries.reserve(request.designs.size());
    for (const Design& design : request.designs) {
      inference::Oriented oriented(definition, design, request.alternative, options);
      queries.push_back(
          {std::move(oriented.query.design), {.alphas = request.alphas, .safe = true}});
      centres.push_back(std::move(oriented.centre));
      lower = oriented.lower;
    }
  }

  std::vector<inference::Query> queries;
  std::vector<std::optional<Rational>> centres;  ///< These are given if a lower tail is wanted.
  bool lower = false;                            ///< The lower tail alone is wanted.
};

/// Asks also for the tail at each large-sample critical value. Those are
/// rounded to six decimals, so that the question is the same on every platform.
void add_approximations(inference::Problem& problem) {
  const kernels::Definition& definition = problem.definition;
  problem.resources->execute([&] {
    engine::parallel_each(problem.queries.size(), [&](std::size_t i) {
      problem.resources->advance(0);
      inference::Query& query = problem.queries[i];
      if (!inference::stand_in_refusal(definition, query.design).empty()) return;
      const inference::ContinuousDistribution law(Method::asymptotic, definition.law(query.design));
      std::vector<Value> criticals;
      for (const Rational& alpha : query.question.alphas) {
        const std::optional<inference::Boundary> found = law.boundary(alpha);
        if (!found) return;
        criticals.emplace_back(
            Rational((found->value * 1'000'000 + Rational(1, 2)).floor(), 1'000'000));
      }
      query.question.thresholds = std::move(criticals);
    });
  });
}

constexpr const char* note_on_caution =
    "A tail is within its error of alpha. Each critical value is the safe one, and the exact one "
    "may be a little less extreme.";

using OnRow = std::function<void(const TableRow&)>;

/// Gives all the designs one method. Returns false, with no rows, if the budget allows none.
bool find_rows(const kernels::Definition& definition, const TableRequest& request,
               const OnRow& on_row, const Options& options, const inference::Budget& budget) {
  // Planning first refuses hopeless work before any quadrature.
  TableQueries asked(definition, request, options);
  inference::Calculation plan(definition, std::move(asked.queries), options, Method::exact, budget);
  if (!plan.found()) return false;
  if (request.with_approximation && definition.law != nullptr && plan.method() == Method::exact)
    add_approximations(plan.problem());
  plan.run([&](std::size_t i, const inference::SharedNull& null) {
    const std::vector<Value>& approximations = plan.problem().queries[i].question.thresholds;
    for (std::size_t a = 0; a < request.alphas.size(); ++a) {
      TableRow row{request.designs[i], request.alphas[a], null->method(),
                   null->critical(request.alphas[a])};
      if (!approximations.empty() && null->method() == Method::exact)
        row.approximation = {approximations[a].to_double(), null->tail_at(approximations[a]).p};
      row.notes = null->notes;
      if (null->method() == Method::numerical &&
          null->boundary(row.alpha).value_or(inference::Boundary{}).cautious)
        row.notes.emplace_back(note_on_caution);
      row.alternative = request.alternative;
      if (const std::optional<Rational>& centre = asked.centres[i]) {
        row.lower_critical = null->critical(row.alpha, centre);
        if (asked.lower) row.critical = row.lower_critical;
        if (asked.lower && row.approximation)
          row.approximation->critical = 2 * to_double(*centre) - row.approximation->critical;
      }
      on_row(row);
    }
  });
  return plan.found();
}

bool chooses_by_row(const kernels::Definition& definition, const TableRequest& request,
                    const Options& options) {
  return request.designs.size() > 1 && definition.kernel != nullptr &&
         inference::method_asked(options, Method::exact) == Method::automatic;
}

TableRequest part_of(const TableRequest& request, std::size_t begin, std::size_t end) {
  const std::span designs = std::span(request.designs).subspan(begin, end - begin);
  return {{designs.begin(), designs.end()},
          request.alphas,
          request.with_approximation,
          request.alternative};
}

/// Counts these designs together if that is quick, since they may share a sweep. Else it halves
/// them, until each has the method that it would have alone. Only a count of the whole table is
/// saved.
void find_rows_apart(const kernels::Definition& definition, const TableRequest& request,
                     const OnRow& on_row, const Options& options, std::size_t begin,
                     std::size_t end) {
  Options own = options;
  if (end - begin < request.designs.size()) own.checkpoint.clear();
  if (options.progress) {
    own.progress = [&](double done) {
      options.progress(std::lerp(begin, end, done) / static_cast<double>(request.designs.size()));
    };
  }
  const bool single = end - begin == 1;
  if (find_rows(definition, part_of(request, begin, end), on_row, own,
                single ? inference::budgets::answer : inference::budgets::rows_together) ||
      single)
    return;
  find_rows_apart(definition, request, on_row, options, begin, std::midpoint(begin, end));
  find_rows_apart(definition, request, on_row, options, std::midpoint(begin, end), end);
}

/// Returns nothing if the budget allows no method.
std::optional<Plan> plan_rows(const kernels::Definition& definition, const TableRequest& request,
                              const Options& options, const inference::Budget& budget) {
  const inference::Calculation plan(definition, TableQueries(definition, request, options).queries,
                                    options, Method::exact, budget);
  return plan.found() ? std::optional(plan.outline()) : std::nullopt;
}

/// A sample of the designs stands for all.
Plan plan_rows_apart(const kernels::Definition& definition, const TableRequest& request,
                     Options options) {
  constexpr std::size_t most_planned = 24;
  constexpr double day = 86'400;
  options.checkpoint.clear();
  const std::size_t count = request.designs.size();
  const std::size_t planned = std::min(count, most_planned);
  const double stands_for = static_cast<double>(count) / static_cast<double>(planned);
  Plan whole{.method = Method::automatic, .seconds = engine::base_seconds};
  std::set<std::string> algorithms;
  for (std::size_t i = 0; i < planned; ++i) {
    const std::size_t place = count - 1 - i * count / planned;
    const Plan own = plan_rows(definition, part_of(request, place, place + 1), options,
                               inference::budgets::answer)
                         .value_or(Plan());
    whole.operations += stands_for * own.operations;
    whole.seconds += stands_for * std::max(0.0, own.seconds - engine::base_seconds);
    whole.bytes = std::max(whole.bytes, own.bytes);
    algorithms.insert(own.algorithm);
  }
  whole.algorithm = engine::joined(algorithms);
  if (whole.seconds <= day) return whole;
  throw LimitExceeded(engine::text(
      "a table of these ", count, " designs would take about ", std::round(whole.seconds / 3600),
      " hours, and the limit is a day; ask for fewer, or for the method asymptotic"));
}

}  // namespace

void table(Statistic statistic, const TableRequest& request, const OnRow& on_row,
           const Options& options) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  if (!chooses_by_row(definition, request, options)) {
    find_rows(definition, request, on_row, options, inference::budgets::answer);
    return;
  }
  plan_table(statistic, request, options);
  find_rows_apart(definition, request, on_row, options, 0, request.designs.size());
}

std::vector<TableRow> table(Statistic statistic, const TableRequest& request,
                            const Options& options) {
  std::vector<TableRow> rows;
  table(
      statistic, request, [&rows](const TableRow& row) { rows.push_back(row); }, options);
  return rows;
}

Plan plan_table(Statistic statistic, const TableRequest& request, const Options& options) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  const bool by_row = chooses_by_row(definition, request, options);
  const std::optional<Plan> plan =
      plan_rows(definition, request, options,
                by_row ? inference::budgets::rows_together : inference::budgets::answer);
  return plan ? *plan : plan_rows_apart(definition, request, options);
}

}  // namespace exactrank
