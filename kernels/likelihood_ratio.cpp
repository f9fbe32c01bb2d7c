// G² = 2·Σ n·ln(n/e) = 2·(Σ n·ln n − Σ r·ln r − Σ c·ln c + N·ln N) (Wilks, 1935).
#include <cmath>
#include <utility>

#include "kernels/formulas/path_statistics.hpp"

namespace exactrank::kernels {
namespace {

KernelPointer likelihood_ratio_kernel(const CheckedDesign& design) {
  if (design.one_sided) return first_cell_kernel(design);
  const engine::Block& block = design.layout.blocks.front();
  Path path = Path::of_logarithms(block, false);
  path.transform(2, -2 * path.value_of(path.sum_of_logarithms(path.sizes()) +
                                       path.sum_of_logarithms(path.lengths()) -
                                       path.sum_of_logarithms({block.size()})));
  return path_kernel(design, std::move(path), 0, 2 * block.size() * std::log(design.groups()));
}

}  // namespace

Definition likelihood_ratio() {
  return table_test({.name = "likelihood-ratio",
                     .alias = "g-test",
                     .title = "Likelihood-ratio",
                     .symbol = "G2",
                     .purpose = "Does a table fit independence, by the ratio of likelihoods?",
                     .definition = "G2 is twice the sum of each count times the logarithm of its "
                                   "ratio to its expected count."},
                    likelihood_ratio_kernel);
}

}  // namespace exactrank::kernels
