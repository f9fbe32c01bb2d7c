// Q = AᵀC⁻A, where a stratum of m values adds its centred rank sums, over m + 1, to A (van Elteren,
// 1960).
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition van_elteren() {
  using enum Alternative;
  return {
      .info = {.name = "van-elteren",
               .alias = "stratified-wilcoxon",
               .title = "van Elteren",
               .symbol = "Q",
               .purpose = "Do groups differ within strata of any sizes?",
               .shape = Shape::strata,
               .alternatives = {two_sided, greater, less},
               .definition = "Q is the squared length of the groups' rank sums, with the weight "
                             "1/(m+1) for a stratum of m, measured by their covariance.",
               .has_one_sided_form = true},
      .hypotheses =
          {.two_sided = "within strata, some group tends to have larger values than another",
           .greater =
               "within strata, values tend to be higher for the first group than for the second",
           .less =
               "within strata, values tend to be lower for the first group than for the second"},
      .most_groups = most_stratified_groups,
      .estimates_shift = true,
      .needs = score_sums_need,
      .kernel =
          [](const CheckedDesign& design) {
            Layout scored = design.layout;
            for (engine::Block& block : scored.blocks) block.divisor = block.size() + 1;
            return score_sums_kernel(design, scored, true);
          },
      .law = score_sums_law,
  };
}

}  // namespace exactrank::kernels
