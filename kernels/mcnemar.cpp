// On pairs of two categories, the sign test is McNemar's (1947) in its exact form.
#include "kernels/definition.hpp"

namespace exactrank::kernels {

Definition mcnemar() {
  Definition definition = sign();
  definition.info = {.name = "mcnemar",
                     .title = "McNemar",
                     .symbol = "B",
                     .purpose = "Does the share of a yes-or-no outcome change within pairs?",
                     .family = Family::categories,
                     .shape = Shape::paired,
                     .alternatives = definition.info.alternatives,
                     .definition =
                         "B counts the pairs that have the second category only under the "
                         "first treatment."};
  definition.hypotheses = {
      .two_sided = "the categories' shares differ between the treatments",
      .greater = "the second category has a larger share under the first treatment than the second",
      .less = "the second category has a smaller share under the first treatment than the second"};
  definition.binary = true;
  definition.binary_advice = "use sign, if they have an order";
  definition.remark = {};
  return definition;
}

}  // namespace exactrank::kernels
