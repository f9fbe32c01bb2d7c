// Tukey-Kramer: q = √2·t for each pair, against the studentized range.
#include <cmath>

#include "analysis/normal_theory/pooled.hpp"

namespace exactrank::kernels {

Definition tukey() {
  return {
      .info = {.name = "tukey",
               .title = "Tukey-Kramer",
               .symbol = "q",
               .purpose = "Normal theory: which means differ, by the studentized range?",
               .pairs = Pairs::all,
               .needs_values = true,
               .takes_blocks = true},
      .hypotheses = {.two_sided = "for each pair, the two means differ"},
      .procedure = Procedure::pooled_comparisons,
      .most_groups = most_compared_groups,
      .law =
          [](const CheckedDesign& design) {
            return laws::studentized_law(laws::range_law(design.groups(), 1), pooled_df(design));
          },
      .per_standard_error = std::sqrt(2.0),
  };
}

}  // namespace exactrank::kernels
