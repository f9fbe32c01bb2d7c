// The largest W*(u,v) over the pairs u < v.
#include "kernels/formulas/pair_maximum.hpp"

namespace exactrank::kernels {

Definition hayter_stone() {
  using enum Alternative;
  return {
      .info = {.name = "hayter-stone",
               .title = "Hayter-Stone",
               .symbol = "W*",
               .purpose = "Which later groups exceed which earlier ones?",
               .pairs = Pairs::all,
               .alternatives = {greater, less},
               .definition = "W* is √2 times the later group's Mann-Whitney count over the "
                             "earlier, in standard units."},
      .hypotheses = {.greater = "for each pair, the later group tends to have larger values",
                     .less = "for each pair, the later group tends to have smaller values"},
      .size_order = SizeOrder::reversible,
      .most_groups = most_compared_groups,
      .kernel =
          [](const CheckedDesign& design) {
            return pair_maximum_kernel(design, Pairs::all, false);
          },
      .law = [](const CheckedDesign& design) { return laws::hayter_law(design.sizes()); },
      .stand_in =
          [](const CheckedDesign& design) { return laws::stand_in_note(design.sizes(), false); },
  };
}

}  // namespace exactrank::kernels
