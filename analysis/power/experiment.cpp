#include "analysis/power/experiment.hpp"

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/checked_design.hpp"
#include "inference/oriented.hpp"

namespace exactrank::analysis {
namespace {

std::vector<engine::Counts> cells_of(const Design& design) {
  if (!design.sizes.empty()) return {design.sizes};
  if (!design.cells.empty()) return design.cells;
  if (design.observed.empty())
    return {static_cast<std::size_t>(design.blocks),
            engine::Counts(design.treatments, design.replicates)};
  std::vector<engine::Counts> cells;
  cells.reserve(design.observed.size());
  for (const std::vector<bool>& row : design.observed) cells.emplace_back(row.begin(), row.end());
  return cells;
}

}  // namespace

Experiment::Experiment(const kernels::Definition& own_definition,
                       const Populations& own_populations, const PowerOptions& own_options,
                       Design own_design)
    : definition(own_definition),
      populations(own_populations),
      options(own_options),
      design(std::move(own_design)) {
  using engine::text;
  if (!design.ties.empty() || !design.block_ties.empty() || design.zeros != 0 ||
      !design.values.empty() || !design.censored.empty() || design.one_sided)
    throw InvalidInput("a design for power has only sizes; ties come from categories or a pilot");
  if (in_blocks() && design.treatments == 0 && design.cells.empty() && design.observed.empty())
    design.treatments = static_cast<int>(populations.groups());
  // Normal theory, and scores of the values themselves, take the designs that any scores do.
  const bool stands_in =
      definition.scores_values() || (definition.kernel == nullptr && definition.info.takes_blocks);
  kernels::Definition checker = stands_in ? kernels::definition_of(Statistic::median) : definition;
  checker.info.name = definition.info.name;
  if (definition.binary) checker.needs = nullptr;  // Each sample is checked as it is drawn.
  inference::check_design(checker, design);
  cells = cells_of(design);
  if (cells.front().size() != populations.groups()) {
    throw InvalidInput(text("the design has ", cells.front().size(),
                            " groups, but the effect is for ", populations.groups(),
                            "; give an entry for each"));
  }
  if (!in_blocks() && populations.scenario().pilot.cells.size() > 1)
    throw InvalidInput("the pilot is in blocks, but the design has independent groups");
}

double Experiment::observations() const {
  double count = 0;
  for (const engine::Counts& sizes : cells) count += std::reduce(sizes.begin(), sizes.end());
  return count;
}

TestOptions Experiment::test_options() const {
  return {{.threads = options.threads,
           .memory = options.memory,
           .seed = options.seed,
           .cancel = options.cancel},
          options.alpha,
          options.alternative.value_or(definition.info.alternatives.front()),
          design.peak,
          options.adjust};
}

PowerAttempt power_attempt(std::string algorithm, const engine::Cost& cost,
                           std::function<PowerPoint(const engine::Context&)> find) {
  const auto run = [find = std::move(find)](const engine::Context& context, const auto& deliver) {
    deliver(0, find(context));
  };
  return {{.algorithm = std::move(algorithm), .cost = cost, .run = run, .stoppable = false}};
}

Region::Region(const Experiment& experiment) {
  const TestOptions options = experiment.test_options();
  const inference::Oriented oriented(experiment.definition, experiment.design, options.alternative,
                                     options);
  inference::Query query = oriented.query;
  query.question = {.alphas = {options.alpha}};
  kernel = query.kernel = experiment.definition.kernel(query.design);
  sign = oriented.lower ? -1 : 1;
  boundary = inference::Calculation(experiment.definition, {query}, options, Method::automatic)
                 .run()
                 ->boundary(options.alpha);
}

PowerPoint Region::point(const Experiment& experiment, double power, double error) const {
  if (!boundary) return {experiment.design};
  const Tail& level = boundary->level;
  // A level that was simulated moves the power by at most a fifth of its relative error.
  const double doubt = level.relative_error.value_or(0);
  return {experiment.design, std::clamp(power, 0.0, 1.0), level.p, error + doubt / 5,
          level.p * doubt};
}

}  // namespace exactrank::analysis
