// Let each value fall to group j with the chance p_j, by itself. With a its score, and an angle u_j
// to mark each group's size, all the values together have the characteristic function
//   ψ(u, θ) = Π Σ_j p_j e^(i(u_j + θ_j·a)).
// The mean of ψ·e^(−iu·n) over the angles keeps the allocations with the sizes n. A grid of L_j
// angles also keeps sizes that are L_j away, which are impossible if L_j > n_j, and negligible much
// sooner for a large group. Most of the grid is skipped too, since the mean of the factors' squares
// bounds |ψ|² by (1 − loss)^N, with
//   loss = (2/N) Σ_{j<l} Σ p_j p_l (1 − cos(u_j − u_l + (θ_j − θ_l)·a)).
// Cost: about 100 angles for three groups and 1,000 for four, at any size, times the runs.
// Source: the integral is Erdős and Rényi's for two groups. For single values in blocks, it is
// Glynn's formula for a permanent.
#include "engine/numerical/sum_spectrum/characteristic.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>
#include <span>

#include "engine/numerical/contour/factor.hpp"

namespace exactrank::engine::spectrum {
namespace {

/// The groups that are present, from the smallest.
std::vector<std::size_t> present_groups(const Stratum& stratum) {
  std::vector<std::size_t> groups;
  for (std::size_t j = 0; j < stratum.sizes.size(); ++j) {
    if (stratum.sizes[j] > 0) groups.push_back(j);
  }
  std::ranges::stable_sort(groups, {}, [&stratum](std::size_t j) { return stratum.sizes[j]; });
  return groups;
}

/// The least L for which a binomial count is negligibly often L from its mean, `size`.
int angles_for(int size, int all, double tolerance) {
  const double odds = 1.0 * size / (all - size);
  double above = 1;
  double below = 1;
  int angles = 0;
  for (; angles <= size && above + below > tolerance; ++angles) {
    above *= odds * std::max(all - size - angles, 0) / (size + angles + 1);
    below *= (size - angles) / odds / (all - size + angles + 1);
  }
  return angles;
}

// The angles that are kept fill a ball, which shrinks as the frequency grows. Prices are from a
// profile of three, four and six groups.
double integral_operations(const Stratum& stratum, double tolerance) {
  constexpr double phase = 12;
  constexpr double product = 1.6;
  constexpr double sum = 0.5;
  constexpr double chord_set_up = 40;
  const std::vector<std::size_t> groups = present_groups(stratum);
  const double width = std::sqrt(2.0) * std::log(1 / tolerance) / std::numbers::pi;
  double chords = 1;
  double chord = 1;
  for (std::size_t i = 1; i < groups.size(); ++i) {
    chords *= chord;
    chord = std::min<double>(width, angles_for(stratum.sizes[groups[i]], stratum.size, tolerance));
  }
  double factors = 0;
  for (const ScoreRun& run : stratum.runs)
    factors += std::popcount(static_cast<unsigned>(run.count));
  const auto runs = static_cast<double>(stratum.runs.size());
  return phase * runs * static_cast<double>(groups.size()) +
         chords * (chord_set_up + sum * runs + product * (factors + 8) * std::ceil(chord / lanes));
}

double tolerance_of_each(const Lattice& lattice, double tolerance) {
  double blocks = 0;
  for (const Stratum& stratum : lattice.strata) blocks += stratum.repeat;
  return tolerance / blocks;
}

}  // namespace

/// One integral, an axis at a time. The last axis fills the lanes.
class SizeIntegral::Walk {
 public:
  Walk(const SizeIntegral& integral, Scratch& scratch, InstructionSet set)
      : integral_(&integral), axes_(integral.axes_), scratch_(&scratch), set_(set) {}

