// What every kind of design can be asked.
#include "exactrank/design.hpp"

#include <algorithm>
#include <variant>
#include <vector>

namespace exactrank {
namespace {

bool has_ties(const Design::Runs& runs) { return !runs.empty(); }

template <class Lists>
bool has_ties(const Lists& lists) {
  return !std::ranges::all_of(lists, &Design::Runs::empty);
}

}  // namespace

std::vector<int> Design::sizes(std::size_t block) const {
  if (const auto* own = as<OneWay>()) return own->sizes;
  if (const auto* own = as<Complete>())
    return std::vector(own->treatments, own->replicates);  // NOLINT(*-braced-init-list)
  if (const auto* own = as<Incomplete>()) return own->observed.at(block);
  if (const auto* own = as<Strata>()) return own->sizes.at(block);
  return {1, 1};
}

void Design::take_sides(const StatisticInfo& info, Alternative alternative) {
  const bool both = alternative == Alternative::two_sided;
  one_sided |= !both && info.has_one_sided_form;
  two_sided |= both && info.has_two_sided_form();
}

bool Design::tied() const {
  return std::visit([](const auto& own) { return has_ties(own.ties); }, kind) ||
         (as<Complete>() != nullptr && has_ties(as<Complete>()->range_ties));
}

Design design_for(Statistic statistic, Design design) {
  const auto* complete = design.as<Design::Complete>();
  if (complete == nullptr || *complete != Design::Complete{2}) return design;
  const Shape shape = describe(statistic).shape;
  if (shape == Shape::paired) design.kind = Design::Paired();
  if (shape == Shape::correlation) design.kind = Design::Variables();
  return design;
}

}  // namespace exactrank
