// What a family of tests supplies to a report: its wording and its figure. The defaults are those
// of groups, with or without blocks, and are in groups.cpp.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "io/dataset.hpp"
#include "report/prose.hpp"

namespace exactrank::report {

class FamilyReport {
 public:
  virtual ~FamilyReport() = default;

  /// Returns what was done, as it follows "We" in a paper.
  [[nodiscard]] virtual std::string procedure(const TestResult& result) const;
  /// Returns what follows the test's name, if it was not run in its usual form.
  [[nodiscard]] virtual std::string variant(const TestResult& /*result*/) const { return ""; }
  /// Returns what the test asked or found, as a clause with the groups' labels in it.
  [[nodiscard]] virtual std::string claim(const StatisticInfo& info, const TestResult& result,
                                          std::optional<Alternative> direction) const;
  /// Returns the sentence that describes the data, with a space before it; or nothing.
  [[nodiscard]] virtual std::string summaries(const TestResult& result,
                                              const DataAccount& data) const;
  /// Returns a clause for each effect of a test that is no comparison.
  [[nodiscard]] virtual Lines effects(const TestResult& result) const { return effects_of(result); }
  /// Returns the sentences that follow the finding.
  [[nodiscard]] virtual Lines remarks(const TestResult& /*result*/) const { return {}; }
  [[nodiscard]] virtual std::string null_hypothesis(const TestResult& result) const;
  /// Returns what the tied things are called, or nothing if a report need not speak of ties.
  [[nodiscard]] virtual std::string tied_things(const StatisticInfo& info,
                                                const TestResult& result) const;
  [[nodiscard]] virtual Level level(const TestResult& result) const;

  /// Draws the data themselves, with the result above them.
  [[nodiscard]] virtual std::string figure(const StatisticInfo& info, const TestResult& result,
                                           const io::Dataset& data, bool log_axis) const;

  /// For a power, these word the scenario's shifts, and its chances of superiority.
  [[nodiscard]] virtual std::string shifts(const Scenario& scenario, const std::string& law) const;
  [[nodiscard]] virtual std::string superiority(const Lines& chances) const;
};

#define EXACTRANK_FAMILY(name) const FamilyReport& name##_report();
#include "exactrank/families.def"
#undef EXACTRANK_FAMILY

inline const FamilyReport& family_of(const StatisticInfo& info) {
  constexpr std::array families{
#define EXACTRANK_FAMILY(name) &name##_report,
#include "exactrank/families.def"
#undef EXACTRANK_FAMILY
  };
  return families.at(static_cast<std::size_t>(info.family))();
}

}  // namespace exactrank::report
