// What a family of tests supplies to an analysis. The defaults are those of groups, with or without
// blocks, and are in groups.cpp. No other code asks which family a statistic has.
#pragma once

#include <memory>
#include <string_view>

#include "analysis/observed.hpp"
#include "analysis/procedures.hpp"
#include "exactrank/power.hpp"

namespace exactrank::analysis {

class Populations;

class FamilyAnalysis {
 public:
  virtual ~FamilyAnalysis() = default;

  /// Derives the roles that the family needs from samples that stand side by side.
  virtual void give_roles(Study& /*study*/, const StatisticInfo& /*info*/) const {}
  /// Makes a study's sample ready for the statistic, or throws `InvalidInput`.
  virtual void prepare(Sample& sample, const kernels::Definition& definition) const;

  /// This is as for `observe_statistic`.
  [[nodiscard]] virtual Observed observe(const kernels::Definition& definition, Sample& sample,
                                         Alternative alternative, const TestOptions& options,
                                         const Observed* like) const;
  /// Returns one effect size. Its name depends only on the statistic and the number of groups.
  [[nodiscard]] virtual Effect effect_of(const kernels::Definition& definition,
                                         const Sample& sample, const Observed& observed) const;

  /// Adds the notes on the data, before the test.
  virtual void note_data(const Trial& trial, TestResult& result) const;
  /// Returns the runs of equal values that the test had to allow for.
  [[nodiscard]] virtual Design::BlockRuns ties_of(const Sample& sample, const Design& design) const;
  /// Adds the effects and their intervals to a result that has its p and its groups' summaries.
  /// They are of `observed`, which is the trial's sample before any null shift.
  virtual void add_effects(const Trial& trial, const Sample& observed, TestResult& result) const;

  /// Whether it means anything to call a group the highest.
  [[nodiscard]] virtual bool orders_groups() const { return true; }
  /// Adds the claims of a test that has rejected.
  virtual void add_claims(const Trial& trial, TestResult& result) const;

  /// Returns what a study of power draws its samples from.
  [[nodiscard]] virtual std::unique_ptr<Populations> populations(
      const kernels::Definition& definition, const Scenario& scenario) const;
};

#define EXACTRANK_FAMILY(name) const FamilyAnalysis& name##_analysis();
#include "exactrank/families.def"
#undef EXACTRANK_FAMILY

const FamilyAnalysis& family_of(const kernels::Definition& definition);

/// Returns the study with the options' labels, counts and censoring, and with the family's roles.
/// Throws `InvalidInput` unless the statistic takes just those roles.
Study checked_study(const kernels::Definition& definition, Study study, const TestOptions& options);

/// Numbers the rows within each group, which must all have one length.
Labels rows_within_groups(const Study& study, const StatisticInfo& info, std::string_view advice);

}  // namespace exactrank::analysis
