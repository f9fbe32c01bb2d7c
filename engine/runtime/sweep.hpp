// The frame around every long count: a sequence of steps, with progress and checkpoints between.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/runtime/checkpoint.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

class Sweep {
 public:
  virtual ~Sweep() = default;

  /// Takes all steps, going on from the context's checkpoint if that holds this sweep.
  void run(const Context& context);

 private:
  /// The relative cost of each step.
  [[nodiscard]] virtual std::vector<double> step_costs() const = 0;
  /// Takes one step; `context` is that step's share.
  virtual void advance(std::size_t step, const Context& context) = 0;

  virtual void save(Writer& out) const = 0;
  /// Becomes what it was when it was saved.
  virtual void load(SavedState& saved) = 0;
};

}  // namespace exactrank::engine
