// E exp(Q/2) is the mean, at normal arguments t, of the sums' generating function E exp(Σ t_j d_j).
// That function is symmetric in the observations, so it is a sum over partitions λ of a polynomial
// in t, times the mean of a₁^λ₁ a₂^λ₂ … for scores that are drawn without replacement.
#include "engine/numerical/moments/moments.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <utility>

#include "engine/numerical/moments/partitions.hpp"
#include "engine/runtime/bytes.hpp"

namespace exactrank::engine::moments {
namespace {

using ByDegree = std::array<Real, top_degree + 1>;

const std::vector<Partition>& partition_list() { return Partitions::all().list(); }

/// Returns n(n − 1)…, with each number of factors.
ByDegree falling_powers(Real n) {
  ByDegree powers{1};
  for (int r = 1; r <= top_degree; ++r) powers[r] = powers[r - 1] * (n - r + 1);
  return powers;
}

/// Returns the mean of the product of the scores' powers, for each partition.
Polynomial product_moments(const Shares& shares) {
  ByDegree power_sums{};
  for (const auto& [score, count] : shares) {
    Real power = count;
    for (Real& sum : power_sums) sum += std::exchange(power, power * score);
  }
  power_sums[1] = 0;
  const std::vector<Partition>& list = partition_list();
  Polynomial sums(list.size());  // These run over distinct observations.
  sums[0] = 1;
  for (std::size_t i = 1; i < list.size(); ++i) {
    if (list[i].length > power_sums[0]) continue;
    Real sum = power_sums[list[i].largest] * sums[list[i].rest];
    for (const Partition::Part& part : list[i].others) sum -= part.times * sums[part.merged];
    sums[i] = sum;
  }
  ByDegree shares_of_ways = falling_powers(power_sums[0]);
  for (Real& ways : shares_of_ways) ways = ways > 0 ? 1 / ways : 0;
  for (std::size_t i = 1; i < list.size(); ++i) sums[i] *= shares_of_ways[list[i].length];
  return sums;
}

ByDegree inner_products(const Polynomial& first, const Polynomial& second) {
  ByDegree sums{};
  const auto& starts = Partitions::all().starts();
  for (int degree = 0; degree <= top_degree; ++degree)
    sums[degree] = std::inner_product(&first[starts[degree]], first.data() + starts[degree + 1],
                                      &second[starts[degree]], Real{0});
  return sums;
}

/// The terms of E exp(Q/2) of degree 2m sum to E Qᵐ/(2ᵐ m!).
std::vector<Real> moments_from(const ByDegree& terms) {
  std::vector<Real> found;
  Real factor = 1;
  for (std::size_t m = 0; m <= order; ++m) {
    found.push_back(factor * terms[2 * m]);
    factor *= 2 * static_cast<Real>(m + 1);
  }
  return found;
}

/// Writes each sum over distinct indices of t^λ in the power sums of a centred t. Those are indexed
/// by the partitions that have no part 1.
struct PowerSumBasis {
  PowerSumBasis() : rows(partition_list().size()) {
    const std::vector<Partition>& list = partition_list();
    std::vector<std::size_t> column(list.size());
    for (std::size_t i = 0; i < list.size(); ++i) {
      if (list[i].has_one) continue;
      column[i] = columns.at(list[i].degree).size();
      columns.at(list[i].degree).push_back(i);
    }
    std::map<std::pair<int, int>, std::vector<std::size_t>> with_part;
    rows[0] = {1};
    for (std::size_t i = 1; i < list.size(); ++i) {
      const Partition& own = list[i];
      rows[i].resize(columns.at(own.degree).size());
      if (own.largest > 1) {
        std::vector<std::size_t>& targets = with_part[{own.degree, own.largest}];
        const std::vector<std::size_t>& sources = columns.at(own.degree - own.largest);
        for (std::size_t j = targets.size(); j < sources.size(); ++j)
          targets.push_back(
              column[Partitions::all().place_of(list[sources[j]].code + code_of(own.largest))]);
        for (std::size_t j = 0; j < targets.size(); ++j) rows[i][targets[j]] = rows[own.rest][j];
      }
      for (const Partition::Part& part : own.others) {
        for (std::size_t j = 0; j < rows[i].size(); ++j)
          rows[i][j] -= part.times * rows[part.merged][j];
      }
    }
  }

