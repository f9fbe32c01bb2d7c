// The largest |W*(u,v)| over all pairs; in large samples, the range of k standard normals.
#include "kernels/formulas/pair_maximum.hpp"

namespace exactrank::kernels {

Definition steel_dwass() {
  return {
      .info = {.name = "steel-dwass",
               .alias = "steel-dwass-critchlow-fligner",
               .title = "Steel-Dwass-Critchlow-Fligner",
               .symbol = "W*",
               .purpose = "Which pairs of independent groups differ?",
               .pairs = Pairs::all,
               .definition = "W* is √2 times a pair's Mann-Whitney count in standard units, with "
                             "each pair ranked by itself."},
      .hypotheses = {.two_sided =
                         "for each pair, one group tends to have larger values than the other"},
      .most_groups = most_compared_groups,
      .kernel =
          [](const CheckedDesign& design) { return pair_maximum_kernel(design, Pairs::all, true); },
      .law = [](const CheckedDesign& design) { return laws::range_law(design.groups(), 1); },
  };
}

}  // namespace exactrank::kernels
