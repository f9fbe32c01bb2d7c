// A table's chance is P = Πr!·Πc!/(N!·Πn!), so the tables that are no more likely than this one are
// those whose Σ ln n! is no smaller. F = −2·ln(γP) puts that on the scale of a chi-square, where γ
// is the reciprocal of the normal approximation's peak (Freeman and Halton, 1951).
#include <cmath>
#include <numbers>
#include <utility>

#include "kernels/formulas/path_statistics.hpp"

namespace exactrank::kernels {
namespace {

KernelPointer fisher_kernel(const CheckedDesign& design) {
  if (design.one_sided) return first_cell_kernel(design);
  Path path = Path::of_logarithms(design.layout.blocks.front(), true);
  const auto rows = static_cast<double>(path.sizes().size());
  const auto columns = static_cast<double>(path.lengths().size());
  const auto all = static_cast<double>(design.observations());
  double peak = (rows - 1) * (columns - 1) * std::log(2 * std::numbers::pi) -
                (rows * columns - 1) * std::log(all);
  double margins = -engine::log_factorial(all);
  for (const auto& [totals, others] :
       {std::pair(&path.sizes(), columns), {&path.lengths(), rows}}) {
    for (const int total : *totals) {
      peak += (others - 1) * std::log(total);
      margins += engine::log_factorial(total);
    }
  }
  // The shift is rounded, so that it is the same on every machine.
  path.transform(2, Rational(std::llround(-0x1p16 * (peak + 2 * margins)), 1 << 16));
  return path_kernel(design, std::move(path), -peak - 1, 2 * design.layout.log_total() - peak + 1);
}

}  // namespace

Definition fisher() {
  return table_test({.name = "fisher",
                     .alias = "fisher-exact",
                     .title = "Fisher's exact",
                     .symbol = "F",
                     .purpose = "Do groups differ in their shares of some categories?",
                     .definition = "F is Freeman and Halton's statistic, which rises as the table "
                                   "becomes less likely."},
                    fisher_kernel);
}

}  // namespace exactrank::kernels
