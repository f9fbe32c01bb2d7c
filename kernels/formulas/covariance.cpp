// C is the Laplacian of a graph on the groups. Without one group of each connected part it has an
// inverse, and A sums to 0 over each part.
#include "kernels/formulas/covariance.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::kernels {
namespace {

/// Returns the covariance of A for each pair of groups, negated.
Matrix<Rational> links_of(const Layout& layout) {
  std::map<std::pair<int, BigInt>, Matrix<BigInt>> by_kind;
  for (const engine::Block& block : layout.blocks) {
    const BigInt squares = block.repeat * squared_numerators(block);
    if (squares == 0) continue;
    Matrix<BigInt>& sums = by_kind
                               .try_emplace({block.size(), block.true_divisor()}, layout.groups(),
                                            std::vector<BigInt>(layout.groups()))
                               .first->second;
    for (std::size_t v = 0; v < sums.size(); ++v) {
      for (std::size_t u = 0; u < v; ++u) sums[u][v] += squares * block.sizes[u] * block.sizes[v];
    }
  }
  Matrix<Rational> links(layout.groups(), std::vector<Rational>(layout.groups()));
  for (const auto& [kind, sums] : by_kind) {
    const auto& [m, divisor] = kind;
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

}  // namespace

std::size_t covariance_rank(const Layout& layout) { return free_groups(links_of(layout)).size(); }

BigInt squared_numerators(const engine::Block& block) {
  if (!block.is_fine()) return block.squared_scores();
  BigInt sum;
  for (std::size_t run = 0; const BigInt& score : block.fine.numerators)
    sum += score * score * block.listed[run++].count;
  return sum;
}

InverseCovariance::InverseCovariance(const Layout& layout) {
  const Matrix<Rational> links = links_of(layout);
  free_ = free_groups(links);
  BigInt unit = 1;
  for (const auto& row : links) {
    for (const Rational& link : row) unit = lcm(unit, denominator(link));
  }
  for (const std::size_t u : free_) {
    const Rational degree = std::accumulate(links[u].begin(), links[u].end(), Rational(0));
    auto& row = inverse_.emplace_back();
    for (const std::size_t v : free_)
      row.push_back(numerator((u == v ? degree : -links[u][v]) * unit));
  }
  scale_ = Rational(unit, invert(inverse_));
}

Rational InverseCovariance::at(const std::vector<BigInt>& sums, const BigInt& divisor) const {
  return scale_ * Rational(bilinear(inverse_, sums.data(), sums.data()), divisor * divisor);
}

Matrix<double> InverseCovariance::near(const Rational& unit) const {
  const Rational scale = scale_ * unit * unit;
  Matrix<double> matrix;
  for (const auto& row : inverse_) {
    auto& near_row = matrix.emplace_back();
    for (const BigInt& entry : row)
      near_row.push_back(engine::ratio(entry * numerator(scale), denominator(scale)));
  }
  return matrix;
}

std::optional<engine::SquaredSum> InverseCovariance::squared_sum(
    const CheckedDesign& design) const {
  if (design.groups() != 2) return {};
  return engine::SquaredSum{free_.empty() ? Rational(0) : scale_ * inverse_[0][0],
                            design.one_sided};
}

}  // namespace exactrank::kernels
