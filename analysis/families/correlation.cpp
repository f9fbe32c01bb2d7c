// The correlation of an outcome with a covariate.
#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "analysis/claims/claims.hpp"
#include "analysis/effects/effects.hpp"
#include "analysis/families/family.hpp"
#include "analysis/power/populations.hpp"
#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "engine/model/trend.hpp"
#include "exactrank/errors.hpp"
#include "inference/designs/checked_design.hpp"
#include "laws/law.hpp"

namespace exactrank::analysis {

namespace {

/// The runs of one variable are the groups, and the other's values are dealt to them.
std::vector<engine::Coordinate> correlation_summary(const Sample& sample, const Side& query) {
  std::span grouping = sample.covariate()->block(0);
  std::span dealt = sample.block(0);
  if (query.design.grouped_by_second) std::swap(grouping, dealt);
  std::vector<int> group_of(std::ranges::max(dealt, {}, &Observation::row).row + 1);
  int groups = 0;
  for_each_run(grouping, [&](std::span<const Observation> run, int /*length*/) {
    for (const Observation& own : run) group_of[own.row] = groups;
    ++groups;
  });
  // Two groups have rank sums, of which the second is the form.
  const engine::Form two_groups = engine::Form::of_order(2);
  const engine::Form* trend = query.kernel->traits().summary.trend();
  engine::TrendSum sum(trend == nullptr ? two_groups : *trend);
  auto above = static_cast<int>(dealt.size());
  int below = 0;
  for_each_run(dealt, [&](std::span<const Observation> run, int length) {
    sum.add_run(below - (above -= length), [&](const auto& visit) {
      for (const Observation& own : run) visit(group_of[own.row], 1);
    });
    below += length;
  });
  const engine::Coordinate form = query.negated ? -sum.value() : sum.value();
  return trend == nullptr ? std::vector{-form, form} : std::vector{form};
}

// On Fisher's scale a correlation is nearly normal. A perfect one is moved in by the least step
// that it could take, about 1/N², so that its interval has some width.
void add_correlation(const Trial& trial, TestResult& result) {
  using enum Alternative;
  const double units = result.design.blocks;
  Correlation& found = result.correlation.emplace(Correlation{result.value});
  const double error = trial.definition.z_error(result.value, units);
  if (!std::isfinite(error) || trial.sample.all_tied()) return;
  const double miss = to_double(result.alpha) / (result.alternative == two_sided ? 2 : 1);
  const double untied = laws::normal_law(0, 1, false)->critical(std::log(miss)) * error;
  // Ties widen the statistic's law, which the usual variance leaves out. What they add grows with
  // the correlation on this scale, as it does for two binary variables.
  const double tied =
      trial.definition.law(inference::check_design(trial.definition, result.design))
          ->critical(std::log(miss));
  const double reach =
      std::sqrt(untied * untied + std::max(0.0, tied * tied - untied * untied) /
                                      std::max(0.25, 1 - result.value * result.value));
  const double most = 1 - 2 / (units * units);
  const double z = std::atanh(std::clamp(result.value, -most, most));
  if (result.alternative != less && result.value > -most) found.low = std::tanh(z - reach);
  if (result.alternative != greater && result.value < most) found.high = std::tanh(z + reach);
  agree_with_test({found.low, found.high, result.value, -1, 1}, result, result.reject, result);
}

/// Each unit is drawn as a block, with one value of each variable.
class CorrelatedPopulations final : public Populations {
 public:
  CorrelatedPopulations(const kernels::Definition& definition, const Scenario& scenario)
      : Populations(definition, in_units(scenario)) {}

  [[nodiscard]] std::vector<double> superiority() const override { return {}; }
  [[nodiscard]] std::vector<double> normal_shifts() const override { return {}; }