  std::array<std::vector<std::size_t>, top_degree + 1> columns;
  std::vector<std::vector<Real>> rows;
};

/// Each of a group's observations has its t, which multiplies every power sum by their number.
Polynomial generating_function(const Block& block, double scale) {
  static const PowerSumBasis basis;
  const std::vector<Partition>& list = partition_list();
  const Polynomial means = product_moments(shares_of(block, scale));
  Polynomial terms(list.size());
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (means[i] == 0) continue;
    const Real factor = means[i] / list[i].symmetry;
    for (std::size_t j = 0; const std::size_t place : basis.columns.at(list[i].degree))
      terms[place] += factor * basis.rows[i][j++];
  }
  ByDegree powers{1};
  for (int r = 1; r <= top_degree; ++r) powers[r] = powers[r - 1] * block.sizes.front();
  for (std::size_t i = 0; i < list.size(); ++i) terms[i] *= powers[list[i].length];
  return terms;
}

/// Returns the means of the products of power sums of k centred normal variables, by Stein's lemma.
Polynomial normal_means(Real k) {
  const Partitions& all = Partitions::all();
  Polynomial means(all.list().size());
  means[0] = 1;
  const auto mean_with = [&](Code code, int part) {
    return (part == 0 ? k : 1) * means[all.place_of(code + code_of(part))];
  };
  for (std::size_t i = 1; i < means.size(); ++i) {
    const Partition& own = all.list()[i];
    if (own.has_one || own.degree % 2 == 1) continue;
    const int r = own.largest;
    const Code rest = all.list()[own.rest].code;
    means[i] = (r - 1) * (k - 1) / k * mean_with(rest, r - 2);
    for (const auto& [s, times, merged] : own.others) {
      const Code others = rest - code_of(s);
      means[i] += times * s *
                  (mean_with(others, r + s - 2) - mean_with(others + code_of(r - 1), s - 1) / k);
    }
  }
  return means;
}

/// The normal mean factors over the groups, and each factor depends on its size and weight alone.
Polynomial normal_mean(const Counts& sizes, const std::vector<double>& weights) {
  static const Ring ring([](const Partition& own) { return own.degree % 2 == 0; });
  std::map<std::pair<int, double>, int> kinds;
  for (std::size_t j = 0; j < weights.size(); ++j) ++kinds[{sizes[j], weights[j]}];
  Polynomial product;
  for (const auto& [kind, times] : kinds) {
    const ByDegree ways = falling_powers(kind.first);
    ByDegree normal{1};
    for (int r = 2; r <= top_degree; r += 2) normal[r] = normal[r - 2] * (r - 1) * kind.second;
    Polynomial factor;
    for (const Partition& own : partition_list())
      factor.push_back(ways[own.length] * normal[own.degree] / own.symmetry);
    product = ring.multiplied(product, factor, times);
  }
  return product;
}

}  // namespace

std::vector<Real> one_way_moments(const Block& block, std::span<const double> weights,
                                  Cache* cache) {
  const double variance = static_cast<double>(block.squared_scores()) / block.size();
  std::vector<double> scaled;
  for (const double weight : weights) scaled.push_back(weight * variance);
  std::string key = "moments ";
  Writer(key).array(block.sizes);
  Writer(key).array(scaled);
  auto of_sizes = cache == nullptr ? nullptr : cache->find<Polynomial>(key);
  if (of_sizes == nullptr) {
    of_sizes = std::make_shared<Polynomial>(normal_mean(block.sizes, scaled));
    if (cache != nullptr) cache->keep(std::move(key), of_sizes, of_sizes->size() * sizeof(Real));
  }
  return moments_from(
      inner_products(*of_sizes, product_moments(shares_of(block, 1 / std::sqrt(variance)))));
}

std::vector<Real> block_moments(const Layout& layout, double weight) {
  static const Ring ring([](const Partition& own) { return !own.has_one; });
  Polynomial product;
  for (const Block& block : layout.blocks)
    product = ring.multiplied(product, generating_function(block, std::sqrt(weight)), block.repeat);
  return moments_from(inner_products(product, normal_means(static_cast<Real>(layout.groups()))));
}

std::vector<Real> correlation_moments(const Shares& x, const Shares& y) {
  Real units = 0;
  for (const Share& own : x) units += own.count;
  const ByDegree ways = falling_powers(units);
  Polynomial of_x = product_moments(x);
  for (std::size_t i = 0; const Partition& own : partition_list())
    of_x[i++] *= ways[own.length] / own.symmetry;
  const ByDegree terms = inner_products(of_x, product_moments(y));
  std::vector<Real> found;
  for (Real factorial = 1; const Real term : terms) {
    found.push_back(factorial * term);
    factorial *= static_cast<Real>(found.size());
  }
  return found;
}

}  // namespace exactrank::engine::moments
