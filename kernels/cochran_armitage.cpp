// A trend in the share of one of two categories is a difference between the categories in their
// mean dose. So the design is turned: its two groups are the categories, and its values are the
// doses (Cochran, 1954; Armitage, 1955).
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {

Definition cochran_armitage() {
  Definition definition = fisher_pitman();
  definition.info = {.name = "cochran-armitage",
                     .title = "Cochran-Armitage",
                     .symbol = "Q",
                     .purpose = "Does the share of a yes-or-no outcome rise or fall with the dose?",
                     .family = Family::categories,
                     .alternatives = definition.info.alternatives,
                     .needs_values = true,
                     .falls = true,
                     .definition =
                         "Q is the squared sum of the doses in one category, less its mean "
                         "and over its variance.",
                     .has_one_sided_form = true,
                     .scores_groups = true};
  definition.hypotheses = {.two_sided = "the second category's share has a trend across the groups",
                           .greater = "the second category's share rises across the groups",
                           .less = "the second category's share falls across the groups"};
  definition.binary = true;
  definition.binary_advice = "use jonckheere or fisher";
  return definition;
}

}  // namespace exactrank::kernels
