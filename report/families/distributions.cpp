// Whole distributions.
#include <fmt/format.h>

#include <optional>
#include <string>

#include "report/families/family.hpp"
#include "report/figure/figure.hpp"
#include "report/figure/lettering.hpp"
#include "report/figure/marks.hpp"

namespace exactrank::report {
namespace {

class DistributionsReport final : public FamilyReport {
 public:
  [[nodiscard]] std::string claim(const StatisticInfo& /*info*/, const TestResult& result,
                                  std::optional<Alternative> /*direction*/) const override {
    const std::string first = name_in_prose(result.groups.front());
    const std::string last = name_in_prose(result.groups.back());
    const std::string of = result.outcome.empty() ? "" : " of " + result.outcome;
    if (result.alternative != Alternative::two_sided)
      return fmt::format("some level{} is exceeded {} often for {} than for {}", of,
                         result.alternative == Alternative::greater ? "more" : "less", first, last);
    return fmt::format("the distribution{} differs {}", of,
                       result.groups.size() == 2 ? fmt::format("between {} and {}", first, last)
                                                 : "among the groups");
  }

  [[nodiscard]] Lines remarks(const TestResult& result) const override {
    if (!result.reject) return {};
    return {"This test does not say whether the difference is in level, spread or shape."};
  }

  [[nodiscard]] std::string tied_things(const StatisticInfo& /*info*/,
                                        const TestResult& /*result*/) const override {
    return "";
  }
  [[nodiscard]] Level level(const TestResult& /*result*/) const override {
    return Level::quartiles;
  }

  [[nodiscard]] std::string figure(const StatisticInfo& info, const TestResult& result,
                                   const io::Dataset& data, bool log_axis) const override {
    using namespace figure;
    const Content content{result.groups, marks_of(by_subject(data.study, false).study)};
    const Extent values = extent_of(content, log_axis);
    const std::string title = title_from(data.value_title, "value");
    return draw_distribution_functions({caption_lines(name_of_test(info) + ",", outcome_of(result)),
                                        {values, title.empty() ? "Value" : title},
                                        {{-0.02, 1.02}, "Share at or below"}},
                                       values, content);
  }
};

}  // namespace

const FamilyReport& distributions_report() {
  static const DistributionsReport family;
  return family;
}

}  // namespace exactrank::report
