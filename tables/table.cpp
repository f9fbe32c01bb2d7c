#include "exactrank/table.hpp"

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/arithmetic/text.hpp"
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
      queries.push_back({std::move(oriented.query.design), {.alphas = request.alphas}});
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

std::string note_on_caution(const TableRow& row) {
  const Design& design = row.design;
  return engine::text(
      "For ",
      design.as<Design::OneWay>() == nullptr
          ? engine::text(design.groups(), " treatments in ", design.blocks, " blocks")
          : "the sizes " + engine::joined(design.sizes()),
      " at alpha = ", to_double(row.alpha),
      ", a tail is within its error of alpha. The critical value is the safe one, "
      "and the exact one may be a little less extreme.");
}

}  // namespace

void table(Statistic statistic, const TableRequest& request,
           const std::function<void(const TableRow&)>& on_row, const Options& options) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  // Planning first refuses hopeless work before any quadrature.
  TableQueries asked(definition, request, options);
  inference::Calculation plan(definition, std::move(asked.queries), options, Method::exact);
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
        row.notes.push_back(note_on_caution(row));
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
  return inference::Calculation(definition, TableQueries(definition, request, options).queries,
                                options, Method::exact)
      .outline();
}

}  // namespace exactrank
