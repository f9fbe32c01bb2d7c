#include "cli/commands/phrases.hpp"

#include <fmt/format.h>

namespace exactrank::cli {

Json design_json(const Design& design) {
  Json keys;
  if (!design.sizes.empty()) {
    keys["sizes"] = design.sizes;
    if (!design.ties.empty()) keys["ties"] = design.ties;
    if (design.peak != 0) keys["peak"] = design.peak;
    return keys;
  }
  const bool complete = design.observed.empty();
  keys["treatments"] = complete ? design.treatments : std::ssize(design.observed.front());
  keys["blocks"] = complete ? design.blocks : std::ssize(design.observed);
  keys["replicates"] = design.replicates;
  if (!design.block_ties.empty()) keys["block_ties"] = design.block_ties;
  if (!complete) keys["layout"] = design.observed;
  return keys;
}

std::string design_phrase(const Design& design) {
  if (!design.sizes.empty()) {
    return fmt::format("sizes {}{}{}", fmt::join(design.sizes, ","),
                       design.peak == 0 ? "" : fmt::format(", peak {}", design.peak),
                       design.ties.empty() ? "" : ", with ties");
  }
  const Json keys = design_json(design);
  return fmt::format(
      "{} treatments in {} blocks{}{}{}", keys["treatments"].get<int>(), keys["blocks"].get<int>(),
      design.replicates == 1 ? "" : fmt::format(", {} replicates", design.replicates),
      design.observed.empty() ? "" : ", as laid out",
      design.block_ties.empty() ? "" : ", with ties");
}

Json with_tail(Json object, const Tail& tail) {
  object["p"] = tail.p;
  object["log10_p"] = tail.log10_p;
  object["method"] = name_of(tail.method);
  if (tail.total != 0) {
    object["tail_count"] = tail.tail_count.str();
    object["total"] = tail.total.str();
  }
  if (const auto& simulation = tail.simulation) {
    object.update(Json{{"hits", simulation->hits},
                       {"draws", simulation->draws},
                       {"seed", simulation->seed},
                       {"p_low", simulation->low},
                       {"p_high", simulation->high},
                       {"p_confidence", simulation->confidence}});
  }
  return object;
}

std::vector<Column> with_tail_columns(std::vector<Column> columns) {
  for (const char* key :
       {"log10_p", "method", "tail_count", "total", "draws", "seed", "p_low", "p_high"})
    columns.push_back({key, ""});
  return columns;
}

std::string tail_phrase(const Tail& tail) {
  const std::string p = rounded_probability(tail.p, tail.log10_p);
  if (const auto& simulation = tail.simulation) {
    return fmt::format("{} (monte-carlo: {} draws, seed {}; {:g}% interval {} to {})", p,
                       simulation->draws, simulation->seed, 100 * simulation->confidence,
                       rounded_probability(simulation->low), rounded_probability(simulation->high));
  }
  if (tail.total == 0) return fmt::format("{} ({})", p, name_of(tail.method));
  const std::string total = tail.total.str();
  if (total.size() <= 24)
    return fmt::format("{} (exact: {} of {} allocations)", p, tail.tail_count.str(), total);
  return fmt::format("{} (exact, over {}.{}e{} allocations)", p, total[0], total.substr(1, 2),
                     total.size() - 1);
}

std::string alpha_text(const Rational& alpha) {
  const double near = to_double(alpha);
  return decimal_rational(near) == alpha ? fmt::format("{}", near) : alpha.str();
}

std::string rejection_rule(const StatisticInfo& info) {
  if (info.pairs == Pairs::none)
    return fmt::format("Reject at level alpha if {} is at least the critical value.", info.symbol);
  const bool two_sided = info.alternatives.front() == Alternative::two_sided;
  return fmt::format(
      "Reject for each pair whose {} is at least the critical value; the level is for all pairs "
      "together.",
      two_sided ? fmt::format("|{}|", info.symbol) : std::string(info.symbol));
}

}  // namespace exactrank::cli
