// One step of the inverse transform, for 32 sequences side by side.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "engine/arithmetic/residues.hpp"
#include "engine/exact/interpolation/frequency_index.hpp"
#include "engine/runtime/vectorised.hpp"

namespace exactrank::engine {

/// A row for each frequency of one group, and a lane for each vector of the other groups'.
class Tile {
 public:
  /// Four sums under way hide the latency of a multiply-add.
  static constexpr std::size_t lanes = 4 * Octet::size;

  /// `powers` are those of ω, and outlive it.
  Tile(const std::vector<double>& powers, double prime, InstructionSet set);

  /// From `values`, which `index` numbers on `positions`. The lanes are the vectors of all but the
  /// last position, from `first` on as `plain` numbers them. It may read an octet past the values.
  void gather(const double* values, const FrequencyIndex& index, const FrequencyIndex& plain,
              int positions, std::size_t first);
  /// From sequences that lie `stride` apart.
  void gather(const double* values, std::size_t stride, std::size_t count);

  /// Writes Σ_a row(a)·ω^(−a·s) for each s of `sums`, `stride` apart.
  void transform(std::span<const int> sums, double* out, std::size_t stride);

  /// The work of a transform, in inner products of the whole length.
  static double passes(int radix, double sums) {
    return (radix > 2 ? radix + 2 : radix - 1) + sums / radix;
  }
  static int radix_for(int terms, double sums);

 private:
  static constexpr std::size_t row_size = lanes + Octet::size;  ///< with room to copy by octets

  struct Source {
    const double* values;
    const FrequencyIndex* index;
    int last;  ///< the position of the new frequency
  };
  /// Lanes that differ only at position 0.
  struct Run {
    Sums vector;
    int lane;
    int length;
  };

  [[nodiscard]] double* row(int frequency) {
    return rows_.front().lanes.data() + frequency * row_size;
  }
  /// Σ_i rows(i)·ω^(i·turn)
  template <std::size_t Width>
  void inner_product(const double* rows, std::size_t stride, int terms, int turn,
                     double* out) const;
  /// The frequencies from the first to before `end`. `together`: they leave the lanes neighbours.
  template <std::size_t Width>
  void gather_run(const Source& source, const Run& run, int frequency, int end, bool together);
  /// Frequencies below `apart` part the lanes.
  void gather_lanes(const Source& source, std::span<const Run> runs, int apart);
  /// Of the vector with each frequency below `end` that has the remainder.
  template <class Visit>
  void for_each_number(const Source& source, const Sums& vector, int remainder, int end,
                       const Visit& visit) const;

  const std::vector<double>* powers_;
  int period_;
  double prime_;
  InstructionSet set_;
  std::vector<Octet> rows_;  ///< and after them, the folded ones
  /// A lane's frequencies are its remainder, and on from there in these steps.
  int step_ = 1;
  std::array<int, lanes> remainders_{};
  std::array<Run, lanes> runs_{};
  std::vector<std::size_t> numbers_;  ///< by remainder, of the first lane that has it
};

}  // namespace exactrank::engine
