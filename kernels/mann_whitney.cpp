// U = U(2,1): the pairs in which the first group's value is the larger. R calls it W.
#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {
namespace {

Rational half_the_pairs(const CheckedDesign& design) {
  return {BigInt(design.sizes()[0]) * design.sizes()[1], 2};
}

}  // namespace

Definition mann_whitney() {
  using enum Alternative;
  return {
      .info = {.name = "mann-whitney",
               .alias = "wilcoxon-rank-sum",
               .title = "Mann-Whitney",
               .symbol = "U",
               .purpose = "Do two independent groups differ?",
               .shape = Shape::two_groups,
               .alternatives = {two_sided, greater, less},
               .definition =
                   "U counts the pairs of values in which the first group's is the larger."},
      .hypotheses = {.two_sided = "one group tends to have larger values than the other",
                     .greater = "values tend to be higher for the first group than for the second",
                     .less = "values tend to be lower for the first group than for the second"},
      .estimates_shift = true,
      .kernel =
          [](const CheckedDesign& design) {
            return linear_kernel(design, Form::of_rank_sums({1, 0}), half_the_pairs(design),
                                 {{design.sizes()[0], design.sizes()[1]}});
          },
      .law =
          [](const CheckedDesign& design) {
            return linear_law(design, half_the_pairs(design),
                              rank_sum_variance(design, design.sizes()[0]));
          },
  };
}

}  // namespace exactrank::kernels
