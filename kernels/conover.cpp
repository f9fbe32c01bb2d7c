// The largest |t| over all pairs, with the ranks' pooled variance within the groups.
#include <cstdint>
#include <string_view>

#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {
namespace {

std::int64_t within_df(const CheckedDesign& design) {
  return design.layout.observations() - design.groups();
}

}  // namespace

Definition conover() {
  return {
      .info = {.name = "conover",
               .alias = "conover-iman",
               .title = "Conover-Iman",
               .symbol = "t",
               .purpose = "Which pairs differ, by t on their joint ranks?",
               .pairs = Pairs::all,
               .definition = "t is the pooled t statistic of two groups, computed on the ranks of "
                             "all the groups."},
      .hypotheses = steel_dwass().hypotheses,
      .most_groups = most_compared_groups,
      .confirmed_by = Statistic::dunn,
      .needs = [](const CheckedDesign& design) -> std::string_view {
        return within_df(design) > 0
                   ? ""
                   : "a group of at least two observations, to estimate the variance";
      },
      .kernel =
          [](const CheckedDesign& design) { return studentized_kernel(design, within_df(design)); },
      .law =
          [](const CheckedDesign& design) {
            return laws::studentized_law(laws::all_pairs_law(design.sizes()),
                                         static_cast<double>(within_df(design)));
          },
      .pair_law =
          [](const CheckedDesign& design) {
            return laws::student_law(static_cast<double>(within_df(design)), true);
          },
      .stand_in = dunn().stand_in,
  };
}

}  // namespace exactrank::kernels
