// J = Σ_{u<v} U(u,v): an umbrella whose peak is the last group.
#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {
namespace {

Rational jonckheere_mean(const CheckedDesign& design) {
  BigInt pairs = design.observations() * design.observations();
  for (const BigInt n : design.sizes()) pairs -= n * n;
  return {pairs, 4};
}

}  // namespace

Definition jonckheere() {
  using enum Alternative;
  return {
      .info = {.name = "jonckheere",
               .alias = "jonckheere-terpstra",
               .title = "Jonckheere-Terpstra",
               .symbol = "J",
               .purpose = "Is there a trend across ordered groups?",
               .alternatives = {greater, less, two_sided},
               .definition = "J counts the pairs of values from two groups in which the later "
                             "group's is the larger."},
      .hypotheses = {.two_sided =
                         "values tend to rise, or to fall, from the first group to the last",
                     .greater = "values tend to rise from the first group to the last",
                     .less = "values tend to fall from the first group to the last"},
      .effect_name = "somers_d",
      .kernel =
          [](const CheckedDesign& design) {
            const int last = design.groups() - 1;
            return linear_kernel(design, umbrella_form(design.groups(), last),
                                 jonckheere_mean(design), umbrella_factors(design.sizes(), last));
          },
      .law =
          [](const CheckedDesign& design) {
            return linear_law(design, jonckheere_mean(design), concordance_variance(design) / 4);
          },
  };
}

}  // namespace exactrank::kernels
