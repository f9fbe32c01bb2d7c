// The few values of the characteristic function that give the chance of a smooth region.
#pragma once

#include <optional>
#include <vector>

#include "engine/numerical/sum_spectrum/envelope.hpp"

namespace exactrank::engine::spectrum {

/// How much each frequency can weigh in a region's chance: the size of the region's own transform.
struct Weighing {
  double points;  ///< The region has about so many,
  double radius;  ///< and reaches so many standard deviations.
  bool curved;    ///< The transform of a flat face falls more slowly.
};

struct Spectrum {
  struct Term {
    Frequencies f;
    Phasor value;  ///< φ(f), over the number of frequencies; twice that if it stands for −f too
  };

  Mesh mesh;
  Turns turns;
  std::vector<Term> terms{};
  double error = 0;        ///< This estimates the error in a region's chance,
  double point_error = 0;  ///< and this in one point's.
  double log_mean_weight = 0;
};

/// The size of a frequency, in units of one over the standard deviation along it.
double deviations_at(const Lattice& lattice, const Turns& turns, const Frequencies& f);
double weight_at(const Lattice& lattice, const Mesh& mesh, const Weighing& weighing,
                 double deviations);

/// Returns a spectrum whose error is about `tolerance`, or nothing if finding it would take more
/// than `most_operations`.
std::optional<Spectrum> find_spectrum(const Lattice& lattice, const Mesh& mesh,
                                      const Weighing& weighing, double tolerance,
                                      double most_operations, const Context& context);

}  // namespace exactrank::engine::spectrum
