// B counts the pairs with d > 0, and is binomial given the number with d ≠ 0.
#include <vector>

#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {

Definition sign() {
  const Definition ranked = signed_rank();
  return {
      .info = {.name = "sign",
               .title = "Sign",
               .symbol = "B",
               .purpose = "Is one of a pair more often the larger?",
               .family = Family::pairs,
               .shape = Shape::paired,
               .alternatives = ranked.info.alternatives,
               .definition = "B counts the pairs whose difference is positive."},
      .hypotheses = ranked.hypotheses,
      .remark =
          "The sign test is a special case of friedman: on two treatments, that gives its "
          "two-sided p.",
      .kernel =
          [](const CheckedDesign& design) {
            return paired_kernel(design, {pair_weights(design), 2}, {1, 2});
          },
      .law =
          [](const CheckedDesign& design) {
            return linear_law(design, {pair_weights(design), 2}, {pair_weights(design), 4});
          },
      .measures = [](const CheckedDesign& design, double b) -> std::vector<Measure> {
        const auto pairs = static_cast<double>(pair_weights(design));
        return {{"dominance", pairs == 0 ? 0 : 2 * b / pairs - 1}};
      },
  };
}

}  // namespace exactrank::kernels
