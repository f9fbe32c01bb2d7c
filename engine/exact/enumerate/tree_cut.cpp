// Cutting the top of the tree of allocations into prefixes, which are the parallel tasks.
#include <vector>

#include "engine/exact/enumerate/walker.hpp"

namespace exactrank::engine {

std::vector<Prefix> prefixes_of(const Kernel& kernel, const TreeCut& cut) {
  Walker walker(kernel);
  std::vector<Prefix> prefixes{walker.root()};
  for (std::size_t run = 0; run < cut.depth && prefixes.size() < cut.enough; ++run) {
    std::vector<Prefix> deeper;
    Prefix child;
    for (Prefix& prefix : prefixes) {
      if (prefix.run > run || deeper.size() > cut.most) {
        deeper.push_back(std::move(prefix));
      } else {
        for (Cursor cursor; walker.next_child(prefix, cursor, child);) deeper.push_back(child);
      }
    }
    prefixes = std::move(deeper);
  }
  return prefixes;
}

}  // namespace exactrank::engine
