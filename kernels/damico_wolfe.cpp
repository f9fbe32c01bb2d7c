// The largest L·(R_u/n_u − R_1/n_1) over u ≥ 2, or the largest size of that, where L = lcm(n_1 …
// n_k).
#include <algorithm>
#include <cmath>

#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {
namespace {

/// L·√(N(N+1)/12)
double scaled_rank_deviation(const CheckedDesign& design) {
  const auto all = static_cast<double>(design.observations());
  return static_cast<double>(lcm_of(design.sizes())) * std::sqrt(all * (all + 1) / 12);
}

}  // namespace

Definition damico_wolfe() {
  using enum Alternative;
  return {
      .info = {.name = "damico-wolfe",
               .alias = "nemenyi-damico-wolfe",
               .title = "Nemenyi-Damico-Wolfe",
               .symbol = "Y",
               .purpose = "Which treatments exceed a control?",
               .pairs = Pairs::against_control,
               .alternatives = {greater, less, two_sided},
               .has_control = true,
               .definition = "Y is a treatment's mean rank less the control's, times the least "
                             "common multiple of the sizes."},
      .hypotheses =
          {.two_sided =
               "for each treatment, it tends to give larger or smaller values than the control",
           .greater = "for each treatment, it tends to give larger values than the control",
           .less = "for each treatment, it tends to give smaller values than the control"},
      .size_order = SizeOrder::control_first,
      .most_groups = most_compared_groups,
      .kernel =
          [](const CheckedDesign& design) {
            return largest_difference_kernel(design, Pairs::against_control,
                                             Rational(lcm_of(design.sizes()), 2));
          },
      .law =
          [](const CheckedDesign& design) {
            return laws::control_law(design.sizes(), scaled_rank_deviation(design),
                                     design.two_sided);
          },
      .bonferroni_p =
          [](const CheckedDesign& design, std::size_t b, double value) {
            const double z = value / scaled_rank_deviation(design) /
                             std::sqrt(1.0 / design.sizes()[0] + 1.0 / design.sizes()[b]);
            return std::min(
                1.0, (design.groups() - 1) * laws::normal_law(0, 1, design.two_sided)->tail(z));
          },
  };
}

}  // namespace exactrank::kernels
