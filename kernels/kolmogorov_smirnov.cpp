// D is the largest gap between the two groups' distribution functions (Smirnov, 1939). On one side,
// it is the most by which the second's lies above the first's.
#include <utility>

#include "kernels/formulas/path_statistics.hpp"

namespace exactrank::kernels {

Definition kolmogorov_smirnov() {
  using enum Alternative;
  return {
      .info = {.name = "kolmogorov-smirnov",
               .alias = "ks",
               .title = "Kolmogorov-Smirnov",
               .symbol = "D",
               .purpose = "Do two groups' distributions differ in any way?",
               .family = Family::distributions,
               .shape = Shape::two_groups,
               .alternatives = {two_sided, greater, less},
               .definition =
                   "D is the largest distance between the groups' distribution functions.",
               .has_one_sided_form = true},
      .hypotheses = {.two_sided = "the groups' distributions differ",
                     .greater =
                         "some level is exceeded more often in the first group than in the second",
                     .less =
                         "some level is exceeded less often in the first group than in the second"},
      .kernel =
          [](const CheckedDesign& design) {
            Path path = Path::of_largest(design.layout.blocks.front(), design.one_sided ? 1 : 0);
            path.transform(Rational(1, BigInt(design.sizes()[0]) * design.sizes()[1]));
            return path_kernel(design, std::move(path), 0, 1, !design.one_sided);
          },
      .law =
          [](const CheckedDesign& design) {
            return laws::kolmogorov_law(1.0 / design.sizes()[0] + 1.0 / design.sizes()[1],
                                        !design.one_sided);
          },
  };
}

}  // namespace exactrank::kernels
