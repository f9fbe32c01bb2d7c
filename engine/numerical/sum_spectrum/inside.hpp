// The tails of a statistic as 1 less the chance of the points inside. The error is absolute, so
// this serves down to about 1e-9.
#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "engine/numerical/shared/accuracy.hpp"
#include "engine/numerical/sum_spectrum/rows.hpp"

namespace exactrank::engine::spectrum {

/// The periods that keep apart the points within this radius and all others of any weight.
Mesh mesh_for(const Lattice& lattice, const Acceptance& region, double radius, double tolerance);

class Inside {
 public:
  /// Serves the radii up to `reach`, to the accuracy's share of the tail `level`. The lattice, the
  /// region and the context must outlive it.
  Inside(const Lattice& lattice, const Acceptance& region, double reach, double level,
         const Accuracy& accuracy, const Context& context);

  [[nodiscard]] double reach() const { return reach_; }
  [[nodiscard]] double error() const { return rows_.spectrum().error; }

  /// The points that have one key.
  struct Level {
    std::vector<Coordinate> key;
    double chance;
    bool attained;  ///< Its chance stands out from the error.
  };
  /// A question about a threshold, or else about all the points from one radius to another.
  struct Shell {
    double inner;
    double outer;
    const Value* threshold = nullptr;

    double tail = 0;  ///< This is the chance of lying at or beyond the inner radius.
    std::vector<Level> levels{};
  };
  /// Answers them all, in one walk over the rows.
  void measure(std::span<Shell> shells) const;
  /// The cost of a walk to this radius, for one shell.
  [[nodiscard]] double operations(double radius) const {
    return rows_.operations(*region_, radius, 1);
  }

  /// Returns the tail as if the points filled the ellipsoid evenly, which takes no walk. Its error
  /// is small on a fine lattice. It is known for three and four groups.
  [[nodiscard]] std::optional<RoughTail> smooth_tail(double radius) const;

 private:
  class Task;

  const Lattice* lattice_;
  const Acceptance* region_;
  const Context* context_;
  double reach_;
  Rows rows_;
  /// The main peak's frequencies, each as its length for a radius of 1, and its centred value.
  std::vector<std::pair<double, double>> peak_;
  double side_peaks_ = 0;  ///< The others can add this much to a tail.
};

}  // namespace exactrank::engine::spectrum
