// H = [12/(N(N+1)) Σ R_j²/n_j − 3(N+1)] / [1 − Σ(t³−t)/(N³−N)] = (N−1) Σ(d_j²/n_j) / Σscore².
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {

Definition kruskal_wallis() {
  return {
      .info = {.name = "kruskal-wallis",
               .title = "Kruskal-Wallis",
               .symbol = "H",
               .purpose = "Do independent groups differ?",
               .definition = "H = 12/(N(N+1)) Σ R²/n − 3(N+1), where R is a group's sum of ranks, "
                             "n its size and N the total size."},
      .hypotheses = {.two_sided = "at least one group tends to have larger values than another"},
      .kernel =
          [](const CheckedDesign& design) {
            return chi_square_kernel(design, design.observations() - 1);
          },
      .law = between_groups_law,
  };
}

}  // namespace exactrank::kernels
