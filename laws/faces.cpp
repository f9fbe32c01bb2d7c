// The maximum is below t on the polyhedron Z_v − Z_u ≤ t·c(u,v). As t grows, each face F
// moves out with it, and its own normal measure obeys
//   P_F'(t) = Σ_G δ φ(tδ) P_G(t)
// over its facets G, where tδ is G's signed distance from the point of F's plane nearest the
// origin. P_F(∞) is 1 or 0 as that point is inside F or not. So the whole (k−1)-fold integral is
// a single running integral for each face, and the top one, taken from t upwards, is the tail.
//
// A face ties groups into rigid clusters. The bounds c are perturbed by parts in 10^10, so that no
// nearest point lies exactly on a facet and each face has one set of tight pairs.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numbers>
#include <random>
#include <unordered_map>
#include <vector>

#include "laws/integrals.hpp"
#include "laws/law.hpp"

namespace exactrank::laws {
namespace {

template <class Item>
using ByGroup = std::array<Item, most_unequal_groups(false)>;

struct Face {
  struct Facet {
    std::size_t face;
    double distance;
  };
  std::vector<Facet> facets;
  bool holds_nearest_point = true;
};

/// The faces, each after its facets; the whole polyhedron is the last.
class FaceLattice {
 public:
  FaceLattice(const std::vector<int>& sizes, bool two_sided) : groups_(sizes.size()) {
    std::mt19937_64 random(groups_);  // NOLINT(cert-msc*): any fixed, irregular sequence will do
    const auto bound = [&](std::size_t u, std::size_t v) {
      bounds_.push_back({u, v,
                         std::sqrt((1.0L / sizes[u] + 1.0L / sizes[v]) / 2) *
                             (1 + 1e-10L * (std::ldexp(1.0L * random(), -64) - 0.5L))});
    };
    Clusters apart{};
    for (std::size_t v = 0; v < groups_; ++v) {
      apart.leader[v] = v;
      apart.weight[v] = sizes[v];
      for (std::size_t u = 0; u < v; ++u) {
        bound(u, v);
        if (two_sided) bound(v, u);
      }
    }
    add(apart, 0);
  }

  [[nodiscard]] const std::vector<Face>& faces() const { return faces_; }

 private:
  /// On Z_v − Z_u. There are at most 64.
  struct Bound {
    std::size_t u;
    std::size_t v;
    long double limit;
  };
  struct Clusters {
    ByGroup<std::size_t> leader;
    ByGroup<long double> weight;    ///< of each leader's cluster: its mean's precision
    ByGroup<long double> position;  ///< of the nearest point, at t = 1
  };
  /// The tightest pair from one cluster to another.
  struct Gap {
    long double slack = HUGE_VAL;
    std::size_t pair = 0;
  };

  [[nodiscard]] ByGroup<ByGroup<Gap>> gaps_of(const Clusters& clusters) const {
    ByGroup<ByGroup<Gap>> gaps{};
    for (std::size_t pair = 0; pair < bounds_.size(); ++pair) {
      const auto [u, v, limit] = bounds_[pair];
      Gap& gap = gaps[clusters.leader[u]][clusters.leader[v]];
      const long double slack = limit - (clusters.position[v] - clusters.position[u]);
      if (clusters.leader[u] != clusters.leader[v] && slack < gap.slack) gap = {slack, pair};
    }
    return gaps;
  }

  /// Floyd-Warshall: a gap is a facet unless a path through other clusters is tighter.
  [[nodiscard]] ByGroup<ByGroup<Gap>> shortest_paths(ByGroup<ByGroup<Gap>> gaps) const {
    for (std::size_t via = 0; via < groups_; ++via) {
      for (std::size_t a = 0; a < groups_; ++a) {
        if (std::isinf(gaps[a][via].slack)) continue;
        for (std::size_t b = 0; b < groups_; ++b) {
          if (std::isinf(gaps[via][b].slack)) continue;
          gaps[a][b].slack = std::min(gaps[a][b].slack, gaps[a][via].slack + gaps[via][b].slack);
        }
      }
    }
    return gaps;
  }

