// The characteristic function φ(f) = E ω^(f·x) of a lattice's coordinates.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/numerical/shared/phasors.hpp"
#include "engine/numerical/sum_spectrum/lattice.hpp"
#include "engine/runtime/vectorised.hpp"

namespace exactrank::engine::spectrum {

/// A frequency for each group, from 0 to before the period. The last group's is 0.
using Frequencies = std::array<std::int32_t, most_groups>;

/// The part of φ that one stratum gives, as an integral over the angles that mark the groups'
/// sizes.
class SizeIntegral {
 public:
  /// The stratum must outlive it. Each value is then right to within about `tolerance`.
  SizeIntegral(const Stratum& stratum, double tolerance);

  /// Each thread has its own.
  struct Scratch {
    /// These hold a number for each run, eight to an octet: each axis's term, and the sum of the
    /// turned terms up to that axis.
    std::array<std::vector<PhasorOctet>, most_groups> terms{};
    std::array<std::vector<PhasorOctet>, most_groups> sums{};
    std::vector<PhasorOctet> turns{};
    std::vector<PhasorOctet> marks{};
  };
  /// Returns E[ω^(f·x); the sizes are right], under the model of independent values.
  [[nodiscard]] Phasor at(const Frequencies& f, const Turns& turns, Scratch& scratch,
                          InstructionSet set) const;

 private:
  class Walk;
  struct Axis {
    std::size_t group;
    std::vector<Phasor> turns;  ///< e^(iu) at each angle u
    std::vector<Phasor> marks;  ///< e^(−iu·size)
  };

  const Stratum* stratum_;
  std::vector<Axis> axes_;  ///< The groups ascend in size, and the first has only the angle 0.
  /// A product of the runs' powers is formed by squaring. These are the runs whose counts have each
  /// bit, from the highest.
  std::vector<std::vector<std::uint32_t>> runs_by_bit_;
  double most_loss_;  ///< Beyond this, an angle is skipped.
};

class Characteristic {
 public:
  /// Both must outlive it.
  Characteristic(const Lattice& lattice, const Turns& turns, double tolerance, InstructionSet set);

  /// A value below the tolerance may be given as 0.
  [[nodiscard]] Phasor at(const Frequencies& f, SizeIntegral::Scratch& scratch) const;
  /// ln E e^(tilts·x), for a tilted lattice.
  [[nodiscard]] double log_mean_weight() const;

 private:
  const Lattice* lattice_;
  const Turns* turns_;
  double tolerance_;
  InstructionSet set_;
  std::vector<SizeIntegral> integrals_;
  std::vector<double> size_chances_;
};

/// The cost of a typical value of φ.
double operations_for(const Lattice& lattice, double tolerance);

}  // namespace exactrank::engine::spectrum
