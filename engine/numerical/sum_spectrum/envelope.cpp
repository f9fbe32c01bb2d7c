// Give each pair of groups its best angles in the bound of characteristic.cpp. Then
//   |φ| ≲ (1 − loss)^(N/2),   loss = Σ_{j<l} 2 p_j p_l · distance(f_j − f_l),
// where the distance is 1 − |the mean of ω^(f·a) over the scores|. It is small near f = 0, and near
// the side peaks that ties bring, so this finds the main peak, the side peaks, and the ridges along
// which a small group strays alone. It is an envelope and no bound, for it leaves out a factor that
// is 1 at the peaks and at most 1/P(the sizes) between them.
#include "engine/numerical/sum_spectrum/envelope.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine::spectrum {
namespace {

/// Over many blocks the factor that is left out would multiply. So a block's distances count only
/// up to this, at which its envelope is as high as that factor could make it between the peaks.
double greatest_distance(const Stratum& stratum) {
  double log_chance = log_multinomial(stratum.sizes);
  double squares = 0;
  for (const int size : stratum.sizes) {
    const double share = 1.0 * size / stratum.size;
    log_chance += size > 0 ? size * std::log(share) : 0;
    squares += share * share;
  }
  return std::max(0.0, 1 - squares * std::exp(-2 * log_chance / stratum.size)) / (1 - squares);
}

}  // namespace

Mesh::Mesh(const Reals& widths, std::size_t axes) {
  const double widest = std::min(1e9, *std::max_element(widths.begin(), widths.begin() + axes));
  for (std::size_t j = 0; j < axes; ++j)
    strides[j] = static_cast<std::int32_t>(
        std::bit_floor(static_cast<unsigned>(std::max(1.0, widest / std::max(widths[j], 8.0)))));
  const std::int64_t unit = std::ranges::max(strides);
  period = (static_cast<std::int64_t>(widest) / unit + 1) * unit;
  for (std::size_t j = 0; j < axes; ++j) cells *= static_cast<double>(period) / strides[j];
}

Envelope::Envelope(const Lattice& lattice, const Mesh& mesh, const Turns& turns, double floor,
                   const Context& context)
    : lattice_(&lattice), mesh_(&mesh), turns_(&turns) {
  for (const Stratum& stratum : lattice.strata) {
    exponent_ += stratum.repeat * (stratum.size / 2.0);
    caps_.push_back(lattice.is_one_block() ? 1 : greatest_distance(stratum));
    for (const Reals& chances : stratum.chances) {
      double share = chances[lattice.axes()];
      for (std::size_t j = 0; j < lattice.axes(); ++j)
        shares_[j] = std::max(shares_[j], share += chances[j]);
    }
  }
  most_loss_ = -std::expm1(std::log(floor) / exponent_);

  for (std::size_t j = 0; j < lattice.groups(); ++j) {
    for (std::size_t l = 0; l < j; ++l) {
      std::vector<double> weights;
      for (const Stratum& stratum : lattice.strata) {
        for (std::size_t r = 0; r < stratum.runs.size(); ++r)
          weights.push_back(stratum.repeat / exponent_ * stratum.runs[r].count *
                            stratum.chances[r][j] * stratum.chances[r][l]);
      }
      const double sum = weights_[j][l] = weights_[l][j] =
          std::accumulate(weights.begin(), weights.end(), 0.0);
      for (double& weight : weights) weight = sum > 0 ? weight / sum : 0;
      const auto same = std::ranges::find_if(tables_, [&weights](const Distances& other) {
        return std::ranges::equal(weights, other.weights,
                                  [](double a, double b) { return std::abs(a - b) <= 1e-9 * a; });
      });
      table_of_[j][l] = table_of_[l][j] = same - tables_.begin();
      if (same == tables_.end()) tables_.push_back({std::move(weights)});
    }
  }
  // No two groups can be further apart than the weakest pair can afford.
  double weakest = 1;
  for (std::size_t j = 0; j < lattice.groups(); ++j) {
    for (std::size_t l = 0; l < j; ++l) weakest = std::min(weakest, weights_[j][l]);
  }
  for (Distances& table : tables_) tabulate(table, most_loss_ / weakest, context);
}

// A distance changes with f no faster than the scores' mean deviation allows, so most are skipped.
void Envelope::tabulate(Distances& distances, double farthest, const Context& context) const {
  constexpr double term_operations = 5;
  constexpr std::int64_t piece = 1 << 12;
  const std::int64_t period = mesh_->period;
  double slope = 0;
  for (auto weight = distances.weights.begin(); const Stratum& stratum : lattice_->strata) {
    const double middle = static_cast<double>(stratum.runs.back().score) / 2;
    for (const ScoreRun& run : stratum.runs)
      slope += *weight++ * std::abs(static_cast<double>(run.score) - middle);
  }
  slope = std::max(slope * 2 * std::numbers::pi / static_cast<double>(period), 1e-9);
  const auto measure = [&](std::int64_t f) {
    double distance = 0;
    auto weight = distances.weights.begin();
    for (std::size_t s = 0; s < caps_.size(); ++s) {
      Phasor sum;
      double mass = 0;
      for (const ScoreRun& run : lattice_->strata[s].runs) {
        mass += *weight;
        sum += (*turns_)(f * run.score) * *weight++;
      }
      distance += std::clamp(mass - std::sqrt(std::norm(sum)), 0.0, mass * caps_[s]);
    }
    return distance;
  };

  const std::int64_t size = period / 2 + 1;
  distances.of.assign(size, static_cast<float>(std::min(2 * farthest, 1.0)));
  const double leap = std::max(1.0, (0.7 - farthest) / slope);
  context.spend(static_cast<double>(size) *
                (1 + term_operations * static_cast<double>(distances.weights.size()) / leap));
  parallel_each((size - 1) / piece + 1, [&](std::size_t own) {
    context.check();
    const auto first = static_cast<std::int64_t>(own) * piece;
    for (std::int64_t f = first; f < std::min(size, first + piece); ++f) {
      const double distance = measure(f);
      distances.of[f] = static_cast<float>(distance);
      if (distance > farthest) f += static_cast<std::int64_t>((distance - farthest) / slope);
    }
  });
  for (std::int32_t f = 0; f < size; ++f) {
    if (distances.of[f] <= farthest) distances.near.push_back(f);
  }
  std::ranges::stable_sort(distances.near, {},
                           [&distances](std::int32_t f) { return distances.of[f]; });
}

