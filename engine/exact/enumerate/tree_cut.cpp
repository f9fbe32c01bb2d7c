// Cutting the top of the tree of allocations into prefixes, which are the parallel tasks.
#include <vector>

#include "engine/exact/enumerate/walker.hpp"

namespace exactrank::engine {

std::vector<Prefix> prefixes_of(const Kernel& kernel, const TreeCut& cut, const Context& context) {
  Walker walker(kernel);
  const double step = StepOperations(kernel).split;
  Reservation held(context.memory());
  std::vector<Prefix> prefixes{walker.root()};
  for (std::size_t run = 0; run < cut.depth && prefixes.size() < cut.enough; ++run) {
    std::vector<Prefix> deeper;
    Prefix child;
    std::size_t made = 0;
    for (Prefix& prefix : prefixes) {
      if (prefix.run > run || deeper.size() > cut.most) {
        deeper.push_back(std::move(prefix));
      } else {
        for (Cursor cursor; walker.next_child(prefix, cursor, child);) {
          // Many equal groups can have far more children than was estimated.
          context.spend(step);
          context.check();
          held.resize(++made * (200 + 16 * child.summary.size()));
          deeper.push_back(child);
        }
      }
    }
    prefixes = std::move(deeper);
  }
  return prefixes;
}

}  // namespace exactrank::engine
