// The null distribution behind a plot.
#include <algorithm>
#include <string>
#include <variant>

#include "api/call.hpp"

namespace exactrank::api {

void reverse_ties(Design& design) {
  const auto reverse = []<class Kind>(Kind& kind) {
    if constexpr (std::is_same_v<decltype(kind.ties), Design::Runs>) {
      std::ranges::reverse(kind.ties);
    } else {
      std::ranges::for_each(kind.ties, std::ranges::reverse);
    }
  };
  std::visit(reverse, design.kind);
}

std::string with_distribution(report::DistributionPlot plot, Method method, Options options) {
  // Beyond this, the samples are so large that the continuous law draws the same picture.
  constexpr double most_operations = 1.2e10;
  if (!schema::is_permutation_method(method)) return report::distribution_plot(plot);
  options.method = method == Method::monte_carlo ? method : Method::automatic;
  options.algorithm = "auto";
  options.verify = false;
  options.precision.reset();
  options.checkpoint.clear();
  const Statistic statistic = plot.info.statistic;
  if (method == Method::numerical &&
      plan_distribution(statistic, plot.design, options).operations > most_operations)
    return report::distribution_plot(plot);
  const Distribution null = distribution(statistic, plot.design, options);
  plot.null = &null;
  return report::distribution_plot(plot);
}

}  // namespace exactrank::api
