// Two treatments in pairs, or the pairs' differences.
#include <fmt/format.h>

#include <optional>
#include <string>

#include "report/families/family.hpp"

namespace exactrank::report {
namespace {

class PairsReport final : public FamilyReport {
 public:
  [[nodiscard]] std::string claim(const StatisticInfo& info, const TestResult& result,
                                  std::optional<Alternative> direction) const override {
    if (!direction || result.null_shift != 0 || result.groups.size() == 1)
      return FamilyReport::claim(info, result, direction);
    return fmt::format("{} to be {} for {} than for {}, within pairs",
                       outcome_with(result, "tends", "tend"),
                       direction == Alternative::greater ? "higher" : "lower",
                       name_in_prose(result.groups.front()), name_in_prose(result.groups.back()));
  }

  [[nodiscard]] std::string null_hypothesis(const TestResult& /*result*/) const override {
    return "each difference is as likely to be negative as positive";
  }

  [[nodiscard]] std::string tied_things(const StatisticInfo& info,
                                        const TestResult& /*result*/) const override {
    return info.needs_values ? "absolute differences" : "";
  }

  [[nodiscard]] Level level(const TestResult& /*result*/) const override { return Level::mean; }

  [[nodiscard]] std::string shifts(const Scenario& scenario,
                                   const std::string& law) const override {
    return fmt::format("{} differences whose mean is {:.4g} of their standard deviation", law,
                       scenario.shifts.front());
  }

  [[nodiscard]] std::string superiority(const Lines& chances) const override {
    return "a difference is positive with probability " + chances.front();
  }
};

}  // namespace

const FamilyReport& pairs_report() {
  static const PairsReport family;
  return family;
}

}  // namespace exactrank::report
