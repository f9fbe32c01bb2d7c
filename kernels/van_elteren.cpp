// Q = AᵀC⁻A, where a stratum of m values adds d/(2(m + 1)) to A, and d is twice its centred rank
// sums (van Elteren, 1960). C is the Laplacian of a graph on the groups; without one group of each
// connected part it has an inverse, and A sums to 0 over each part.
//
// With L = lcm(m + 1), the strata have the whole weights L/(m + 1). Where those are too large, the
// summary has a part for each m instead.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <string_view>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "kernels/formulas/matrix.hpp"
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {
namespace {

/// The exact inverse takes k³ products of numbers k times as long as L.
constexpr int most_stratified_groups = 30;

/// The pairs of groups' covariances, negated, of 2A.
Matrix<Rational> links_of(const Layout& layout) {
  std::map<int, Matrix<BigInt>> by_size;
  for (const engine::Block& block : layout.blocks) {
    const BigInt squares = block.repeat * block.squared_scores();
    if (squares == 0) continue;
    Matrix<BigInt>& sums =
        by_size.try_emplace(block.size(), layout.groups(), std::vector<BigInt>(layout.groups()))
            .first->second;
    for (std::size_t v = 0; v < sums.size(); ++v) {
      for (std::size_t u = 0; u < v; ++u) sums[u][v] += squares * block.sizes[u] * block.sizes[v];
    }
  }
  Matrix<Rational> links(layout.groups(), std::vector<Rational>(layout.groups()));
  for (const auto& [m, sums] : by_size) {
    for (std::size_t v = 0; v < sums.size(); ++v) {
      for (std::size_t u = 0; u < v; ++u)
        links[v][u] = links[u][v] += Rational(sums[u][v], BigInt(m) * (m - 1) * (m + 1) * (m + 1));
    }
  }
  return links;
}

/// Those that are linked, in any number of steps, to a later group. Their number is the rank of C.
std::vector<std::size_t> free_groups(const Matrix<Rational>& links) {
  std::vector<std::size_t> last(links.size());
  std::iota(last.begin(), last.end(), 0);
  for (std::size_t v = 0; v < links.size(); ++v) {
    for (std::size_t u = 0; u < v; ++u) {
      if (links[u][v] != 0) std::ranges::replace(last, +last[u], v);
    }
  }
  std::vector<std::size_t> free;
  for (std::size_t j = 0; j < last.size(); ++j) {
    if (last[j] != j) free.push_back(j);
  }
  return free;
}

/// How the strata's divisors m + 1 enter the summary.
struct Strata {
  explicit Strata(Layout unweighted) : layout(std::move(unweighted)) {
    for (const engine::Block& block : layout.blocks) {
      parts.push_back(
          static_cast<int>(std::ranges::find(divisors, block.size() + 1) - divisors.begin()));
      if (parts.back() == std::ssize(divisors)) divisors.push_back(block.size() + 1);
    }
    const BigInt multiple = lcm_of(divisors);
    if (divisors.size() > 1 && multiple * layout.observations() >= BigInt(1) << 30) return;
    for (engine::Block& block : layout.blocks)
      block.weight = static_cast<int>(multiple / (block.size() + 1));
    parts.clear();
    divisors = {static_cast<int>(multiple)};
  }

  Layout layout;
  Counts parts;
  Counts divisors;  ///< of each part's rank sums
};

/// The key is the free groups' rank sums, part by part.
class VanElterenKernel final : public RankKernel {
 public:
  VanElterenKernel(const CheckedDesign& design, const Strata& strata)
      : RankKernel(strata.layout),
        one_sided_(design.one_sided),
        divisors_(strata.divisors),
        multiple_(lcm_of(divisors_)) {
    const Matrix<Rational> links = links_of(design.layout);
    free_ = free_groups(links);
    BigInt unit = 1;
    for (const auto& row : links) {
      for (const Rational& link : row) unit = lcm(unit, denominator(link));
    }
    std::vector<double> reach;  // of 2A
    for (const std::size_t u : free_) {
      const Rational degree = std::accumulate(links[u].begin(), links[u].end(), Rational(0));
      auto& row = inverse_.emplace_back();
      for (const std::size_t v : free_)
        row.push_back(numerator((u == v ? degree : -links[u][v]) * unit));
      double& own = reach.emplace_back();
      for (const engine::Block& block : layout().blocks)
        own += 1.0 * block.repeat * block.sizes[u] * (block.size() - block.sizes[u]) /
               (block.size() + 1);
    }
    scale_ = Rational(unit, invert(inverse_));
    for (const auto& row : inverse_) {
      auto& near_row = near_inverse_.emplace_back();
      for (const BigInt& entry : row)
        near_row.push_back(engine::ratio(entry * numerator(scale_), denominator(scale_)));
    }
    traits_.summary.parts = strata.parts;
    if (!one_sided_) traits_.roles.assign(design.groups(), 0);
    traits_.mirror_invariant = traits_.quadratic = !one_sided_;
    traits_.key_size = std::max<std::size_t>(1, free_.size() * divisors_.size());
    traits_.key_operations =
        static_cast<double>(4 + 2 * traits_.key_size + free_.size() * free_.size());
    traits_.highest = bilinear(near_inverse_, reach.data(), reach.data());  // no entry is negative
    traits_.lowest = one_sided_ ? -traits_.highest : 0;
    if (design.groups() == 2)
      traits_.of_strata = [this](const Rational& sum) { return value_of_first(sum); };
  }

  void key(Summary summary, Coordinate* key) const override {
    *key = 0;
    for (std::size_t part = 0; part < summary.size(); part += layout().groups()) {
      for (const std::size_t j : free_) *key++ = summary[part + j];
    }
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    std::vector<BigInt> sums(free_.size());
    for (const int divisor : divisors_) {
      for (BigInt& sum : sums) sum += multiple_ / divisor * *key++;
    }
    const int sign = one_sided_ && !sums.empty() ? sums[0].sign() : 1;
    return scale_ *
           Rational(sign * bilinear(inverse_, sums.data(), sums.data()), multiple_ * multiple_);
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    for (std::size_t i = 0; i < count; ++i) {
      std::array<double, most_stratified_groups> sums{};
      const Coordinate* key = keys + i * traits_.key_size;
      for (const double divisor : divisors_) {
        for (std::size_t j = 0; j < free_.size(); ++j)
          sums[j] += static_cast<double>(*key++) / divisor;
      }
      values[i] = std::copysign(bilinear(near_inverse_, sums.data(), sums.data()),
                                one_sided_ ? sums[0] : 1);
    }
  }

  [[nodiscard]] std::optional<Rational> centre() const override {
    return one_sided_ ? std::optional(Rational(0)) : std::nullopt;
  }

 private:
  /// For two groups, from the first's 2A.
  [[nodiscard]] Value value_of_first(const Rational& sum) const {
    return free_.empty() ? Rational(0)
                         : scale_ * inverse_[0][0] * sum * (one_sided_ ? abs(sum) : sum);
  }

  bool one_sided_;
  Counts divisors_;
  BigInt multiple_;
  std::vector<std::size_t> free_;
  Matrix<BigInt> inverse_;
  Rational scale_;  ///< of the inverse
  Matrix<double> near_inverse_;
};

laws::LawPointer van_elteren_law(const CheckedDesign& design) {
  const auto rank = static_cast<double>(free_groups(links_of(design.layout)).size());
  if (rank == 0) return laws::normal_law(0, 0, false);
  return design.one_sided ? laws::signed_square_law() : laws::chi_square_law(rank);
}

}  // namespace

Definition van_elteren() {
  using enum Alternative;
  return {
      .info = {.name = "van-elteren",
               .alias = "stratified-wilcoxon",
               .title = "van Elteren",
               .symbol = "Q",
               .purpose = "Do groups differ within strata of any sizes?",
               .shape = Shape::strata,
               .alternatives = {two_sided, greater, less}},
      .hypotheses =
          {.two_sided = "within strata, some group tends to have larger values than another",
           .greater = "within strata, the first group tends to have larger values than the second",
           .less = "within strata, the first group tends to have smaller values than the second"},
      .most_groups = most_stratified_groups,
      .has_one_sided_form = true,
      .needs = [](const CheckedDesign& design) -> std::string_view {
        return design.one_sided && design.groups() > 2 ? "exactly two groups for a one-sided test"
                                                       : "";
      },
      .kernel = [](const CheckedDesign& design) -> KernelPointer {
        return std::make_shared<VanElterenKernel>(design, Strata(design.layout));
      },
      .law = van_elteren_law,
  };
}

}  // namespace exactrank::kernels
