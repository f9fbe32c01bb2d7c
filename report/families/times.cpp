// Times to an event, of which some are censored.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "report/families/family.hpp"
#include "report/figure/figure.hpp"
#include "report/figure/lettering.hpp"
#include "report/figure/marks.hpp"
#include "report/phrases.hpp"

namespace exactrank::report {
namespace {

class TimesReport final : public FamilyReport {
 public:
  [[nodiscard]] std::string claim(const StatisticInfo& info, const TestResult& result,
                                  std::optional<Alternative> direction) const override {
    return FamilyReport::claim(info, result, direction) +
           (direction || result.null_shift != 0 || !result.outcome.empty() ? ""
                                                                           : " in their times");
  }

  [[nodiscard]] std::string variant(const TestResult& result) const override {
    return result.design.variance == Variance::usual ? "" : " with the permutation variance";
  }

  [[nodiscard]] std::string summaries(const TestResult& result,
                                      const DataAccount& /*data*/) const override {
    if (result.groups.size() > most_named) return "";
    std::vector<double> medians;
    for (const GroupSummary& own : result.groups) medians.push_back(own.median);
    const Alike number(medians, medians);
    Lines items;
    for (const GroupSummary& own : result.groups) {
      items.push_back(fmt::format("{} for {} ({})",
                                  std::isinf(own.median) ? "not reached" : number(own.median),
                                  name_in_prose(own), schema::counted(own.events(), "event")));
    }
    return fmt::format(" The Kaplan-Meier median times were {}.", list_phrase(items));
  }

  [[nodiscard]] std::string tied_things(const StatisticInfo& /*info*/,
                                        const TestResult& /*result*/) const override {
    return "";
  }

  [[nodiscard]] Level level(const TestResult& /*result*/) const override { return Level::events; }

  [[nodiscard]] std::string figure(const StatisticInfo& info, const TestResult& result,
                                   const io::Dataset& data, bool log_axis) const override {
    using namespace figure;
    const Content content{result.groups, marks_of(data.study)};
    Extent times = extent_of(content, log_axis);
    const auto from_zero = [](const std::vector<Mark>& marks) { return marks.front().value >= 0; };
    if (!log_axis && std::ranges::all_of(content.marks, from_zero)) times.low = 0;
    const std::string title = title_from(data.value_title, "value");
    return draw_survival({caption_lines(name_of_test(info) + ",", outcome_of(result)),
                          {times, title.empty() ? "Time" : title},
                          {{-0.02, 1.02}, "Share with no event yet"}},
                         times.low, result.groups);
  }
};

}  // namespace

const FamilyReport& times_report() {
  static const TimesReport family;
  return family;
}

}  // namespace exactrank::report
