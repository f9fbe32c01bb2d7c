// S = 12/(nk(k+1)) Σ(S_j − n(k+1)/2)² / [1 − Σ(t³−t)/(n(k³−k))] = (k−1) Σd_j² / Σscore².
#include <vector>

#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {
namespace {

std::vector<Measure> friedman_measures(const CheckedDesign& design, double value) {
  const double df = design.groups() - 1;
  const auto blocks = static_cast<double>(design.blocks());
  std::vector<Measure> measures{{"kendall_w", value / (blocks * df)}};
  if (blocks > 1) {
    const double f = (blocks - 1) * value / (blocks * df - value);  // infinite if all blocks agree
    measures.push_back({"iman_davenport_f", f});
    measures.push_back({"iman_davenport_p", laws::f_law(df, df * (blocks - 1))->tail(f)});
  }
  return measures;
}

}  // namespace

Definition friedman() {
  return {
      .info = {.name = "friedman",
               .title = "Friedman",
               .symbol = "S",
               .purpose = "Do treatments differ within blocks?",
               .shape = Shape::blocks,
               .definition = "S = 12/(nk(k+1)) Σ R² − 3n(k+1), where R is a treatment's sum of "
                             "ranks within n blocks of k."},
      .hypotheses = {.two_sided =
                         "within blocks, some treatment tends to give larger values than another"},
      .kernel =
          [](const CheckedDesign& design) {
            return chi_square_kernel(design, design.groups() - 1);
          },
      .law = between_groups_law,
      .measures = friedman_measures,
  };
}

}  // namespace exactrank::kernels
