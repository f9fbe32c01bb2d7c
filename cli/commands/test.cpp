#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "cli/commands/commands.hpp"
#include "cli/commands/data_report.hpp"
#include "cli/commands/data_request.hpp"
#include "cli/commands/test_report.hpp"
#include "cli/plot/plots.hpp"
#include "cli/request.hpp"

namespace exactrank::cli {
namespace {

/// Beyond this, the samples are so large that the continuous law draws the same picture.
constexpr double most_plot_operations = 1.2e10;

/// Calls `analyse` on the groups or on the blocks.
template <class Analyse>
auto on_data(const Dataset& data, const StatisticInfo& info, const Analyse& analyse) try {
  return data.two_way ? analyse(data.blocks) : analyse(data.groups());
} catch (const InvalidInput& fault) {
  throw InvalidInput(fault.what() + advice_on_shape(data, info));
}

std::string plot_of(const StatisticInfo& info, const TestResult& result, const Options& options) {
  if (info.pairs != Pairs::none) return comparison_plot(info, result);
  DistributionPlot plot{info,         result.design,   nullptr,
                        result.alpha, result.critical, result.lower_critical,
                        result.value};
  if (result.alternative == Alternative::less && !result.lower_critical && result.critical) {
    std::ranges::reverse(plot.design.ties);  // the test was of negated data
  }
  if (!result.anova.empty()) {  // a one-way design with the same degrees of freedom
    plot.design = Design::one_way(std::vector(result.groups.size(), 1));
    plot.design.sizes[0] += static_cast<int>(result.anova.back().df);
  }
  if (!schema::is_permutation_method(result.method)) return distribution_plot(plot);
  Options own = options;
  own.method = result.method == Method::monte_carlo ? result.method : Method::automatic;
  own.algorithm = "auto";
  own.verify = false;
  own.precision.reset();
  own.checkpoint.clear();
  const bool slow =
      plan_distribution(info.statistic, plot.design, own).operations > most_plot_operations;
  if (slow && result.method == Method::numerical) return distribution_plot(plot);
  const Distribution null = distribution(info.statistic, plot.design, own);
  plot.null = &null;
  return distribution_plot(plot);
}

}  // namespace

void test_command(const Arguments& arguments, Environment& environment) {
  const StatisticInfo info = describe(statistic_named(arguments.statistic));
  Invocation call(arguments, environment);
  TestOptions options = call.options();

  Dataset data = dataset_from(arguments, info, environment);
  if (options.better) {
    data.description.push_back(fmt::format("{} values are better, and rank 1 is the best.",
                                           options.better == Better::higher ? "Higher" : "Lower"));
  }
  options.labels = data.labels;
  if (arguments.peak) options.peak = peak_from(*arguments.peak, data);
  if (arguments.dry_run) {
    return call.finish_with(on_data(
        data, info, [&](const auto& own) { return plan_test(info.statistic, own, options); }));
  }

  const TestResult result =
      on_data(data, info, [&](const auto& own) { return test(info.statistic, own, options); });
  if (call.wants_plot()) call.plot(plot_of(info, result, call.options()));
  const bool comparisons = info.pairs != Pairs::none;
  call.report().heading(fmt::format("{}{}", info.title,
                                    comparisons            ? " comparisons"
                                    : result.anova.empty() ? " test"
                                                           : ""));
  call.report().fields({{"statistic", info.name}});
  report_data(call, data, result.groups,
              result.method != Method::normal_theory && info.shape != Shape::paired);
  report_test(call.report(), info, result);
  finish_with_notes(call, data, result.notes);
}

}  // namespace exactrank::cli
