// The roles that each family gives to a study's columns.
#include <array>
#include <cstddef>

#include "exactrank/statistic.hpp"

namespace exactrank {
namespace {

enum class Need { never, maybe, always, by_shape };

Need need_of(const StatisticInfo& info, Role role) {
  using enum Need;
  // clang-format off
  constexpr auto needs = std::to_array<std::array<Need, 6>>({
      // group  block     covariate count  event  cluster
      {always,  by_shape, never,    maybe, never, by_shape},  // groups
      {always,  always,   never,    never, never, never},     // pairs
      {always,  by_shape, never,    maybe, maybe, by_shape},  // times
      {never,   never,    always,   never, never, never},     // correlation
      {always,  by_shape, never,    by_shape, never, never},  // categories
      {always,  never,    never,    maybe, never, by_shape},  // distributions
  });
  // clang-format on
  const Need need = needs.at(static_cast<std::size_t>(info.family))[static_cast<std::size_t>(role)];
  if (need != by_shape) return need;
  const bool independent = describe(info.shape).unit.empty();
  if (role == Role::count) return independent ? maybe : never;
  if (role == Role::cluster) return independent || info.shape == Shape::strata ? maybe : never;
  return !independent ? always : info.takes_blocks ? maybe : never;
}

}  // namespace

bool StatisticInfo::needs(Role role) const { return need_of(*this, role) == Need::always; }
bool StatisticInfo::takes(Role role) const { return need_of(*this, role) != Need::never; }

}  // namespace exactrank