  // The last axis's frequency is taken from all the others, so that its own terms are real.
  Phasor run(const Frequencies& f, const Turns& turns) {
    const Stratum& stratum = *integral_->stratum_;
    const std::int64_t shift = f[axes_.back().group];
    std::int64_t total = 0;
    for (const auto [score, count] : stratum.runs) total += score * count;
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      const std::size_t group = axes_[i].group;
      std::vector<PhasorOctet>& terms = scratch_->terms[i];
      terms.resize((stratum.runs.size() - 1) / lanes + 1);
      scratch_->sums[i].resize(terms.size());
      for (std::size_t r = 0; r < stratum.runs.size(); ++r) {
        const Phasor turn =
            f[group] == shift ? 1 : turns((f[group] - shift) * stratum.runs[r].score);
        terms[r / lanes].set(r % lanes, turn * stratum.chances[r][group]);
      }
      for (std::size_t l = 0; integral_->most_loss_ < 1 && l < i; ++l) link(i, l);
    }
    scratch_->sums[0] = scratch_->terms[0];
    scratch_->turns.resize(axes_.back().turns.size() / lanes + 1);
    scratch_->marks.resize(scratch_->turns.size());
    angles_[0] = 1;
    descend(1, least_loss_, 1);

    Phasor sum;
    for (std::size_t lane = 0; lane < lanes; ++lane) sum += total_[lane];
    for (const Axis& axis : axes_) sum /= static_cast<double>(axis.turns.size());
    return times(sum, turns(shift * turns.wrapped(total)));
  }

 private:
  /// The loss between two axes is Σ p_j p_l less the real part of this link, once it is turned.
  void link(std::size_t i, std::size_t l) {
    const Stratum& stratum = *integral_->stratum_;
    Phasor sum;
    double weight = 0;
    for (std::size_t r = 0; r < stratum.runs.size(); ++r) {
      const double count = stratum.runs[r].count;
      sum += times(scratch_->terms[i][r / lanes][r % lanes],
                   std::conj(scratch_->terms[l][r / lanes][r % lanes])) *
             count;
      weight += stratum.chances[r][axes_[i].group] * stratum.chances[r][axes_[l].group] * count;
    }
    links_[i][l] = sum * (2.0 / stratum.size);
    const double strength = std::sqrt(std::norm(links_[i][l]));
    strengths_[i] += strength;
    least_loss_ += 2 * weight / stratum.size - strength;
  }

  /// `loss` counts the later axes' links at their best.
  void descend(std::size_t axis, double loss, Phasor mark) {
    const Axis& own = axes_[axis];
    Phasor pull;
    for (std::size_t l = 0; l < axis; ++l) pull += times(links_[axis][l], std::conj(angles_[l]));
    std::size_t kept = 0;
    for (std::size_t u = 0; u < own.turns.size(); ++u) {
      const Phasor turn = own.turns[u];
      const double own_loss =
          loss + strengths_[axis] - (turn.real() * pull.real() - turn.imag() * pull.imag());
      if (own_loss > integral_->most_loss_) continue;
      // The fixed bound is for GCC 13, which would unfold the recursion beyond it, and warn.
      if (axis + 1 < most_groups && axis + 1 < axes_.size()) {
        angles_[axis] = turn;
        summed_ = std::min(summed_, axis - 1);
        descend(axis + 1, own_loss, times(mark, own.marks[u]));
        continue;
      }
      if (kept % lanes == 0) scratch_->marks[kept / lanes] = {};
      scratch_->turns[kept / lanes].set(kept % lanes, turn);
      scratch_->marks[kept / lanes].set(kept % lanes, own.marks[u]);
      ++kept;
    }
    if (kept > 0) add_chord((kept - 1) / lanes + 1, mark);
  }

  /// A lane that has no angle has the mark 0.
  void add_chord(std::size_t octets, Phasor mark) {
    const std::size_t last = axes_.size() - 1;
    vectorised(
        set_, [&](auto width) __attribute__((always_inline)) {
          using Number = Phasors<width()>;
          for (; summed_ + 1 < last; ++summed_) {
            const Number turn(angles_[summed_ + 1]);
            const PhasorOctet* before = scratch_->sums[summed_].data();
            const PhasorOctet* terms = scratch_->terms[summed_ + 1].data();
            for (PhasorOctet& sum : scratch_->sums[summed_ + 1])
              (Number(*before++) + turn * Number(*terms++)).store(sum);
          }
          const PhasorOctet* sums = scratch_->sums[last - 1].data();
          const PhasorOctet* chances = scratch_->terms[last].data();
          for (std::size_t octet = 0; octet < octets; ++octet) {
            const Number turn(scratch_->turns[octet]);
            const auto factor = [&](std::uint32_t r) __attribute__((always_inline)) {
              return Number(sums[r / lanes][r % lanes]) +
                     turn * chances[r / lanes].re.lanes[r % lanes];
            };
            // Two products are under way, so that neither waits for its last step.
            Number first(1.0);
            for (const std::vector<std::uint32_t>& runs : integral_->runs_by_bit_) {
              Number second = runs.size() % 2 == 1 ? first * factor(runs.back()) : first;
              for (std::size_t i = 0; i + 1 < runs.size(); i += 2) {
                first = first * factor(runs[i]);
                second = second * factor(runs[i + 1]);
              }
              first = first * second;
            }
            (Number(total_) + first * (Number(scratch_->marks[octet]) * Number(mark)))
                .store(total_);
          }
        });
  }

