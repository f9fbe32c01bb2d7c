// C is the Laplacian of a graph on the groups. Without one group of each connected part it has an
// inverse, and A sums to 0 over each part.
//
// With L the least common multiple of the blocks' divisors, a block has the whole weight L/divisor.
// Where those weights are too large, the summary has a part for each divisor instead.
#include "kernels/formulas/score_sums.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "kernels/formulas/matrix.hpp"
#include "kernels/formulas/mean_ranks.hpp"

namespace exactrank::kernels {
namespace {

/// Returns the covariance of A for each pair of groups, negated.
Matrix<Rational> links_of(const Layout& layout) {
  std::map<std::pair<int, Coordinate>, Matrix<BigInt>> by_kind;
  for (const engine::Block& block : layout.blocks) {
    const BigInt squares = block.repeat * block.squared_scores();
    if (squares == 0) continue;
    Matrix<BigInt>& sums = by_kind
                               .try_emplace({block.size(), block.divisor}, layout.groups(),
                                            std::vector<BigInt>(layout.groups()))
                               .first->second;
    for (std::size_t v = 0; v < sums.size(); ++v) {
      for (std::size_t u = 0; u < v; ++u) sums[u][v] += squares * block.sizes[u] * block.sizes[v];
    }
  }
  Matrix<Rational> links(layout.groups(), std::vector<Rational>(layout.groups()));
  for (const auto& [kind, sums] : by_kind) {
    const auto [m, divisor] = kind;
    for (std::size_t v = 0; v < sums.size(); ++v) {
      for (std::size_t u = 0; u < v; ++u)
        links[v][u] = links[u][v] += Rational(sums[u][v], BigInt(m) * (m - 1) * divisor * divisor);
    }
  }
  return links;
}

/// Returns the groups that are linked, in any number of steps, to a later group. Their number is
/// the rank of C.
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

/// How the blocks' divisors enter the summary.
struct Strata {
  explicit Strata(Layout unweighted) : layout(std::move(unweighted)) {
    for (const engine::Block& block : layout.blocks) {
      parts.push_back(
          static_cast<int>(std::ranges::find(divisors, block.divisor) - divisors.begin()));
      if (parts.back() == std::ssize(divisors)) divisors.push_back(block.divisor);
      multiple = lcm(multiple, BigInt(block.divisor));
    }
    const bool too_heavy = multiple * layout.observations() >= BigInt(1) << 30 ||
                           static_cast<double>(multiple) * layout.largest_sum() >= 0x1p53;
    if (divisors.size() > 1 && too_heavy) return;
    for (engine::Block& block : layout.blocks)
      block.weight = static_cast<int>(multiple / block.divisor);
    parts.clear();
    divisors = {static_cast<Coordinate>(multiple)};
  }

  Layout layout;
  Counts parts;
  std::vector<Coordinate> divisors;  ///< There is one for the rank sums of each part.
  BigInt multiple = 1;
};

/// The key is the free groups' rank sums, part by part.
class ScoreSumsKernel final : public RankKernel {
 public:
  ScoreSumsKernel(const CheckedDesign& design, const Layout& scored, const Strata& strata,
                  bool of_ranks)
      : RankKernel(strata.layout),
        one_sided_(design.one_sided),
        divisors_(strata.divisors),
        multiple_(strata.multiple) {
    const Matrix<Rational> links = links_of(scored);
    free_ = free_groups(links);
    BigInt unit = 1;
    for (const auto& row : links) {
      for (const Rational& link : row) unit = lcm(unit, denominator(link));
    }
    std::vector<double> reach;  // Each bounds the size of a free group's A.
    for (const std::size_t u : free_) {
      const Rational degree = std::accumulate(links[u].begin(), links[u].end(), Rational(0));
      auto& row = inverse_.emplace_back();
      for (const std::size_t v : free_)
        row.push_back(numerator((u == v ? degree : -links[u][v]) * unit));
      double& own = reach.emplace_back();
      for (const engine::Block& block : layout().blocks)
        own += 1.0 * block.repeat * block.sizes[u] * (block.size() - block.sizes[u]) *
               block.stretch() / static_cast<double>(block.divisor);
    }
    scale_ = Rational(unit, invert(inverse_));
    for (const auto& row : inverse_) {
      auto& near_row = near_inverse_.emplace_back();
      for (const BigInt& entry : row)
        near_row.push_back(engine::ratio(entry * numerator(scale_), denominator(scale_)));
    }
    for (const Coordinate divisor : divisors_)
      reciprocals_.push_back(1 / static_cast<double>(divisor));
    traits_.quadratic_form = {reciprocals_, free_, near_inverse_, one_sided_};
    traits_.summary.parts = strata.parts;
    if (!one_sided_) traits_.roles.assign(design.groups(), 0);
    traits_.mirror_invariant = traits_.quadratic = !one_sided_;
    traits_.key_size = std::max<std::size_t>(1, free_.size() * divisors_.size());
    traits_.key_operations =
        static_cast<double>(4 + 2 * traits_.key_size + free_.size() * free_.size());
    traits_.highest = bilinear(near_inverse_, reach.data(), reach.data());  // no entry is negative
    traits_.lowest = one_sided_ ? -traits_.highest : 0;
    if (of_ranks && design.groups() == 2)
      traits_.of_strata = [this](const Rational& sum) { return value_of_first(sum); };
  }

