// X² = Σ (n − e)²/e, where a cell expects e = rc/N (Pearson, 1900).
#include <algorithm>
#include <utility>
#include <vector>

#include "kernels/formulas/path_statistics.hpp"

namespace exactrank::kernels {
namespace {

KernelPointer pearson_kernel(const CheckedDesign& design) {
  if (design.one_sided) return first_cell_kernel(design);
  const engine::Block& block = design.layout.blocks.front();
  std::vector<Path::Fraction> weights;
  for (const int total : block.run_lengths()) weights.push_back({1, total});
  const double highest =
      block.size() * static_cast<double>(std::min(weights.size(), block.sizes.size()) - 1);
  Path path = Path::of_squares(block, {1, 0}, weights, highest * block.size());
  path.transform(Rational(1, block.size()));
  return path_kernel(design, std::move(path), 0, highest);
}

}  // namespace

Definition chi_square() {
  return table_test({.name = "chi-square",
                     .alias = "chi-squared",
                     .title = "Pearson's chi-square",
                     .symbol = "X2",
                     .purpose = "Are a table's counts far from those that its margins expect?",
                     .definition = "X2 sums each count's squared distance from its expected count, "
                                   "over that count."},
                    pearson_kernel);
}

}  // namespace exactrank::kernels
