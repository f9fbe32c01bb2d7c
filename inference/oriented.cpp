#include "inference/oriented.hpp"

#include <algorithm>
#include <string_view>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::inference {

void check_alternative(const StatisticInfo& info, Alternative alternative) {
  if (std::ranges::count(info.alternatives, alternative) > 0) return;
  std::vector<std::string_view> names(info.alternatives.size());
  std::ranges::transform(info.alternatives, names.begin(),
                         [](Alternative own) { return name_of(own); });
  throw InvalidInput(engine::text(info.name, " does not take the alternative ",
                                  name_of(alternative), ", only ", engine::joined(names, " or ")));
}

Oriented::Oriented(const kernels::Definition& definition, Design design,
                   std::optional<Alternative> alternative, const Options& options) {
  const bool both = alternative == Alternative::two_sided;
  if (both && design.one_sided)
    throw InvalidInput("a one-sided design cannot have a two-sided test");
  if (alternative && !both && design.two_sided)
    throw InvalidInput("a two-sided design cannot have a one-sided test");
  if (alternative) design.take_sides(definition.info, *alternative);
  query.design = check_to_count(definition, design, options);
  if (!alternative) return;

  std::optional<Rational> own_centre;
  if (definition.kernel != nullptr) own_centre = definition.kernel(query.design)->centre();
  if (!own_centre) check_alternative(definition.info, *alternative);
  lower = alternative == (definition.info.falls ? Alternative::greater : Alternative::less);
  if (lower) query.design = check_design(definition, design, true);
  if (lower || both) centre = own_centre;
  query.design.folded = both && centre;
}

}  // namespace exactrank::inference