double Envelope::distance(const Frequencies& f, std::size_t j, std::size_t l) const {
  const std::int64_t gap = std::abs(f[j] - f[l]);
  return between(j, l).of[std::min(gap, mesh_->period - gap)];
}

// Any other chances q give a bound too, (qᵀHq)^(N/2)·Π(p_j/q_j)^(n_j) with H = 1 − distance. For a
// small group the best are far from p, and a few steps of Sinkhorn's scaling come near them.
double Envelope::height(const Frequencies& f, double loss) const {
  const double plain = exponent_ * std::log1p(-loss);
  if (!lattice_->is_one_block() || lattice_->log_scale != 0) return std::exp(plain);
  const std::size_t groups = lattice_->groups();
  const Reals& p = lattice_->strata.front().chances.front();
  Square closeness{};
  for (std::size_t j = 0; j < groups; ++j) {
    for (std::size_t l = 0; l <= j; ++l) closeness[j][l] = closeness[l][j] = 1 - distance(f, j, l);
  }
  Reals q = p;
  for (int step = 0;; ++step) {
    Reals pull{};
    for (std::size_t j = 0; j < groups; ++j)
      pull[j] = std::inner_product(q.begin(), q.begin() + groups, closeness[j].begin(), 0.0);
    if (step < 2) {
      for (std::size_t j = 0; j < groups; ++j) q[j] = std::sqrt(q[j] * p[j] / pull[j]);
      continue;
    }
    double scaled = exponent_ * std::log(std::inner_product(q.begin(), q.end(), pull.begin(), 0.0));
    for (std::size_t j = 0; j < groups; ++j) scaled += lattice_->sizes[j] * std::log(p[j] / q[j]);
    return std::exp(std::min(plain, scaled));
  }
}

/// Gives one axis after another a frequency, and drops a branch once its loss is too large.
class Envelope::Search {
 public:
  Search(const Envelope& envelope, double most,
         const std::function<void(const Frequencies&, double)>& visit)
      : envelope_(&envelope), last_(envelope.lattice_->axes()), tries_left_(most), visit_(&visit) {}

  // The root of a distance is a metric with no negative curvature. So wherever the groups still to
  // come may go, the whole loss is at least that of the groups so far over their share.
  bool descend(std::size_t axis, double loss) {
    const Envelope& envelope = *envelope_;
    if (axis == last_) {
      (*visit_)(f_, envelope.height(f_, loss));
      return true;
    }
    const double room = envelope.most_loss_ * envelope.shares_[axis] * (1 + 1e-9) - loss;
    const auto partner = [&](std::size_t i) { return i == axis ? last_ : i; };
    double weight = 0;
    for (std::size_t i = 0; i <= axis; ++i) weight += envelope.weights_[axis][partner(i)];

    // Each frequency is reached from the nearest group that has one already.
    for (std::size_t from = 0; from <= axis; ++from) {
      const Distances& table = envelope.between(axis, partner(from));
      for (const std::int32_t gap : table.near) {
        const double nearest = table.of[gap];
        if (nearest * weight > room) break;
        if ((tries_left_ -= 2) < 0) return false;
        for (const int sign : {1, -1}) {
          if (!place(axis, f_[partner(from)] + sign * gap)) continue;
          double own = 0;
          for (std::size_t i = 0; i <= axis; ++i) {
            const double distance = envelope.distance(f_, axis, partner(i));
            const bool nearer = distance < nearest || (distance == nearest && i < from);
            own += nearer ? HUGE_VAL : distance * envelope.weights_[axis][partner(i)];
          }
          if (own <= room && !descend(axis + 1, loss + own)) return false;
          if (gap == 0 || 2 * gap == envelope.mesh_->period) break;
        }
      }
    }
    return true;
  }

 private:
  /// Returns false if the axis cannot take this frequency.
  bool place(std::size_t axis, std::int64_t frequency) {
    const Mesh& mesh = *envelope_->mesh_;
    const std::vector<int>& classes = envelope_->lattice_->classes;
    frequency += frequency < 0 ? mesh.period : frequency >= mesh.period ? -mesh.period : 0;
    f_[axis] = static_cast<std::int32_t>(frequency);
    return (frequency & (mesh.strides[axis] - 1)) == 0 &&
           (axis == 0 || classes[axis] != classes[axis - 1] || f_[axis] >= f_[axis - 1]);
  }

  const Envelope* envelope_;
  std::size_t last_;
  double tries_left_;
  const std::function<void(const Frequencies&, double)>* visit_;
  Frequencies f_{};
};

bool Envelope::for_each(double most,
                        const std::function<void(const Frequencies&, double)>& visit) const {
  return Search(*this, most, visit).descend(0, 0);
}

}  // namespace exactrank::engine::spectrum
