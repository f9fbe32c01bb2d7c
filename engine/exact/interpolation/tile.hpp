// The inverse transform turns one group's frequency into its rank sum at a time. A tile takes that
// step for 32 sequences side by side.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "engine/arithmetic/residues.hpp"
#include "engine/exact/interpolation/frequency_index.hpp"
#include "engine/exact/interpolation/necklaces.hpp"
#include "engine/runtime/vectorised.hpp"

namespace exactrank::engine {

/// It has a row for each frequency of the group in hand, and a lane (a column) for each setting of
/// the other groups' frequencies. `gather` fills it, and `transform` reads it.
class Tile {
 public:
  /// With four sums under way at once, the processor need not wait for a multiply-add to finish.
  static constexpr std::size_t lanes = 4 * Octet::size;

  /// `powers` holds the powers of ω, and must outlive the tile.
  Tile(const std::vector<double>& powers, double prime, InstructionSet set);

  /// Fills the tile from `values`, which `index` numbers by vectors of `positions` frequencies. The
  /// last frequency picks the row. The others pick the lane: lane 0 has the vector that `plain`
  /// numbers `first`. Up to eight doubles past the end of the values may be read.
  void gather(const double* values, const FrequencyIndex& index, const FrequencyIndex& plain,
              int positions, std::size_t first);
  /// Fills the tile from values that are held by necklace. A shift by c multiplies them by
  /// `phases[c]`.
  void gather(const double* values, const NecklaceSources& sources, const double* phases,
              std::size_t first);
  /// Fills the tile from `count` whole sequences that lie `stride` apart.
  void gather(const double* values, std::size_t stride, std::size_t count);

  /// Writes Σ_a row(a)·ω^(−a·s) for each s of `sums`, `stride` apart.
  void transform(std::span<const int> sums, double* out, std::size_t stride);

  /// Returns the work of a transform, counted in inner products over all the rows.
  static double passes(int radix, double sums) {
    return (radix > 2 ? radix + 2 : radix - 1) + sums / radix;
  }
  /// Returns the divisor of `terms` that makes `passes` least.
  static int radix_for(int terms, double sums);

 private:
  static constexpr std::size_t row_size = lanes + Octet::size;  ///< A copy may overrun by an octet.

  struct Gathered {
    const double* values;
    const FrequencyIndex* index;
    int last;  ///< the position of the new frequency
  };
  /// Neighbouring lanes whose vectors differ only at position 0.
  struct Run {
    Sums vector;
    int lane;
    int length;
  };

  [[nodiscard]] double* row(int frequency) {
    return rows_.front().lanes.data() + frequency * row_size;
  }
  /// Writes Σ_i rows(i)·ω^(i·turn) for each lane.
  template <std::size_t Width>
  void inner_product(const double* rows, std::size_t stride, int terms, int turn,
                     double* out) const;
  /// Fills the run's rows from `frequency` to before `end`. `together` says that for these rows the
  /// lanes' values lie next to each other.
  template <std::size_t Width>
  void gather_run(const Gathered& source, const Run& run, int frequency, int end, bool together);
  /// Fills the tile lane by lane. In the rows below `apart`, the lanes' values are not neighbours.
  void gather_lanes(const Gathered& source, std::span<const Run> runs, int apart);
  /// Extends `vector` by each frequency below `end` that has this remainder, and visits its number.
  template <class Visit>
  void for_each_number(const Gathered& source, const Sums& vector, int remainder, int end,
                       const Visit& visit) const;

  const std::vector<double>* powers_;
  int period_;
  double prime_;
  InstructionSet set_;
  std::vector<Octet> rows_;  ///< The rows that `transform` folds come after the others.
  /// F is 0 at most frequencies, so row r of a lane holds the frequency remainder + r · `step_`.
  int step_ = 1;
  std::array<int, lanes> remainders_{};
  std::array<Run, lanes> runs_{};
  std::vector<std::size_t> numbers_;  ///< For each remainder, where its first lane's values lie.
  std::vector<NecklaceSources::Row> spare_sources_;
};

}  // namespace exactrank::engine
