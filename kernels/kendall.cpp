// τ_b is the concordant pairs less the discordant, over the geometric mean of the numbers of pairs
// that each variable tells apart (Kendall, 1945). With the runs of one variable as the groups, its
// numerator is Jonckheere's.
#include <cmath>

#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {
namespace {

/// Returns the square of τ's denominator.
Rational untied_pairs_product(const CheckedDesign& design) {
  const auto pairs = [](const BigInt& count) { return count * (count - 1) / 2; };
  const BigInt all = pairs(design.observations());
  return (all - sum_over_ties(design.sizes(), pairs)) *
         (all - sum_over_ties(design.layout.blocks.front().ties(), pairs));
}

}  // namespace

Definition kendall() {
  using enum Alternative;
  return {
      .info = {.name = "kendall",
               .alias = "kendall-tau",
               .title = "Kendall",
               .symbol = "tau",
               .purpose = "Do pairs of units tend to have the same order in two variables?",
               .family = Family::correlation,
               .shape = Shape::correlation,
               .alternatives = {two_sided, greater, less},
               .definition = "tau is tau-b: the concordant pairs of units less the discordant, as "
                             "a share of the untied pairs."},
      .hypotheses = of_correlation,
      .kernel =
          [](const CheckedDesign& design) {
            return correlation_kernel(design, Form::of_order(design.groups()),
                                      untied_pairs_product(design),
                                      umbrella_factors(design.sizes(), design.groups() - 1));
          },
      .law =
          [](const CheckedDesign& design) {
            const Rational square = untied_pairs_product(design);
            return linear_law(design, 0, square == 0 ? 0 : concordance_variance(design) / square);
          },
      // Source: Fieller, Hartley and Pearson (1957).
      .z_error = [](double /*tau*/, double units) { return std::sqrt(0.437 / (units - 4)); },
  };
}

}  // namespace exactrank::kernels
