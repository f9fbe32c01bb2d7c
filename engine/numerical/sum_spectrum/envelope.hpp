// Where the characteristic function can be large, found without computing it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "engine/numerical/sum_spectrum/characteristic.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine::spectrum {

/// The frequencies of an axis are the multiples of its stride, below the period.
struct Mesh {
  /// Each axis gets a period of at least its width.
  Mesh(const Reals& widths, std::size_t axes);

  std::int64_t period = 1;
  Frequencies strides{};
  double cells = 1;  ///< This is the number of frequencies.
};

class Envelope {
 public:
  /// All must outlive it. Nothing is known of the envelope below the `floor`.
  Envelope(const Lattice& lattice, const Mesh& mesh, const Turns& turns, double floor,
           const Context& context);

  /// Visits the frequencies whose envelope reaches the floor and that ascend within each class,
  /// with the envelope. It stops, and returns false, once it has tried more than `most`.
  bool for_each(double most, const std::function<void(const Frequencies&, double)>& visit) const;

 private:
  class Search;
  /// For a weight on each run, 1 − |the weighted mean of ω^(f·score)|, pooled over the strata.
  struct Distances {
    std::vector<double> weights;       ///< These are by stratum and run, and sum to 1.
    std::vector<float> of{};           ///< These go by f, up to half of the period.
    std::vector<std::int32_t> near{};  ///< The f that can matter, nearest first.
  };

  void tabulate(Distances& distances, double farthest, const Context& context) const;
  [[nodiscard]] const Distances& between(std::size_t j, std::size_t l) const {
    return tables_[table_of_[j][l]];
  }
  [[nodiscard]] double distance(const Frequencies& f, std::size_t j, std::size_t l) const;
  /// Returns the envelope, given the loss.
  [[nodiscard]] double height(const Frequencies& f, double loss) const;

  const Lattice* lattice_;
  const Mesh* mesh_;
  const Turns* turns_;
  double exponent_ = 0;  ///< The envelope is (1 − loss)^exponent.
  double most_loss_ = 0;
  Square weights_{};  ///< The loss sums these times the pairs' distances.
  Reals shares_{};    ///< The axes up to each, and the last group, have at most this chance.
  std::vector<double> caps_;  ///< No stratum counts a distance above its own.
  std::vector<Distances> tables_;
  std::array<std::array<std::size_t, most_groups>, most_groups> table_of_{};
};

}  // namespace exactrank::engine::spectrum
