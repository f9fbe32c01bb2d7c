// The rank sums of three or more groups, as the points of a lattice.
//
// A group's coordinate x_j is its sum of scores, with each counted from its block's lowest in units
// of their spacing. The coordinates have a fixed total, so the last is left out of the axes.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "engine/model/kernel.hpp"

namespace exactrank::engine::spectrum {

/// The frequencies that matter grow tenfold with each group, and eight would have 10⁸.
inline constexpr std::size_t most_groups = 7;

using Point = std::array<Coordinate, most_groups>;
using Reals = std::array<double, most_groups>;
using Square = std::array<Reals, most_groups>;

/// Some like blocks, and a model in which their values fall to the groups independently. Given the
/// groups' sizes, that model is the law of the allocations, tilted or not.
struct Stratum {
  Counts sizes;
  ScoreRuns runs;
  int size;
  int repeat;
  std::vector<Reals> chances{};  ///< A value of each run goes to each group with this chance.
};

/// The groups ascend in size here, and exchangeable ones are neighbours.
struct Lattice {
  explicit Lattice(const Kernel& kernel);

  [[nodiscard]] std::size_t groups() const { return order.size(); }
  [[nodiscard]] std::size_t axes() const { return groups() - 1; }
  [[nodiscard]] bool is_one_block() const {
    return strata.size() == 1 && strata.front().repeat == 1;
  }

  /// Writes the kernel's summary at a point, of which only the axes are read.
  void summarise(const Point& point, Coordinate* summary) const;
  /// The least coordinate at which a group's rank sum is at least its mean.
  [[nodiscard]] Coordinate middle(std::size_t group) const;

  /// Returns the most that Σ c_j x_j can be.
  [[nodiscard]] double largest(const Reals& c) const;
  /// Returns a value that Σ c_j x_j exceeds with a chance of about e^(−depth) at most.
  [[nodiscard]] double extreme(const Reals& c, double depth) const;

  /// Returns one block's lattice under the weights e^(λ·x), where x sums the `raised` groups'
  /// coordinates, and λ takes the mean of x to `target`.
  [[nodiscard]] Lattice tilted(unsigned raised, double target) const;

  std::vector<std::size_t> order;  ///< Each group has this place in the kernel.
  std::vector<int> classes;        ///< Groups of one class can trade places.
  std::vector<Stratum> strata;
  Coordinate spacing;
  Point offsets{};  ///< A rank sum is its offset plus the spacing times its coordinate.
  Coordinate total = 0;
  Reals sizes{};  ///< These are summed over the blocks.
  Reals means{};  ///< These and the covariance are without the tilt.
  Square covariance{};

  Reals tilts{};  ///< A point has the weight e^(Σ tilts[j]·x_j), over all the groups.
  /// The mean weight is this times the model's chance of the groups' sizes, on a log scale.
  double log_scale = 0;
};

}  // namespace exactrank::engine::spectrum