  [[nodiscard]] Study draw(const Design& design, bool with_effect,
                           engine::Random& random) const override {
    const ShiftedLaw normal{Population::normal};
    const std::vector<Groups>& pilot = scenario().pilot.cells;
    const double r = with_effect ? scenario().correlation.value_or(0) : 0;
    Study study;
    for (int i = 0; i < design.blocks; ++i) {
      if (pilot.empty()) {
        const double x = study.covariate.emplace_back(normal.draw(random));
        study.outcome.push_back(r * x + std::sqrt(1 - r * r) * normal.draw(random));
      } else {
        const Groups& unit = any_of(pilot, random);
        study.covariate.push_back(unit[0].front());
        study.outcome.push_back((with_effect ? unit : any_of(pilot, random))[1].front());
      }
    }
    return study;
  }

 private:
  static Scenario in_units(Scenario scenario) {
    put_pilot_in_rows(scenario.pilot);
    return scenario;
  }
};

class CorrelationAnalysis final : public FamilyAnalysis {
 public:
  // A hole in a unit is a missing value.
  void give_roles(Study& study, const StatisticInfo& info) const override {
    if (!study.has(Role::group)) return;
    const std::vector<std::string>& names = study.group.names;
    if (names.size() != 2) {
      throw InvalidInput(
          engine::text(info.name, " needs exactly two variables, but got ", names.size()));
    }
    if (!study.has(Role::block)) study.block = rows_within_groups(study, info, "");
    Study variables{.count = study.count, .censored = study.censored};
    if (names != Labels::numbered({}, 2).names)
      std::tie(variables.covariate_name, variables.outcome_name) = std::tie(names[0], names[1]);
    for (const Groups& unit : study.cells().cells) {
      if (unit[0].size() > 1 || unit[1].size() > 1)
        throw InvalidInput("a correlation needs one value of each variable for each unit");
      variables.covariate.push_back(unit[0].empty() ? std::nan("") : unit[0].front());
      variables.outcome.push_back(unit[1].empty() ? std::nan("") : unit[1].front());
    }
    study = std::move(variables);
  }

  void prepare(Sample& /*sample*/, const kernels::Definition& /*definition*/) const override {}

  [[nodiscard]] Observed observe(const kernels::Definition& definition, Sample& sample,
                                 Alternative alternative, const TestOptions& options,
                                 const Observed* like) const override {
    const auto summarise = [&sample](const Side& side, const std::vector<std::size_t>& /*places*/) {
      return correlation_summary(sample, side);
    };
    return observe_design(
        definition,
        Design::variables(static_cast<int>(sample.block(0).size()),
                          sample.covariate()->margins(0).ties, sample.margins(0).ties),
        summarise, alternative, options, like);
  }

  [[nodiscard]] Effect effect_of(const kernels::Definition& /*definition*/,
                                 const Sample& /*sample*/,
                                 const Observed& observed) const override {
    return {{"correlation", observed.value.to_double()}};
  }

  void note_data(const Trial& trial, TestResult& result) const override {
    if (trial.sample.all_tied())
      result.notes.emplace_back(
          "All values of one variable are equal, so the data hold no evidence and p is 1.");
  }

  [[nodiscard]] Design::BlockRuns ties_of(const Sample& /*sample*/,
                                          const Design& design) const override {
    const auto& [first, second] = std::get<Design::Variables>(design.kind).ties;
    return {first, second};
  }

  // The statistic is the effect itself, so it has no other measure.
  void add_effects(const Trial& trial, const Sample& observed, TestResult& result) const override {
    result.groups.insert(result.groups.begin(), observed.covariate()->summaries().front());
    result.measures.clear();
    add_correlation(trial, result);
  }

  void add_claims(const Trial& trial, TestResult& result) const override {
    claim_direction(trial.definition, "correlation", result);
  }

  [[nodiscard]] std::unique_ptr<Populations> populations(const kernels::Definition& definition,
                                                         const Scenario& scenario) const override {
    return std::make_unique<CorrelatedPopulations>(definition, scenario);
  }
};

}  // namespace

const FamilyAnalysis& correlation_analysis() {
  static const CorrelationAnalysis family;
  return family;
}

}  // namespace exactrank::analysis
