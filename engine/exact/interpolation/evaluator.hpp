// The generating function F(a) = Σ count(s)·ω^(a·s), at eight conjugate points at once.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/arithmetic/prime_field.hpp"
#include "engine/arithmetic/residues.hpp"
#include "engine/exact/interpolation/scheme.hpp"
#include "engine/runtime/vectorised.hpp"

namespace exactrank::engine {

/// Eight primitive roots of unity of one order: ω^(M/order) to the power of each unit.
struct Conjugates {
  int period;
  int order;
  std::span<const int> units;  ///< the first serves the lanes that have none

  /// From a function of ω^e, for each e, to that function of each root's e-th power.
  void tabulate(const std::vector<double>& function, std::vector<Octet>& table) const;
};

/// Each thread has its own.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  virtual void use(const Conjugates& roots) = 0;
  /// The frequencies are by group, and below the roots' order. The value is within 0.9p.
  virtual void evaluate(const Sums& frequencies, Octet& value) = 0;
};

/// For one octet, or infinite if the way does not apply.
double recurrence_operations(const Scheme& scheme);
double dealing_operations(const Scheme& scheme);

std::unique_ptr<Evaluator> recurrence_evaluator(const Scheme& scheme, const PrimeField& field,
                                                InstructionSet set);
std::unique_ptr<Evaluator> dealing_evaluator(const Scheme& scheme, const PrimeField& field,
                                             InstructionSet set);

/// The quicker of the two.
std::unique_ptr<Evaluator> evaluator_for(const Scheme& scheme, const PrimeField& field,
                                         InstructionSet set);

/// ω^e for each e, as residues.
std::vector<double> root_powers(const PrimeField& field, int period);

/// The vectors of counts up to `sizes`, by their sum and then by their place in the box, whose
/// first axis is its fastest.
std::vector<Sums> counts_by_level(std::span<const int> sizes, int last_level);

}  // namespace exactrank::engine
