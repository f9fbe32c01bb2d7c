// Two treatments in pairs, or the pairs' differences.
#include <cmath>
#include <memory>
#include <numbers>
#include <utility>
#include <vector>

#include "analysis/effects/effects.hpp"
#include "analysis/families/family.hpp"
#include "analysis/power/populations.hpp"
#include "analysis/summary.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {
namespace {

/// One shift is that of the differences, which are drawn as pairs whose second value is 0.
class PairedPopulations final : public Populations {
 public:
  PairedPopulations(const kernels::Definition& definition, const Scenario& scenario)
      : Populations(definition, in_pairs(definition.info, scenario)) {
    if (shifted()) groups_ = 2;
  }

  [[nodiscard]] bool all_alike() const override {
    return shifted() ? scenario().shifts.front() == 0 : Populations::all_alike();
  }

  /// This is the chance that a difference is positive.
  [[nodiscard]] std::vector<double> superiority() const override {
    return {1 - (shifted() ? law_of(0).below(0) : Populations::superiority().front())};
  }

  [[nodiscard]] std::vector<double> normal_shifts() const override {
    if (shifted()) return {scenario().shifts.front() * std::numbers::sqrt2, 0};
    return {0, -Populations::normal_shifts().back()};
  }

 private:
  [[nodiscard]] bool shifted() const { return !scenario().shifts.empty(); }

  static Scenario in_pairs(const StatisticInfo& info, Scenario scenario) {
    using engine::text;
    if (scenario.shifts.size() > 1 || !scenario.spreads.empty()) {
      throw InvalidInput(
          text(info.name,
               " takes one shift, and no spread: the differences' mean, in their own deviations"));
    }
    if (!scenario.shifts.empty() && scenario.population == Population::exponential) {
      throw InvalidInput(
          text(info.name, " needs a symmetric distribution, which the exponential is not"));
    }
    put_pilot_in_rows(scenario.pilot);
    for (Groups& pair : scenario.pilot.cells) {
      if (pair.size() == 1) pair.push_back({0});
    }
    return scenario;
  }

  [[nodiscard]] Groups draw_block(const engine::Counts& sizes, bool with_effect,
                                  engine::Random& random) const override {
    if (!shifted()) return Populations::draw_block(sizes, with_effect, random);
    return {{law_of(0).draw(random) - (with_effect ? 0 : scenario().shifts.front())}, {0}};
  }
};

class PairsAnalysis final : public FamilyAnalysis {
 public:
  void give_roles(Study& study, const StatisticInfo& info) const override {
    if (study.has(Role::group) && !study.has(Role::block))
      study.block = rows_within_groups(study, info, "; for independent groups use mann-whitney");
  }

  void prepare(Sample& sample, const kernels::Definition& definition) const override {
    if (sample.groups() == 1) sample.pair_with_zero();
    FamilyAnalysis::prepare(sample, definition);
  }

  [[nodiscard]] Observed observe(const kernels::Definition& definition, Sample& sample,
                                 Alternative alternative, const TestOptions& options,
                                 const Observed* like) const override {
    RankedBlocks ranked = rank_blocks(sample, definition, options.zeros);
    const int pairs = design_of(ranked.sample, definition, 0).blocks;
    return observe_design(definition, Design::pairs(pairs, ranked.ties, ranked.zeros),
                          summariser_of(ranked.sample, definition), alternative, options, like);
  }

  [[nodiscard]] Effect effect_of(const kernels::Definition& definition, const Sample& /*sample*/,
                                 const Observed& observed) const override {
    const Measure size =
        definition.measures(observed.sides.front().design, observed.value.to_double()).front();
    return {size, place_of_highest({size.value, 0})};
  }

  void note_data(const Trial& trial, TestResult& result) const override {
    FamilyAnalysis::note_data(trial, result);
    std::size_t zeros = 0;
    for (std::size_t b = 0; b < trial.sample.blocks(); ++b)
      zeros += trial.sample.block(b).front().value == trial.sample.block(b).back().value ? 1 : 0;
    if (zeros == 0 || zeros == trial.sample.blocks()) return;
    const bool ranked = trial.definition.ranks_ranges && trial.options.zeros == Zeros::pratt;
    result.notes.push_back(
        engine::text(zeros, " of the ", trial.sample.blocks(), " differences ",
                     zeros == 1 ? "is" : "are", " 0. ",
                     ranked ? "Zeros are ranked with the rest, and then left out (Pratt's rule)."
                            : "Zeros are left out of the test."));
  }

  /// The ties are those among the sizes of the differences.
  [[nodiscard]] Design::BlockRuns ties_of(const Sample& /*sample*/,
                                          const Design& design) const override {
    return {std::get<Design::Paired>(design.kind).ties};
  }

  void add_effects(const Trial& trial, const Sample& observed, TestResult& result) const override {
    add_two_group_effects(trial, columns_of(observed), result);
  }

  [[nodiscard]] std::unique_ptr<Populations> populations(const kernels::Definition& definition,
                                                         const Scenario& scenario) const override {
    return std::make_unique<PairedPopulations>(definition, scenario);
  }
};

}  // namespace

const FamilyAnalysis& pairs_analysis() {
  static const PairsAnalysis family;
  return family;
}

}  // namespace exactrank::analysis
