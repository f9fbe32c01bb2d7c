#include "report/phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string_view>

#include "schema/message.hpp"

namespace exactrank::report {

std::string duration_phrase(double seconds) {
  if (seconds < 10) return fmt::format("{:.2g} s", std::max(seconds, 0.001));
  if (seconds < 120) return fmt::format("{:.0f} s", seconds);
  if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

std::string design_phrase(const StatisticInfo& info, const Design& design) {
  const std::string_view sides = design.one_sided ? ", one-sided" : "";
  const std::string ties = std::string(design.tied() ? ", with ties" : "") +
                           (design.censored.empty() ? "" : ", censored");
  if (const auto* own = design.as<Design::OneWay>()) {
    return fmt::format("sizes {}{}{}{}", fmt::join(own->sizes, ","),
                       design.peak == 0 ? "" : fmt::format(", peak {}", design.peak), ties, sides);
  }
  const ShapeInfo shape = info.shape_for(true);
  const auto* complete = design.as<Design::Complete>();
  const auto* pairs = design.as<Design::Paired>();
  const std::string detail = complete != nullptr && complete->replicates > 1
                                 ? fmt::format(", {} replicates", complete->replicates)
                             : pairs != nullptr && pairs->zeros > 0
                                 ? fmt::format(", {} of them zeros", pairs->zeros)
                             : complete == nullptr && shape.groups > 2 ? ", as laid out"
                                                                       : "";
  return fmt::format("{}{}{}{}{}",
                     shape.groups == 2 ? "" : fmt::format("{} treatments in ", design.groups()),
                     schema::counted(design.blocks, shape.unit), detail, ties, sides);
}

std::vector<Column> with_tail_columns(std::vector<Column> columns) {
  columns.insert(columns.end(), {{"log10_p", ""}, {"method", ""}});
  for (const Method method : methods()) {
    for (const schema::TailField& evidence : schema::tail_fields(method)) {
      if (std::ranges::count(columns, evidence.key, &Column::key) == 0)
        columns.push_back({std::string(evidence.key), ""});
    }
  }
  return columns;
}

std::string method_phrase(Method method, const Options& options) {
  if (method == Method::automatic) return "each row by its own method";
  if (method != Method::monte_carlo) return std::string(name_of(method));
  if (options.precision)
    return fmt::format("monte-carlo, precision {}, seed {}", *options.precision, options.seed);
  if (options.method != method && !options.draws)
    return fmt::format("monte-carlo, seed {}", options.seed);
  return fmt::format("monte-carlo, {} draws, seed {}", options.draws.value_or(default_draws),
                     options.seed);
}

std::string tail_phrase(const Tail& tail, bool details) {
  const std::string p = probability_text(json_of(tail));
  if (const auto& simulation = tail.simulation) {
    const std::string source =
        !details ? "monte-carlo"
                 : fmt::format("monte-carlo: {} {}draws, seed {}", simulation->draws,
                               simulation->weighted() ? "weighted " : "", simulation->seed);
    if (simulation->hits == 0)
      return fmt::format("{} ({}; no hits, so this is a bound at {:g}%)", p, source,
                         100 * simulation->confidence);
    const auto [low, high] = interval_text(json_of(tail));
    if (simulation->confidence == 0)
      return fmt::format("{} ({}; roughly {} to {})", p, source, low, high);
    return fmt::format("{} ({}; {:g}% interval {} to {})", p, source, 100 * simulation->confidence,
                       low, high);
  }
  if (tail.relative_error.value_or(0) > 0) {
    return fmt::format("{} ({}, {}relative error under 1e{})", p, name_of(tail.method),
                       tail.error_estimated ? "estimated " : "",
                       std::floor(std::log10(*tail.relative_error)) + 1);
  }
  if (tail.total == 0 || !details) return fmt::format("{} ({})", p, name_of(tail.method));
  const std::string total = tail.total.str();
  if (total.size() <= 24)
    return fmt::format("{} (exact: {} of {} allocations)", p, tail.tail_count.str(), total);
  return fmt::format("{} (exact, over {}.{}e{} allocations)", p, total[0], total.substr(1, 2),
                     total.size() - 1);
}

std::string range_phrase(double low, double high,
                         const std::function<std::string(double)>& number) {
  if (std::isinf(low) && std::isinf(high)) return "unbounded";
  if (std::isinf(low)) return "at most " + number(high);
  return std::isinf(high) ? "at least " + number(low) : number(low) + " to " + number(high);
}

std::string percent_text(double share) {
  const double unit = share < 0.999 ? 10 : 1e6;
  return fmt::format("{:.10g}%", std::floor(100 * share * unit + 1e-6) / unit);
}

std::string coverage_phrase(const Coverage& coverage) {
  if (coverage.confidence == 1) return "There are too few values to bound them at this level.";
  return fmt::format(
      fmt::runtime(coverage.simultaneous ? "The intervals hold together with {} confidence ({})."
                                         : "The intervals follow Holm's steps, and each holds with "
                                           "at least {} confidence ({})."),
      percent_text(coverage.confidence), name_of(coverage.method));
}

std::string list_phrase(const std::vector<std::string>& items, std::string_view conjunction) {
  if (items.size() < 2) return items.empty() ? "" : items.front();
  return fmt::format("{} {} {}", fmt::join(items.begin(), items.end() - 1, ", "), conjunction,
                     items.back());
}

std::string numbers_phrase(const std::vector<double>& numbers, const char* format) {
  std::vector<std::string> items;
  items.reserve(numbers.size());
  for (const double number : numbers) items.push_back(fmt::format(fmt::runtime(format), number));
  return list_phrase(items);
}

std::string equals_tail(const Tail& tail, bool details) {
  const std::string phrase = tail_phrase(tail, details);
  return phrase.starts_with('<') ? phrase : "= " + phrase;
}

std::string alpha_text(const Rational& alpha) {
  const double near = to_double(alpha);
  return decimal_rational(near) == alpha ? fmt::format("{}", near) : alpha.str();
}

std::string blocks_heading(const StatisticInfo& info) {
  std::string heading = fmt::format("{}s", info.shape_for(true).unit);
  heading[0] = static_cast<char>(heading[0] - 'a' + 'A');
  return heading;
}

std::string rejection_rule(const StatisticInfo& info, bool one_sided, bool lower, bool upper) {
  if (lower && upper) {
    return fmt::format(
        "Reject at level alpha, on two sides, if {} is at most the lower value or at least the "
        "upper.",
        info.symbol);
  }
  if (info.pairs == Pairs::none && info.alternatives.size() > 1 &&
      (one_sided || !info.has_one_sided_form)) {
    return fmt::format("Reject at level alpha, on one side, if {} is at {} the critical value.",
                       info.symbol, lower ? "most" : "least");
  }
  if (info.pairs == Pairs::none)
    return fmt::format("Reject at level alpha if {} is at least the critical value.", info.symbol);

  return fmt::format(
      "Reject for each pair whose {} is at least the critical value; the level is for all pairs "
      "together.",
      !one_sided ? fmt::format("|{}|", info.symbol) : std::string(info.symbol));
}

}  // namespace exactrank::report
