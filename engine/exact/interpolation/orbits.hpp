// The points at which the generating function F must be evaluated.
//
// A point gives each group a frequency a_j, and F is taken there at x_j = ω^(a_j). F does not
// change when groups of one size trade frequencies. It gains only a known power of ω when all
// frequencies are shifted alike, or are negated where the scores are symmetric. The points that
// these moves connect are an orbit, and one evaluation serves them all.
//
// Multiplying every frequency by a unit (a number prime to the period) gives a conjugate point. It
// needs its own evaluation, but that takes the same steps with another root of unity. So eight
// conjugates are evaluated at once, in the lanes of one vector.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/arithmetic/prime_field.hpp"
#include "engine/arithmetic/residues.hpp"
#include "engine/exact/interpolation/frequency_index.hpp"
#include "engine/exact/interpolation/necklaces.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

class Orbits {
 public:
  /// The points whose frequencies have the gcd `period / order` with the period.
  struct Family {
    int order;
    std::vector<int> units{};    ///< Of u and −u, symmetric scores need only one.
    std::vector<Sums> points{};  ///< One of each orbit, divided by `period / order`.
    /// Where its values begin. Each batch of eight units has an octet for every point, in order.
    std::size_t first_octet = 0;

    [[nodiscard]] std::size_t batches() const {
      return (units.size() + Octet::size - 1) / Octet::size;
    }
  };

  /// The scheme and the index must outlive this.
  Orbits(const Scheme& scheme, const FrequencyIndex& index, const Context& context);

  [[nodiscard]] const std::vector<Family>& families() const { return families_; }
  [[nodiscard]] std::size_t octets() const { return octets_; }

  /// Takes F at the families' points, and writes to `all` its value at every point of the index,
  /// or at every one of the `necklaces` if they are given.
  void spread(const Octet* values, const PrimeField& field, const Necklaces* necklaces, double* all,
              const Context& context) const;

 private:
  /// Calls `visit(number, phase)` for each point of the index, or necklace, in the orbit of `point`
  /// · `factor`. F there is ω^phase times F at `point` · `factor`.
  template <class Visit>
  void for_each_image(const Sums& point, int factor, const Necklaces* necklaces,
                      const Visit& visit) const;

  const Scheme* scheme_;
  const FrequencyIndex* index_;
  std::vector<int> class_bounds_{0};  ///< Where each run of groups of one size begins.
  std::vector<Family> families_;
  std::size_t octets_ = 0;
};

}  // namespace exactrank::engine
