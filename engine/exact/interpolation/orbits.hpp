// The points at which the generating function F must be evaluated.
//
// F is unchanged when groups of one size trade frequencies, and gains a known phase when all are
// shifted alike, or negated if the ranks have a mirror image. Multiplying them by a unit gives a
// conjugate point. F must be evaluated there too, but by the same steps with another primitive
// root, so conjugates share a vector's lanes, and their branches and table lookups.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/arithmetic/prime_field.hpp"
#include "engine/arithmetic/residues.hpp"
#include "engine/exact/interpolation/frequency_index.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

class Orbits {
 public:
  /// The points whose frequencies generate the multiples of `period / order`.
  struct Family {
    int order;
    std::vector<int> units{};    ///< modulo the order, and up to sign if there is a mirror image
    std::vector<Sums> points{};  ///< one of each orbit, by group, over `period / order`
    /// Of its values. They are an octet for each point and eight units, with the points inside.
    std::size_t first_octet = 0;

    [[nodiscard]] std::size_t batches() const {
      return (units.size() + Octet::size - 1) / Octet::size;
    }
  };

  /// Both outlive it.
  Orbits(const Scheme& scheme, const FrequencyIndex& index, const Context& context);

  [[nodiscard]] const std::vector<Family>& families() const { return families_; }
  [[nodiscard]] std::size_t octets() const { return octets_; }

  /// From F at these points to F at all of the index's.
  void spread(const Octet* values, const PrimeField& field, double* all,
              const Context& context) const;

 private:
  /// Calls `visit(number, phase)` for each vector of the index where F is ω^phase times F at a
  /// point times `factor`.
  template <class Visit>
  void for_each_image(const Sums& point, int factor, const Visit& visit) const;

  const Scheme* scheme_;
  const FrequencyIndex* index_;
  std::vector<int> class_bounds_{0};  ///< among the groups
  std::vector<Family> families_;
  std::size_t octets_ = 0;
};

}  // namespace exactrank::engine