  [[nodiscard]] Clusters joined(Clusters clusters, std::size_t a, std::size_t b,
                                long double slack) const {
    const long double share = clusters.weight[a] / (clusters.weight[a] + clusters.weight[b]);
    for (std::size_t j = 0; j < groups_; ++j) {
      if (clusters.leader[j] == a) clusters.position[j] -= slack * (1 - share);
      if (clusters.leader[j] != b) continue;
      clusters.position[j] += slack * share;
      clusters.leader[j] = a;
    }
    clusters.weight[a] += clusters.weight[b];
    return clusters;
  }

  std::size_t add(const Clusters& clusters, std::uint64_t tight_pairs) {
    if (const auto known = index_.find(tight_pairs); known != index_.end()) return known->second;
    const auto gaps = gaps_of(clusters);
    const auto paths = shortest_paths(gaps);
    Face face;
    for (std::size_t a = 0; a < groups_; ++a) {
      for (std::size_t b = 0; b < groups_; ++b) {
        const auto [slack, pair] = gaps[a][b];
        if (std::isinf(slack) || paths[a][b].slack < slack) continue;
        const long double distance =
            slack / std::sqrt(1 / clusters.weight[a] + 1 / clusters.weight[b]);
        face.holds_nearest_point &= slack > 0;
        face.facets.push_back(
            {add(joined(clusters, a, b, slack), tight_pairs | std::uint64_t{1} << pair),
             static_cast<double>(distance)});
      }
    }
    faces_.push_back(std::move(face));
    return index_[tight_pairs] = faces_.size() - 1;
  }

  std::size_t groups_;
  std::vector<Bound> bounds_;
  std::vector<Face> faces_;
  std::unordered_map<std::uint64_t, std::size_t> index_;
};

/// Σ P_G(t) over the polyhedron's facets, at the panels' points.
Panels::Values facet_measures(const std::vector<Face>& faces, const Panels& panels) {
  constexpr std::size_t order = Panels::order;
  const double density_at_0 = std::exp(log_normal_density(0));
  Panels::Values sums(panels.points().size());
  std::vector<std::array<double, order>> measures(faces.size());  // on the panel in hand
  std::vector<double> at_edge(faces.size());
  std::ranges::transform(faces, at_edge.begin(), &Face::holds_nearest_point);
  for (std::size_t panel = panels.count(); panel-- > 0;) {
    const double* t = &panels.points()[panel * order];
    for (std::size_t f = 0; f + 1 < faces.size(); ++f) {
      measures[f].fill(0);
      bool changes = false;
      for (const auto [facet, distance] : faces[f].facets) {
        if (std::abs(distance) * t[0] > 8) continue;
        changes = true;
        for (std::size_t i = 0; i < order; ++i) {
          measures[f][i] -= distance * density_at_0 * std::exp(-std::pow(distance * t[i], 2) / 2) *
                            measures[facet][i];
        }
      }
      if (changes) {
        at_edge[f] = panels.integrate_panel(panel, measures[f].data(), at_edge[f]);
      } else {
        measures[f].fill(at_edge[f]);
      }
    }
    for (const auto [facet, distance] : faces.back().facets) {
      for (std::size_t i = 0; i < order; ++i) sums[panel * order + i] += measures[facet][i];
    }
  }
  return sums;
}

}  // namespace

std::function<double(double)> unequal_pairs_log_tail(const std::vector<int>& sizes,
                                                     bool two_sided) {
  std::vector<double> edges{0,
                            0x1p-12};  // distances range from 1e−16 to the root of the sizes' ratio
  while (edges.back() < 1e17) edges.push_back(2 * edges.back());
  const Panels panels(edges);
  const Panels::Values measures = facet_measures(FaceLattice(sizes, two_sided).faces(), panels);
  return [=](double d) {
    const auto log_density = [&](double t) {  // every facet of the polyhedron is at δ = 1/√2
      return log_normal_density(t / std::numbers::sqrt2) +
             std::log(std::max(
                 1e-300, panels.interpolate(measures, std::min(t, 1e16)) / std::numbers::sqrt2));
    };
    return log_integral(log_density, d, d + 30);
  };
}

}  // namespace exactrank::laws
