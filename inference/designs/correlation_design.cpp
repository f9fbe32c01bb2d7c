// Checking the design of a correlation. Permuting one variable against the other is a one-way
// design, whose groups are the runs of either.
#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::inference {

CheckedDesign DesignCheck::operator()(const Design::Variables& kind) {
  using engine::text;
  constexpr int most_units = 2'000'000;  // A word must hold N³.
  const std::string_view name = definition.info.name;
  const int units = design.blocks;
  require_kind(definition.info.needs(Role::covariate));
  if (units < 2) throw InvalidInput(text(name, " needs at least two units, but got ", units));
  if (units > most_units)
    throw LimitExceeded(text(name, " takes at most ", most_units, " units, but got ", units));
  std::array<engine::Counts, 2> runs = kind.ties;
  for (std::size_t i = 0; i < 2; ++i) {
    check_ties(runs[i], units, text(" of variable ", i + 1), "units");
    if (runs[i].empty()) runs[i].assign(units, 1);
  }
  // Fewer groups are quicker to count, but there must be two.
  CheckedDesign checked{.layout = {}, .units_distinct = true};
  checked.grouped_by_second =
      runs[0].size() == 1 || (runs[1].size() > 1 && runs[1].size() < runs[0].size());
  if (checked.grouped_by_second) std::swap(runs[0], runs[1]);
  if (runs[0].size() == 1) runs[0] = {1, units - 1};
  if (negated) std::ranges::reverse(runs[1]);
  checked.layout = {{kernels::ranked_block(std::move(runs[0]), runs[1])}};
  return checked;
}

}  // namespace exactrank::inference
