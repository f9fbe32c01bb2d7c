// Which subjects may be permuted with which.
#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cstdint>
#include <map>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "analysis/subjects/subjects.hpp"
#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {

Subjects::Subjects(Study study) : study_(std::move(study)), units_{.graded = study_.graded} {
  const Labels& subjects = study_.cluster;
  const std::size_t blocks = std::max<std::size_t>(1, study_.block.names.size());
  const auto block_of = [this](std::size_t row) {
    return study_.has(Role::block) ? study_.block.of_row[row] : 0;
  };
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> known;
  std::vector<std::size_t> first_rows;
  std::vector<int> groups_met(subjects.names.size());
  for (std::size_t row = 0; row < study_.rows(); ++row) {
    const auto [unit, fresh] =
        known.try_emplace({subjects.of_row[row], study_.group.of_row[row]}, known.size());
    unit_of_row_.push_back(unit->second);
    if (!fresh) continue;
    first_rows.push_back(row);
    if (++groups_met[subjects.of_row[row]] > 1 && !crossing_) crossing_ = subjects.of_row[row];
  }

  boost::disjoint_sets_with_storage<> linked(blocks);
  for (std::size_t row = 0; row < study_.rows(); ++row) {
    const std::uint32_t subject = subjects.of_row[row];
    const bool is_block = groups_met[subject] > 1;
    stratum_of_row_.push_back(is_block ? blocks + subject : block_of(row));
    if (!is_block) linked.union_set(block_of(row), block_of(first_rows[unit_of_row_[row]]));
  }

  units_.group.names = study_.group.names;
  std::map<std::size_t, std::uint32_t> places;
  for (const std::size_t row : first_rows) {
    units_.group.of_row.push_back(study_.group.of_row[row]);
    if (!crossing_ && !study_.has(Role::block)) continue;
    const std::size_t stratum = stratum_of_row_[row];
    const auto [place, fresh] =
        places.try_emplace(stratum < blocks ? linked.find_set(stratum) : stratum, places.size());
    units_.block.of_row.push_back(place->second);
    if (fresh)
      units_.block.names.push_back(stratum >= blocks         ? subjects.names[stratum - blocks]
                                   : study_.has(Role::block) ? study_.block.names[stratum]
                                                             : "subjects in one group");
  }
}

Study Subjects::units(std::vector<double> outcome) const {
  Study units = units_;
  units.outcome = std::move(outcome);
  return units;
}

Statistic Subjects::fitting(Statistic statistic) const {
  using enum Statistic;
  const StatisticInfo info = describe(statistic);
  if (!crossing_ || info.takes(Role::block)) return statistic;
  if (statistic == mann_whitney || statistic == kruskal_wallis) return van_elteren;
  throw InvalidInput(engine::text(
      "the subject '", study_.cluster.names[*crossing_],
      "' lies in several groups, so it is a block, and ", info.name,
      " takes none; use a test for blocks, or if each group only reuses the labels, give every "
      "subject its own"));
}

}  // namespace exactrank::analysis
