#include "analysis/power/experiment.hpp"

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/designs/checked_design.hpp"
#include "inference/oriented.hpp"

namespace exactrank::analysis {

Experiment::Experiment(const kernels::Definition& own_definition,
                       const Populations& own_populations, const PowerOptions& own_options,
                       Design own_design)
    : definition(own_definition),
      populations(own_populations),
      options(own_options),
      design(design_for(definition.info.statistic, std::move(own_design))) {
  using engine::text;
  const auto* pairs = design.as<Design::Paired>();
  if (design.tied() || (pairs != nullptr && pairs->zeros != 0) || !design.values.empty() ||
      !design.censored.empty() || design.one_sided)
    throw InvalidInput("a design for power has only sizes; ties come from categories or a pilot");
  // Normal theory, and scores of the values themselves, take the designs that any scores do.
  const bool stands_in =
      definition.scores_values() || (definition.kernel == nullptr && definition.info.takes_blocks);
  kernels::Definition checker = stands_in ? kernels::definition_of(Statistic::median) : definition;
  checker.info.name = definition.info.name;
  if (definition.binary) checker.needs = nullptr;  // Each sample is checked as it is drawn.
  inference::check_design(checker, design);
  if (design.groups() != static_cast<int>(populations.groups())) {
    throw InvalidInput(text("the design has ", design.groups(), " groups, but the effect is for ",
                            populations.groups(), "; give an entry for each"));
  }
  if (!in_blocks() && populations.scenario().pilot.cells.size() > 1)
    throw InvalidInput("the pilot is in blocks, but the design has independent groups");
}

double Experiment::observations() const {
  double count = 0;
  for (int b = 0; b < design.blocks; ++b) {
    for (const int size : design.sizes(b)) count += size;
  }
  return count;
}

Sample Experiment::draw(bool with_effect, engine::Random& random) const {
  const bool counted = !populations.scenario().categories.empty() && !in_blocks() &&
                       definition.info.takes(Role::count);
  Sample sample(counted ? populations.draw_counts(design.sizes(), with_effect, random)
                        : populations.draw(design, with_effect, random));
  admit(sample, definition);
  return sample;
}

TestOptions Experiment::test_options() const {
  TestOptions test{{.threads = options.threads,
                    .memory = options.memory,
                    .seed = options.seed,
                    .cancel = options.cancel,
                    .cache = options.cache},
                   options.alpha,
                   options.alternative.value_or(definition.info.alternatives.front()),
                   design.peak,
                   options.adjust};
  test.variance = design.variance;
  return test;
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
