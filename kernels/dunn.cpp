// The largest |z| over all pairs, from the joint ranks (Dunn, 1964).
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {

Definition dunn() {
  return {
      .info = {.name = "dunn",
               .title = "Dunn",
               .symbol = "z",
               .purpose = "Which pairs differ, by their joint ranks?",
               .pairs = Pairs::all,
               .definition =
                   "z is the difference between two groups' mean ranks, over its standard error."},
      .hypotheses = steel_dwass().hypotheses,
      .most_groups = most_compared_groups,
      .kernel = [](const CheckedDesign& design) { return standardised_kernel(design, Pairs::all); },
      .law = [](const CheckedDesign& design) { return laws::all_pairs_law(design.sizes()); },
      .pair_law =
          [](const CheckedDesign& design) { return laws::normal_law(0, 1, !design.one_sided); },
      .stand_in =
          [](const CheckedDesign& design) { return laws::stand_in_note(design.sizes(), true); },
  };
}

}  // namespace exactrank::kernels
