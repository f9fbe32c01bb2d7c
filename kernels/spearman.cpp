// ρ is Pearson's correlation of the midranks (Spearman, 1904). The runs of one variable are the
// groups, so its numerator weighs each group's rank sum by that group's own midrank.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "kernels/formulas/linear.hpp"

namespace exactrank::kernels {

Definition spearman() {
  using enum Alternative;
  return {
      .info = {.name = "spearman",
               .alias = "spearman-rho",
               .title = "Spearman",
               .symbol = "rho",
               .purpose = "Do two variables rise or fall together?",
               .family = Family::correlation,
               .shape = Shape::correlation,
               .alternatives = {two_sided, greater, less},
               .definition = "rho is Pearson's correlation of the two variables' midranks."},
      .hypotheses = of_correlation,
      .kernel =
          [](const CheckedDesign& design) {
            const engine::Block groups{{}, midranks(design.sizes())};
            const std::int64_t spacing = std::max<std::int64_t>(1, engine::score_spacing(groups));
            Counts levels;
            for (const engine::ScoreRun& run : groups.listed)
              levels.push_back(static_cast<int>((run.score - groups.listed[0].score) / spacing));
            return correlation_kernel(
                design, Form::of_levels(std::move(levels)),
                {groups.squared_scores() * design.squared_scores(), spacing * spacing});
          },
      .law =
          [](const CheckedDesign& design) {
            return linear_law(design, 0, {1, design.observations() - 1});
          },
      // Source: Bonett and Wright (2000).
      .z_error = [](double rho,
                    double units) { return std::sqrt((1 + rho * rho / 2) / (units - 3)); },
  };
}

}  // namespace exactrank::kernels
