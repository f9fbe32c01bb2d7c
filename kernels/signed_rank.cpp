// V sums the midranks of |d| over the pairs with d > 0. A pair is a block whose weight w is twice
// that midrank, and whose scores are ±w; so V = (Σw + the first treatment's scores)/4.
#include <vector>

#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {
namespace {

Rational signed_rank_mean(const CheckedDesign& design) { return {pair_weights(design), 4}; }

}  // namespace

Definition signed_rank() {
  using enum Alternative;
  return {
      .info = {.name = "signed-rank",
               .alias = "wilcoxon-signed-rank",
               .title = "Wilcoxon signed-rank",
               .symbol = "V",
               .purpose = "Do paired observations differ?",
               .family = Family::pairs,
               .shape = Shape::paired,
               .alternatives = {two_sided, greater, less},
               .needs_values = true,
               .definition = "V sums the ranks of the absolute differences over the pairs whose "
                             "difference is positive."},
      .hypotheses = {.two_sided = "the differences, first minus second, tend to one side of 0",
                     .greater = "the differences, first minus second, tend to be positive",
                     .less = "the differences, first minus second, tend to be negative"},
      .ranks_ranges = true,
      .estimates_shift = true,
      .kernel =
          [](const CheckedDesign& design) {
            return paired_kernel(design, signed_rank_mean(design), {1, 4});
          },
      .law =
          [](const CheckedDesign& design) {
            return linear_law(design, signed_rank_mean(design), {design.squared_scores(), 32});
          },
      .measures = [](const CheckedDesign& design, double v) -> std::vector<Measure> {
        const double mean = to_double(signed_rank_mean(design));
        return {{"rank_biserial", mean == 0 ? 0 : v / mean - 1}};
      },
  };
}

}  // namespace exactrank::kernels
