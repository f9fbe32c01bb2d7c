// Groups that are independent, or that are treatments in blocks or strata.
#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "analysis/claims/claims.hpp"
#include "analysis/effects/effects.hpp"
#include "analysis/families/family.hpp"
#include "analysis/power/populations.hpp"
#include "analysis/summary.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::analysis {

void FamilyAnalysis::prepare(Sample& sample, const kernels::Definition& definition) const {
  inference::check_group_count(definition, static_cast<std::int64_t>(sample.groups()));
  admit(sample, definition);
  const ShapeInfo shape = definition.info.shape_for(sample.two_way());
  if (!sample.two_way() || shape.fewest > 0 || shape.most == 1) return;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    const auto is_other = [first = sample.block(b).front().group](const Observation& own) {
      return own.group != first;
    };
    if (std::ranges::any_of(sample.block(b), is_other)) return;
  }
  throw InvalidInput(
      "no stratum holds two of the groups, so none can be compared within strata; if the blocks "
      "are subjects, take one value for each");
}

Observed FamilyAnalysis::observe(const kernels::Definition& definition, Sample& sample,
                                 Alternative alternative, const TestOptions& options,
                                 const Observed* like) const {
  std::optional<RankedBlocks> ranked;
  if (definition.ranks_ranges) ranked = rank_blocks(sample, definition, {});
  Sample& own = ranked ? ranked->sample : sample;
  Design design = design_of(own, definition, options.peak);
  if (ranked) std::get<Design::Complete>(design.kind).range_ties = ranked->ties;
  return observe_design(definition, std::move(design), summariser_of(own, definition), alternative,
                        options, like);
}

Effect FamilyAnalysis::effect_of(const kernels::Definition& definition, const Sample& sample,
                                 const Observed& observed) const {
  return effect_of_groups(definition, sample, observed);
}

void FamilyAnalysis::note_data(const Trial& trial, TestResult& result) const {
  if (!trial.sample.all_tied()) return;
  result.notes.emplace_back(
      trial.sample.two_way()
          ? "All values within each block are equal, so the data hold no evidence and p is 1."
          : "All values are equal, so the data hold no evidence and p is 1.");
}

Design::BlockRuns FamilyAnalysis::ties_of(const Sample& sample, const Design& /*design*/) const {
  Design::BlockRuns ties;
  for (std::size_t b = 0; b < sample.blocks(); ++b) ties.push_back(sample.margins(b).ties);
  return ties;
}

void FamilyAnalysis::add_effects(const Trial& trial, const Sample& observed,
                                 TestResult& result) const {
  if (!result.pairs.empty()) {
    add_pair_effects(trial, columns_of(observed), result);
  } else if (compares_two_samples(trial.definition, observed)) {
    add_two_group_effects(trial, columns_of(observed), result);
  }
}

void FamilyAnalysis::add_claims(const Trial& trial, TestResult& result) const {
  claim_of_groups(trial, result);
}

std::unique_ptr<Populations> FamilyAnalysis::populations(const kernels::Definition& definition,
                                                         const Scenario& scenario) const {
  return std::make_unique<Populations>(definition, scenario);
}

const FamilyAnalysis& groups_analysis() {
  static const FamilyAnalysis family;
  return family;
}

}  // namespace exactrank::analysis
