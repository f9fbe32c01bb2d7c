#include "analysis/families/family.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank {
namespace analysis {

using engine::text;

const FamilyAnalysis& family_of(const kernels::Definition& definition) {
  constexpr std::array families{
#define EXACTRANK_FAMILY(name) &name##_analysis,
#include "exactrank/families.def"
#undef EXACTRANK_FAMILY
  };
  return families.at(static_cast<std::size_t>(definition.info.family))();
}

Study checked_study(const kernels::Definition& definition, Study study,
                    const TestOptions& options) {
  const StatisticInfo& info = definition.info;
  if (!options.labels.empty() && study.has(Role::group)) {
    if (options.labels.size() != study.group.names.size()) {
      throw InvalidInput(text("there are ", study.group.names.size(), " groups but ",
                              options.labels.size(), " labels"));
    }
    study.group.names = options.labels;
  }
  if (!options.counts.empty()) study.count = options.counts;
  if (!options.censored.empty()) study.censored = options.censored;
  study.check();
  family_of(definition).give_roles(study, info);

  // Each role has the words for a statistic that needs it, and for one that does not take it.
  constexpr auto faults = std::to_array<std::pair<const char*, const char*>>({
      {" needs at least two groups, but got 0", " takes two variables, and no groups"},
      {" needs data in blocks", " takes independent groups, not blocks"},
      {" needs two variables", " takes no covariate; use spearman or kendall"},
      {"", " takes no counts; list each pair"},
      {"", " takes no censored times; use log-rank or gehan"},
      {"", " takes no clusters; those are for tests of independent groups, and van-elteren"},
  });
  for (std::size_t place = 0; place < faults.size(); ++place) {
    const auto role = static_cast<Role>(place);
    if (study.has(role) ? info.takes(role) : !info.needs(role)) continue;
    throw InvalidInput(
        text(info.name, study.has(role) ? faults[place].second : faults[place].first));
  }
  return study;
}

Labels rows_within_groups(const Study& study, const StatisticInfo& info, std::string_view advice) {
  std::vector<std::uint32_t> lengths(study.group.names.size());
  std::vector<std::uint32_t> places;
  for (const std::uint32_t group : study.group.of_row) places.push_back(lengths[group]++);
  const auto [shortest, longest] = std::ranges::minmax(lengths);
  if (shortest == longest) return Labels::numbered(std::move(places));
  throw InvalidInput(text(info.name, " needs pairs, but the samples have ", shortest, " and ",
                          longest, " values", advice));
}

}  // namespace analysis

Study study_for(Statistic statistic, Study study) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  study.check();
  analysis::family_of(definition).give_roles(study, definition.info);
  return study;
}

}  // namespace exactrank
