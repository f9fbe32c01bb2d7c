// A² = (N − 1)/N² · Σ_runs Σ_j t·(N·M_j − n_j·B)²/(n_j·(B(N − B) − Nt/4)), for a run of t values. B
// counts the values below it and half of those in it, and M_j does so for group j (Scholz and
// Stephens, 1987, equation 7).
#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "kernels/formulas/path_statistics.hpp"

namespace exactrank::kernels {

Definition anderson_darling() {
  return {
      .info = {.name = "anderson-darling",
               .alias = "ad",
               .title = "Anderson-Darling",
               .symbol = "A2",
               .purpose = "Do groups' distributions differ in any way, their tails included?",
               .family = Family::distributions,
               .definition = "A2 sums the squared distances of the groups' distribution functions "
                             "from the pooled one, with most weight in its tails."},
      .hypotheses = {.two_sided = "the groups' distributions differ"},
      .most_groups = most_compared_groups,
      .kernel =
          [](const CheckedDesign& design) {
            const engine::Block& block = design.layout.blocks.front();
            const std::int64_t all = block.size();
            std::vector<Path::Fraction> weights;
            for (std::int64_t below = 0; const int length : block.run_lengths()) {
              const std::int64_t doubled = 2 * std::exchange(below, below + length) + length;
              weights.push_back({length, std::max<std::int64_t>(
                                             1, doubled * (2 * all - doubled) - all * length)});
            }
            const auto highest = static_cast<double>(all);
            Path path = Path::of_squares(block, {1, 2}, weights, highest * highest);
            path.transform(Rational(all - 1, BigInt(all) * all));
            return path_kernel(design, std::move(path), 0, highest);
          },
      .law =
          [](const CheckedDesign& design) {
            return laws::anderson_darling_law(design.groups() - 1);
          },
  };
}

}  // namespace exactrank::kernels
