// On values of two kinds, Friedman's statistic with its correction for ties is Cochran's Q.
#include <algorithm>
#include <string_view>
#include <vector>

#include "kernels/definition.hpp"

namespace exactrank::kernels {

Definition cochran_q() {
  Definition definition = friedman();
  definition.info = {.name = "cochran-q",
                     .title = "Cochran's Q",
                     .symbol = "Q",
                     .purpose = "Do treatments differ in a yes-or-no outcome?",
                     .shape = Shape::blocks};
  definition.binary = true;
  definition.remark = "Cochran's Q is a special case of friedman, on values of two kinds.";
  definition.needs = [](const CheckedDesign& design) -> std::string_view {
    const bool binary =
        std::ranges::max(design.layout.blocks, {}, &engine::Block::run_count).run_count() <= 2;
    return binary ? "" : "each block's ties, in at most two runs; for more use friedman";
  };
  definition.measures = [](const CheckedDesign& design, double q) {
    return std::vector{friedman().measures(design, q).front()};
  };
  return definition;
}

}  // namespace exactrank::kernels
