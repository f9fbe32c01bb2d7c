// Times to an event, of which some are censored. Each group gets Kaplan and Meier's (1958) curve,
// and its quartiles are read from that.
#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "analysis/claims/claims.hpp"
#include "analysis/families/family.hpp"
#include "engine/arithmetic/text.hpp"

namespace exactrank::analysis {
namespace {

std::vector<SurvivalStep> curve_of(std::span<const Observation> ascending, std::size_t size) {
  std::vector<SurvivalStep> curve;
  for (const Observation& own : ascending) {
    if (curve.empty() || curve.back().time != own.value) curve.push_back({own.value, size});
    (own.censored ? curve.back().censored : curve.back().events) += own.count;
    size -= own.count;
  }
  for (double surviving = 1; SurvivalStep & step : curve) {
    step.surviving = surviving *=
        static_cast<double>(step.at_risk - step.events) / static_cast<double>(step.at_risk);
  }
  return curve;
}

/// Where the curve is flat at this share, the middle of that stretch is taken, as R's survival
/// does.
double time_of_share(const std::vector<SurvivalStep>& curve, double share) {
  constexpr double rounding = 1e-9;
  const auto first_at_most = [&curve](double most) {
    return std::ranges::find_if(curve,
                                [most](const SurvivalStep& own) { return own.surviving <= most; });
  };
  const auto reached = first_at_most(share + rounding);
  const auto passed = first_at_most(share - rounding);
  if (reached == curve.end()) return HUGE_VAL;
  return reached == passed
             ? reached->time
             : reached->time / 2 + (passed == curve.end() ? curve.back() : *passed).time / 2;
}

void add_survival(const Sample& sample, TestResult& result) {
  std::vector<std::vector<Observation>> members(sample.groups());
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    for (const Observation& own : sample.block(b)) members[own.group].push_back(own);
  }
  for (std::size_t j = 0; j < members.size(); ++j) {
    GroupSummary& group = result.groups[j];
    std::ranges::sort(members[j], {}, &Observation::value);
    group.survival = curve_of(members[j], group.size);
    for (const SurvivalStep& step : group.survival) group.censored += step.censored;
    group.lower_quartile = time_of_share(group.survival, 0.75);
    group.median = time_of_share(group.survival, 0.5);
    group.upper_quartile = time_of_share(group.survival, 0.25);
    if (group.censored > 0) group.mean = std::nan("");
  }
}

class TimesAnalysis final : public FamilyAnalysis {
 public:
  void prepare(Sample& sample, const kernels::Definition& definition) const override {
    FamilyAnalysis::prepare(sample, definition);
    for (std::size_t b = 0; b < sample.blocks(); ++b) {
      if (const Observation& least = sample.block(b).front(); least.value < 0)
        throw InvalidInput(engine::text("a time cannot be negative, but '",
                                        sample.labels()[least.group], "' has ", least.value));
    }
  }

  [[nodiscard]] bool orders_groups() const override { return false; }

  void add_claims(const Trial& trial, TestResult& result) const override {
    claim_direction(trial.definition, "times", result);
  }

  void add_effects(const Trial& /*trial*/, const Sample& observed,
                   TestResult& result) const override {
    add_survival(observed, result);
  }
};

}  // namespace

const FamilyAnalysis& times_analysis() {
  static const TimesAnalysis family;
  return family;
}

}  // namespace exactrank::analysis