  void key(Summary summary, Coordinate* key) const override {
    *key = 0;
    for (std::size_t part = 0; part < summary.size(); part += layout().groups()) {
      for (const std::size_t j : free_) *key++ = summary[part + j];
    }
  }

  [[nodiscard]] Value value(const Coordinate* key) const override {
    return value_at(key, one_sided_);
  }

  [[nodiscard]] Value signed_value(Summary summary) const override {
    std::vector<Coordinate> own(traits_.key_size);
    key(summary, own.data());
    return value_at(own.data(), true);
  }

  void approximate(const Coordinate* keys, std::size_t count, double* values) const override {
    std::array<double, most_stratified_groups> sums{};
    for (std::size_t i = 0; i < count; ++i) {
      const Coordinate* key = keys + i * traits_.key_size;
      for (std::size_t j = 0; j < free_.size(); ++j) {
        double sum = 0;
        for (std::size_t part = 0; part < reciprocals_.size(); ++part)
          sum += static_cast<double>(key[part * free_.size() + j]) * reciprocals_[part];
        sums[j] = sum;
      }
      values[i] = std::copysign(bilinear(near_inverse_, sums.data(), sums.data()),
                                one_sided_ ? sums[0] : 1);
    }
  }

  [[nodiscard]] std::optional<Rational> centre() const override {
    return one_sided_ ? std::optional(Rational(0)) : std::nullopt;
  }

 private:
  [[nodiscard]] Value value_at(const Coordinate* key, bool with_sign) const {
    std::vector<BigInt> sums(free_.size());
    for (const Coordinate divisor : divisors_) {
      for (BigInt& sum : sums) sum += multiple_ / divisor * *key++;
    }
    const int sign = with_sign && !sums.empty() ? sums[0].sign() : 1;
    return scale_ *
           Rational(sign * bilinear(inverse_, sums.data(), sums.data()), multiple_ * multiple_);
  }

  /// For two groups, from the first's A.
  [[nodiscard]] Value value_of_first(const Rational& sum) const {
    return free_.empty() ? Rational(0)
                         : scale_ * inverse_[0][0] * sum * (one_sided_ ? abs(sum) : sum);
  }

  bool one_sided_;
  std::vector<Coordinate> divisors_;
  std::vector<double> reciprocals_;  ///< These are the divisors'.
  BigInt multiple_;
  std::vector<std::size_t> free_;
  Matrix<BigInt> inverse_;
  Rational scale_;  ///< of the inverse
  Matrix<double> near_inverse_;
};

/// For several groups in one block, Q is (N − 1) Σ(A_j²/n_j)/Σscore², which has quicker algorithms.
bool is_sum_of_squares(const CheckedDesign& design) {
  return design.layout.one_way() && design.groups() > 2 && std::ranges::min(design.sizes()) > 0;
}

}  // namespace

KernelPointer score_sums_kernel(const CheckedDesign& design, const Layout& scored, bool of_ranks) {
  return std::make_shared<ScoreSumsKernel>(design, scored, Strata(scored), of_ranks);
}

laws::LawPointer score_sums_law(const CheckedDesign& design) {
  const auto rank = static_cast<double>(free_groups(links_of(design.layout)).size());
  if (rank == 0) return laws::normal_law(0, 0, false);
  return design.one_sided ? laws::signed_square_law() : laws::chi_square_law(rank);
}

std::string_view score_sums_need(const CheckedDesign& design) {
  if (design.one_sided && design.groups() > 2) return "exactly two groups for a one-sided test";
  static_assert(most_stratified_groups == 30);
  return design.groups() > most_stratified_groups && !is_sum_of_squares(design)
             ? "at most 30 groups in strata"
             : "";
}

Definition score_test(Definition definition) {
  using enum Alternative;
  definition.info.symbol = "Q";
  definition.info.alternatives = {two_sided, greater, less};
  definition.info.takes_blocks = definition.has_one_sided_form = true;
  definition.needs = score_sums_need;
  definition.kernel = [](const CheckedDesign& design) {
    return is_sum_of_squares(design) ? chi_square_kernel(design, design.observations() - 1)
                                     : score_sums_kernel(design, design.layout, false);
  };
  definition.law = [](const CheckedDesign& design) {
    return is_sum_of_squares(design) ? between_groups_law(design) : score_sums_law(design);
  };
  return definition;
}

}  // namespace exactrank::kernels
