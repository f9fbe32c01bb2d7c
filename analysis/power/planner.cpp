#include "analysis/power/planner.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "analysis/families/family.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/planning/planner.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/oriented.hpp"

namespace exactrank {
namespace analysis {
namespace {

using engine::text;

constexpr double default_precision = 0.005;
/// A curve is read by eye.
constexpr double curve_precision = 0.02;
/// A curve of small designs has every size, since their power rises by uneven steps.
constexpr int curve_points = 14;
constexpr int most_consecutive_points = 32;
constexpr int most_planned_observations = 20'000;
/// A search finds the power of about so many designs.
constexpr double searched_designs = 7;

void check_power_options(const kernels::Definition& definition, const PowerOptions& options) {
  inference::check_options(options);
  check_alpha(options.alpha);
  const StatisticInfo& info = definition.info;
  inference::check_alternative(info, options.alternative.value_or(info.alternatives.front()));
  const Method method = options.method.value_or(Method::automatic);
  if ((method != Method::automatic && method != Method::numerical &&
       method != Method::monte_carlo) ||
      options.algorithm != "auto" || options.verify || !options.checkpoint.empty())
    throw InvalidInput(
        "power has the methods auto, numerical and monte-carlo, and no algorithm or checkpoint");
  if (options.adjust == Adjustment::holm &&
      definition.procedure != kernels::Procedure::pairwise_rank_tests)
    throw InvalidInput(text(
        info.name, " takes no adjustment; that is for mann-whitney-pairs and signed-rank-pairs"));
  if (options.target && !(*options.target > to_double(options.alpha) && *options.target < 1)) {
    throw InvalidInput(text(
        "the target must be above alpha, which a test has with no effect, and below 1, but is ",
        *options.target));
  }
}

/// The power of one design.
struct PowerProblem {
  Experiment experiment;
  double precision;
  engine::Resources* resources;

