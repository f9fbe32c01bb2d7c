// Q = AᵀC⁻A, where A holds the cells' counts, less their means and summed over the strata (Mantel
// and Haenszel, 1959; Birch, 1965). A stratum of n, with the totals r and c, gives two cells the
// covariance r(n·δ − r′)·c(n·δ − c′)/(n²(n − 1)).
//
// The categories are numbered from 0, and category a scores 2ᵃ. For two, Q is then the test of
// those scores. For more, the differences of a stratum's scores tell which categories it has.
#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "exactrank/errors.hpp"
#include "kernels/formulas/matrix.hpp"
#include "kernels/formulas/path_statistics.hpp"
#include "kernels/formulas/score_sums.hpp"

namespace exactrank::kernels {
namespace {

constexpr std::size_t most_free_cells = 30;

FineScores category_scores(const ValueRuns& runs) {
  FineScores scores;
  for (const ValueRun& run : runs) {
    if (run.value != std::floor(run.value) || run.value < 0 || run.value > most_free_cells)
      throw InvalidInput(
          "mantel-haenszel takes at most 31 categories, which a design numbers from 0");
    scores.numerators.push_back(BigInt(1) << static_cast<int>(run.value));
  }
  return scores;
}

/// The category of each of a layout's runs. A stratum with a single run adds nothing to A, so its
/// category does not matter.
struct RunCategories {
  explicit RunCategories(const Layout& layout) {
    const engine::CommonScores scores(layout);
    for (const std::vector<BigInt>& own : scores.blocks) {
      const auto rise = [&](std::size_t run) { return (own[run] - own[0]) / scores.divisor; };
      const std::size_t first = own.size() == 1 ? 0 : lsb(rise(1));
      std::vector<std::size_t>& row = of_block.emplace_back();
      for (std::size_t run = 0; run < own.size(); ++run)
        row.push_back(lsb(rise(run) + (BigInt(1) << first)));
      if (row.size() > 1) varying.insert(row.begin(), row.end());
    }
  }

  std::vector<std::vector<std::size_t>> of_block;
  std::set<std::size_t> varying;
};

/// With C = LDLᵀ, Q is the sum of the squares of L⁻¹A over the pivots that are not 0.
template <class Number>
struct CellForm {
  [[nodiscard]] Number at(const Coordinate* counts) const {
    std::array<Number, most_free_cells> rest{};
    Number sum = 0;
    for (std::size_t u = 0; u < means.size(); ++u) {
      rest[u] = static_cast<Number>(counts[u]) - means[u];
      for (std::size_t v = 0; v < u; ++v) rest[u] -= factors[u][v] * rest[v];
      if (factors[u][u] != 0) sum += rest[u] * rest[u] / factors[u][u];
    }
    return sum;
  }

  std::vector<Number> means;
  Matrix<Number> factors;  ///< The diagonal is D's.
};

/// Each limb of a group's sum counts one category. The key leaves out the last group and category.
class CellsKernel final : public RankKernel {
 public:
  explicit CellsKernel(const CheckedDesign& design) : RankKernel(design.layout) {
    const RunCategories categories(layout());
    engine::CommonScores indicators(layout());
    for (std::size_t b = 0; b < indicators.blocks.size(); ++b) {
      for (std::size_t run = 0; run < indicators.blocks[b].size(); ++run)
        indicators.blocks[b][run] = BigInt(1)
                                    << (engine::Limbs::bits * categories.of_block[b][run]);
    }
    traits_.summary = {.kind = engine::SummaryKind::fine_sums,
                       .limbs = std::make_shared<engine::Limbs>(indicators, layout())};
    for (std::size_t j = 0; j + 1 < layout().groups(); ++j) {
      for (auto own = categories.varying.begin(); std::next(own) != categories.varying.end(); ++own)
        cells_.emplace_back(j, *own);
    }
    add_moments(categories);
    factorise();
    const auto values = static_cast<double>(layout().observations());
    traits_.quadratic = true;
    traits_.key_size = cells_.size();
    traits_.key_operations = static_cast<double>(cells_.size() * cells_.size()) + 2 * values;
    traits_.highest = values * design.groups();
    traits_.precision = 0x1p-30;
  }