  PhasorOctet total_;
  const SizeIntegral* integral_;
  std::span<const Axis> axes_;
  Scratch* scratch_;
  InstructionSet set_;
  std::array<std::array<Phasor, most_groups>, most_groups> links_{};
  Reals strengths_{};  ///< Each sums the sizes of an axis's links to the earlier ones.
  double least_loss_ = 0;
  std::array<Phasor, most_groups> angles_{};
  std::size_t summed_ = 0;  ///< The scratch has the sums up to this axis, at these angles.
};

SizeIntegral::SizeIntegral(const Stratum& stratum, double tolerance) : stratum_(&stratum) {
  // A small block would have nothing to skip, so it is spared the links.
  most_loss_ = -std::expm1(2 * std::log(tolerance / 4) / stratum.size);
  if (most_loss_ > 0.99) most_loss_ = HUGE_VAL;
  for (const std::size_t group : present_groups(stratum)) {
    const int size = stratum.sizes[group];
    const Turns turns(axes_.empty() ? 1 : angles_for(size, stratum.size, tolerance));
    Axis& axis = axes_.emplace_back(Axis{group, {}, {}});
    for (std::int64_t u = 0; u < turns.period(); ++u) {
      axis.turns.push_back(turns(u));
      axis.marks.push_back(turns(-u * size));
    }
  }
  const int longest = std::ranges::max(stratum.runs, {}, &ScoreRun::count).count;
  for (unsigned bit = std::bit_floor(static_cast<unsigned>(longest)); bit > 0; bit /= 2) {
    std::vector<std::uint32_t>& runs = runs_by_bit_.emplace_back();
    for (std::uint32_t r = 0; r < stratum.runs.size(); ++r) {
      if ((stratum.runs[r].count & bit) != 0) runs.push_back(r);
    }
  }
}

Phasor SizeIntegral::at(const Frequencies& f, const Turns& turns, Scratch& scratch,
                        InstructionSet set) const {
  return Walk(*this, scratch, set).run(f, turns);
}

Characteristic::Characteristic(const Lattice& lattice, const Turns& turns, double tolerance,
                               InstructionSet set)
    : lattice_(&lattice), turns_(&turns), tolerance_(tolerance), set_(set) {
  SizeIntegral::Scratch scratch;
  for (const Stratum& stratum : lattice.strata) {
    integrals_.emplace_back(stratum, tolerance_of_each(lattice, tolerance));
    size_chances_.push_back(integrals_.back().at({}, turns, scratch, set).real());
  }
}

Phasor Characteristic::at(const Frequencies& f, SizeIntegral::Scratch& scratch) const {
  Phasor product = 1;
  for (std::size_t s = 0; s < integrals_.size(); ++s) {
    if (std::norm(product) < 1e-4 * tolerance_ * tolerance_) return 0;
    Phasor power = integrals_[s].at(f, *turns_, scratch, set_) / size_chances_[s];
    for (int left = lattice_->strata[s].repeat; left > 0; left /= 2, power = times(power, power)) {
      if (left % 2 == 1) product = times(product, power);
    }
  }
  return product;
}

double Characteristic::log_mean_weight() const {
  return lattice_->log_scale + std::log(size_chances_.front());
}

double operations_for(const Lattice& lattice, double tolerance) {
  double sum = 0;
  for (const Stratum& stratum : lattice.strata)
    sum += integral_operations(stratum, tolerance_of_each(lattice, tolerance));
  return sum;
}

}  // namespace exactrank::engine::spectrum