  static std::size_t items() { return 1; }
  static std::string refusal(Method /*method*/, std::string_view obstacle) {
    return text("finding this power ", obstacle,
                "; use a smaller design, or simulate with a coarser precision");
  }
};

using inference::Budget;

template <PowerAttempt (*Find)(const Experiment&)>
PowerAttempt computed(PowerProblem& problem, std::size_t /*item*/, const Budget& /*budget*/) {
  return Find(problem.experiment);
}

PowerAttempt simulated(PowerProblem& problem, std::size_t /*item*/, const Budget& /*budget*/) {
  return by_simulation(problem.experiment, problem.precision);
}

constexpr auto ways_to_power = std::to_array<inference::Way<PowerProblem, PowerPoint>>({
    {Method::numerical, &Budget::product, computed<by_rank_orders>},
    {Method::numerical, &Budget::product, computed<by_signs>},
    {Method::numerical, &Budget::product, computed<by_hazards>},
    {Method::numerical, &Budget::product, computed<by_categories>},
    {Method::monte_carlo, &Budget::simulation, simulated},
});

inference::Choice<PowerProblem, PowerPoint> choice_for(PowerProblem& problem) {
  const Options& options = problem.experiment.options;
  Method asked = options.method.value_or(Method::automatic);
  if (asked == Method::automatic && (options.precision || options.draws))
    asked = Method::monte_carlo;
  inference::Choice<PowerProblem, PowerPoint> choice(problem, ways_to_power, asked,
                                                     inference::budgets::power);
  if (choice.found()) return choice;
  if (asked == Method::automatic) {
    throw LimitExceeded(
        "simulating the power of so large a design would take more than ten minutes; ask for a "
        "coarser precision, or for the method monte-carlo to wait for it");
  }
  throw InvalidInput(text("the method numerical has no way to find the power of ",
                          problem.experiment.definition.info.name,
                          " for this effect and design; use the method auto or monte-carlo"));
}

}  // namespace

PowerPlanner::PowerPlanner(Statistic statistic, Design design, const Scenario& scenario,
                           const PowerOptions& options)
    : definition_(kernels::definition_of(statistic)),
      populations_(family_of(definition_).populations(definition_, scenario)),
      options_(&options),
      design_(std::move(design)),
      precision_(options.precision.value_or(default_precision)),
      resources_(options) {
  check_power_options(definition_, options);
  if ((options.target || options.curve) &&
      (design_.as<Design::Strata>() != nullptr || design_.as<Design::Incomplete>() != nullptr))
    throw InvalidInput(
        "a design that is laid out cell by cell has no other sizes, for a target or a curve");
  const auto groups = static_cast<int>(populations_->groups());
  if (options.target && design_.kind == Design().kind) {
    design_.kind = Design::Complete();
    if (describe(definition_.info.shape).unit.empty())
      design_.kind = Design::OneWay{std::vector(groups, 1)};
  }
  if (auto* own = design_.as<Design::Complete>(); own != nullptr && own->treatments == 0)
    own->treatments = groups;
  design_ = design_for(statistic, design_);

  auto* ratio = design_.as<Design::OneWay>();
  if (!options.target || ratio == nullptr) return;
  if (std::ranges::min(ratio->sizes) < 1)
    throw InvalidInput("every share of a ratio must be at least 1");
  const int common = std::reduce(ratio->sizes.begin(), ratio->sizes.end(), 0,
                                 [](int a, int b) { return std::gcd(a, b); });
  for (int& share : ratio->sizes) share /= common;
}

int PowerPlanner::size_of(const Design& design) const {
  const auto* own = design.as<Design::OneWay>();
  if (own == nullptr) return design.blocks;
  return std::ranges::min(own->sizes) / (options_->target ? std::ranges::min(design_.sizes()) : 1);
}

Design PowerPlanner::design_at(int size) const {
  Design design = design_;
  if (auto* own = design.as<Design::OneWay>()) {
    for (int& group : own->sizes)
      group = static_cast<int>(std::min(1e9, std::round(1.0 * group * size / size_of(design_))));
  } else {
    design.blocks = size;
  }
  return design;
}

int PowerPlanner::largest_size() const {
  const std::vector<int> sizes = design_at(1).sizes();
  return std::max(2, static_cast<int>(most_planned_observations /
                                      std::accumulate(sizes.begin(), sizes.end(), 0.0)));
}

PowerPoint PowerPlanner::power_of(const Design& design, double precision) {
  PowerProblem problem{experiment_of(design), precision, &resources_};
  const double share = share_left_ * (options_->target || options_->curve ? 0.2 : 1);
  share_left_ -= share;
  PowerPoint found;
  choice_for(problem).run(
      {.resources = &resources_, .share = share},
      [&found](std::size_t /*item*/, PowerPoint own) { found = std::move(own); });
  return found;
}

// A larger design has been checked by then, so a fault is one of size.
std::optional<PowerPoint> PowerPlanner::power_at(int size, double precision) {
  constexpr int always_valid = 3;
  try {
    return power_of(design_at(size), precision);
  } catch (const InvalidInput&) {
    if (size >= always_valid) throw;
    return {};
  }
}

Plan PowerPlanner::plan() {
  PowerProblem problem{experiment_of(options_->target ? design_at(guess_size()) : design_),
                       precision_, &resources_};
  Plan plan = choice_for(problem).outline();
  const double designs = options_->target ? searched_designs : 1;
  plan.operations *= designs;
  plan.seconds = std::lerp(engine::base_seconds, plan.seconds, designs);
  return plan;
}

Power PowerPlanner::run() {
  Power result;
  result.statistic = definition_.info.statistic;
  result.alternative = options_->alternative.value_or(definition_.info.alternatives.front());
  result.alpha = options_->alpha;
  result.target = options_->target;
  result.superiority = populations_->superiority();
  if (options_->target) {
    find_target(result);
  } else {
    static_cast<PowerPoint&>(result) = power_of(design_, precision_);
  }
  result.normal_theory_power = normal_theory_power(experiment_of(result.design));
  if (result.size == 0 && result.power == 0)
    result.notes.emplace_back(
        populations_->discrete()
            ? "With so few values, or so many ties, no result reached alpha."
            : "With so few values no result can reach alpha, whatever the effect.");
  if (definition_.info.takes(Role::event))
    result.notes.emplace_back("No time is taken to be censored.");
  if (!populations_->scenario().pilot.cells.empty()) {
    result.notes.emplace_back(
        "The pilot is taken as the truth. A small one's effect is uncertain, and the error stated "
        "leaves that out.");
  }
  if (!options_->curve) return result;

  const int size = size_of(result.design);
  std::set<int> sizes{size};
  const int last = size + size / 2 + 2;
  const int points = last <= most_consecutive_points ? last : curve_points;
  for (int i = 1; i <= points; ++i)
    sizes.insert(static_cast<int>(std::lround(1.0 * last * i / points)));
  for (const int own : sizes) {
    const auto known = std::ranges::find(result.neighbours, design_at(own), &PowerPoint::design);
    const std::optional<PowerPoint> point =
        own == size                        ? PowerPoint(result)
        : known != result.neighbours.end() ? *known
                                           : power_at(own, std::max(precision_, curve_precision));
    if (point) result.curve.push_back(*point);
  }
  return result;
}

}  // namespace analysis

Power power(Statistic statistic, const Design& design, const Scenario& scenario,
            const PowerOptions& options) {
  return analysis::PowerPlanner(statistic, design, scenario, options).run();
}

Plan plan_power(Statistic statistic, const Design& design, const Scenario& scenario,
                const PowerOptions& options) {
  return analysis::PowerPlanner(statistic, design, scenario, options).plan();
}

}  // namespace exactrank
