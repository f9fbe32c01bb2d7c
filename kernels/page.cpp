// L = Σ j·S_j. Its variance, given the ties, is that of any linear permutation statistic:
// Σ(j − mean j)² · Σ(rank − mean rank)² / (k − 1), summed over the blocks.
#include <numeric>

#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {
namespace {

Rational page_mean(const CheckedDesign& design) {
  return {design.observations() * (design.groups() + 1) * (design.groups() + 1), 4};
}

}  // namespace

Definition page() {
  using enum Alternative;
  return {
      .info = {.name = "page",
               .title = "Page",
               .symbol = "L",
               .purpose = "Is there a trend across treatments within blocks?",
               .shape = Shape::blocks,
               .alternatives = {greater, less},
               .definition =
                   "L = Σ jR, where R is the j-th treatment's sum of ranks within blocks."},
      .hypotheses = {.greater =
                         "within blocks, values tend to rise from the first treatment to the last",
                     .less =
                         "within blocks, values tend to fall from the first treatment to the last"},
      .kernel =
          [](const CheckedDesign& design) {
            Counts places(design.groups());
            std::iota(places.begin(), places.end(), 1);
            return linear_kernel(design, Form::of_rank_sums(places), page_mean(design));
          },
      .law =
          [](const CheckedDesign& design) {
            return linear_law(
                design, page_mean(design),
                Rational(design.squared_scores() * design.groups() * (design.groups() + 1), 48));
          },
  };
}

}  // namespace exactrank::kernels
