// Finding statistics and alternatives by name.
#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "kernels/definition.hpp"
#include "kernels/names.hpp"

namespace exactrank {
namespace {

constexpr std::array registry{
#define EXACTRANK_STATISTIC(name) &kernels::name,
#include "exactrank/statistics.def"
#undef EXACTRANK_STATISTIC
};

/// Beyond each statistic's alias.
constexpr auto other_names = std::to_array<std::pair<std::string_view, Statistic>>({
    {"mann-whitney-u", Statistic::mann_whitney},
    {"wilcoxon-mann-whitney", Statistic::mann_whitney},
    {"rank-sum", Statistic::mann_whitney},
    {"dwass-steel-critchlow-fligner", Statistic::steel_dwass},
    {"dscf", Statistic::steel_dwass},
    {"wilcoxon-signed-ranks", Statistic::signed_rank},
    {"wilcoxon-matched-pairs", Statistic::signed_rank},
    {"cochrans-q", Statistic::cochran_q},
    {"mood-median", Statistic::median},
    {"moods-median", Statistic::median},
    {"mantel-cox", Statistic::log_rank},
    {"fishers-exact", Statistic::fisher},
    {"fisher-freeman-halton", Statistic::fisher},
    {"chisq", Statistic::chi_square},
    {"cmh", Statistic::mantel_haenszel},
    {"tukey-hsd", Statistic::tukey},
    {"tukey-kramer", Statistic::tukey},
});

constexpr std::array<std::string_view, 3> alternative_names{"two-sided", "greater", "less"};

}  // namespace

kernels::Definition kernels::definition_of(Statistic statistic) {
  const auto index = static_cast<std::size_t>(statistic);
  if (index >= registry.size())
    throw InvalidInput(engine::text("no statistic has the number ", index));
  Definition definition = registry[index]();
  definition.info.statistic = statistic;
  definition.info.sizes_commute =
      definition.size_order == SizeOrder::any || definition.size_order == SizeOrder::control_first;
  return definition;
}

StatisticInfo describe(Statistic statistic) { return kernels::definition_of(statistic).info; }

std::vector<StatisticInfo> statistics() {
  std::vector<StatisticInfo> all;
  for (std::size_t i = 0; i < registry.size(); ++i)
    all.push_back(describe(static_cast<Statistic>(i)));
  return all;
}

Statistic statistic_named(std::string_view name) {
  const std::string plain = kernels::plain_name(name);
  for (const auto& [other, statistic] : other_names) {
    if (other == plain) return statistic;
  }
  if (plain == "wilcoxon" || plain == "wilcoxon-test" || plain == "wilcox" ||
      plain == "wilcox-test") {
    throw InvalidInput(engine::text(
        "'", name,
        "' names two tests; which is meant? For two independent groups use 'mann-whitney' "
        "(wilcoxon-rank-sum), and for pairs 'signed-rank' (wilcoxon-signed-rank)"));
  }
  static const std::vector<StatisticInfo> all = statistics();
  for (const StatisticInfo& info : all) {
    if (info.name == plain || (!plain.empty() && info.alias == plain)) return info.statistic;
  }
  std::vector<std::string> meant;
  for (const StatisticInfo& info : all) {
    for (const std::string_view known : {info.name, info.alias}) {
      if (!kernels::could_be_typed_for(plain, known)) continue;
      meant.push_back(engine::text("'", known, "'"));
      break;
    }
  }
  throw InvalidInput(engine::text(
      "unknown statistic '", name, "'; ",
      meant.empty() ? "no test here has that name, and 'exactrank list' shows those that there are"
                    : engine::text("did you mean ", engine::joined(meant, " or "), "?")));
}

std::string_view name_of(Alternative alternative) {
  return alternative_names.at(static_cast<std::size_t>(alternative));
}

Alternative alternative_named(std::string_view name) {
  return static_cast<Alternative>(kernels::place_of_name("alternative", alternative_names, name));
}

}  // namespace exactrank