  void key(Summary summary, Coordinate* key) const override {
    for (const auto& [group, category] : cells_)
      *key++ = summary[group * traits_.summary.limbs->size() + category];
  }
  [[nodiscard]] Value value(const Coordinate* key) const override { return form_.at(key); }
  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    for (std::size_t i = 0; i < count; ++i) values[i] = near_form_.at(keys + i * cells_.size());
  }
  [[nodiscard]] std::optional<double> observed_df(Summary /*summary*/) const override {
    return rank_;
  }

 private:
  void add_moments(const RunCategories& categories) {
    form_ = {std::vector<Rational>(cells_.size()),
             Matrix<Rational>(cells_.size(), std::vector<Rational>(cells_.size()))};
    for (std::size_t b = 0; const engine::Block& block : layout().blocks) {
      const BigInt n = block.size();
      std::array<int, most_free_cells + 1> totals{};
      for (std::size_t run = 0; const int length : block.run_lengths())
        totals.at(categories.of_block[b][run++]) = length;
      ++b;
      for (std::size_t u = 0; u < cells_.size() && n > 0; ++u) {
        const auto [j, a] = cells_[u];
        const BigInt product = BigInt(block.repeat) * block.sizes[j] * totals[a];
        form_.means[u] += Rational(product, n);
        for (std::size_t v = 0; v <= u && n > 1; ++v) {
          const auto [i, c] = cells_[v];
          form_.factors[u][v] += Rational(
              product * ((i == j ? n : 0) - block.sizes[i]) * ((c == a ? n : 0) - totals[c]),
              n * n * (n - 1));
        }
      }
    }
  }

  void factorise() {
    Matrix<Rational>& factors = form_.factors;
    for (std::size_t u = 0; u < cells_.size(); ++u) {
      std::vector<double>& near = near_form_.factors.emplace_back();
      for (std::size_t v = 0; v <= u; ++v) {
        for (std::size_t w = 0; w < v; ++w)
          factors[u][v] -= factors[u][w] * factors[v][w] * factors[w][w];
        if (v < u && factors[v][v] != 0) factors[u][v] /= factors[v][v];
        near.push_back(to_double(factors[u][v]));
      }
      near_form_.means.push_back(to_double(form_.means[u]));
      rank_ += factors[u][u] == 0 ? 0 : 1;
    }
  }

  std::vector<std::pair<std::size_t, std::size_t>> cells_;
  CellForm<Rational> form_;
  CellForm<double> near_form_;
  double rank_ = 0;
};

std::size_t categories_of(const CheckedDesign& design) {
  return RunCategories(design.layout).varying.size();
}

}  // namespace

Definition mantel_haenszel() {
  Definition definition = score_test({
      .info = {.name = "mantel-haenszel",
               .alias = "cochran-mantel-haenszel",
               .title = "Mantel-Haenszel",
               .purpose = "Do groups differ in their shares of some categories, within strata?",
               .family = Family::categories,
               .needs_values = true,
               .falls = true,
               .definition = "Q is the squared length of the cells' counts, less their means and "
                             "summed over the strata, measured by their covariance."},
      .hypotheses = of_shares,
      .scores = category_scores,
  });
  definition.needs = [](const CheckedDesign& design) -> std::string_view {
    const std::size_t categories = categories_of(design);
    if (categories <= 2) return score_sums_need(design);
    if (design.one_sided) return "two categories for a one-sided test";
    return (categories - 1) * (design.groups() - 1) > most_free_cells
               ? "at most 30 degrees of freedom, if there are more than two categories"
               : "";
  };
  definition.kernel = [](const CheckedDesign& design) -> KernelPointer {
    return categories_of(design) <= 2 ? fisher_pitman().kernel(design)
                                      : std::make_shared<CellsKernel>(design);
  };
  definition.law = [](const CheckedDesign& design) {
    CheckedDesign own = design;
    if (!own.df && categories_of(design) > 2) own.df = CellsKernel(design).observed_df({});
    return score_sums_law(own);
  };
  return definition;
}

}  // namespace exactrank::kernels
