// The correlation of an outcome with a covariate.
#include <fmt/format.h>

#include <optional>
#include <string>

#include "io/cells/unicode.hpp"
#include "report/families/family.hpp"
#include "report/figure/figure.hpp"
#include "report/figure/lettering.hpp"
#include "report/figure/marks.hpp"

namespace exactrank::report {
namespace {

class CorrelationReport final : public FamilyReport {
 public:
  [[nodiscard]] std::string procedure(const TestResult& result) const override {
    return fmt::format("tested the correlation of {} and {} (n = {})",
                       io::tidy_label(result.groups.front().label),
                       io::tidy_label(result.groups.back().label), result.design.blocks);
  }

  [[nodiscard]] std::string claim(const StatisticInfo& /*info*/, const TestResult& result,
                                  std::optional<Alternative> direction) const override {
    const std::string x = io::tidy_label(result.groups.front().label);
    const std::string y = io::tidy_label(result.groups.back().label);
    if (!direction) return fmt::format("{} and {} are correlated", x, y);
    return fmt::format("{} tends to {} as {} rises", y,
                       direction == Alternative::greater ? "rise" : "fall", x);
  }

  [[nodiscard]] std::string summaries(const TestResult& /*result*/,
                                      const DataAccount& /*data*/) const override {
    return "";
  }

  [[nodiscard]] std::string null_hypothesis(const TestResult& /*result*/) const override {
    return "the two variables are independent";
  }

  [[nodiscard]] Level level(const TestResult& /*result*/) const override { return Level::variable; }

  [[nodiscard]] std::string figure(const StatisticInfo& info, const TestResult& result,
                                   const io::Dataset& data, bool log_axis) const override {
    using namespace figure;
    const Groups variables = data.study.cells().cells.front();
    const auto axis_of = [&](std::size_t j, const std::string& title) {
      return Plane::Axis{extent_of({result.groups, marks_of({variables[j]})}, log_axis),
                         title_from(title.empty() ? result.groups[j].label : title, "")};
    };
    const std::string caption = fmt::format("{} {} = {:.2f}, n = {},", info.title, info.symbol,
                                            result.value, result.design.blocks);
    return draw_scatter({caption_lines(caption, outcome_of(result)), axis_of(0, data.group_title),
                         axis_of(1, data.value_title)},
                        variables);
  }
};

}  // namespace

const FamilyReport& correlation_report() {
  static const CorrelationReport family;
  return family;
}

}  // namespace exactrank::report
