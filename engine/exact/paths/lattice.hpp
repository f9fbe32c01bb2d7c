// The part of the lattice through which a path can pass and still sum to less than a threshold. A
// node is what the groups have left, sorted among those that are alike (Mehta and Patel, 1983).
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/exact/paths/course.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine::paths {

/// Sums are taken from the start of the path, or from its end.
enum End : std::uint8_t { from_start, from_end };

struct Edge {
  SignedWide term;
  std::array<std::uint32_t, 2> nodes;  ///< It leaves the first, and enters the second.
  std::uint32_t split;
};

/// The sums of the paths between a node and one end. It is empty if there are none.
struct Span {
  SignedWide least = SignedWide{1} << 125;
  SignedWide greatest = -1;

  [[nodiscard]] bool empty() const { return greatest < 0; }
};

struct Level {
  std::array<std::vector<Span>, 2> spans{};
  /// For each node, this is ln of the number of its completions that leave by their next step.
  std::vector<double> log_leaving{};
  std::vector<Edge> edges{};  ///< They lead to the next level.
  std::vector<Counts> splits{};
};

struct Lattice {
  /// The completions that leave are counted only if `log_factorials` has entries, from 0 to N.
  Lattice(const Course& course, SignedWide least_reaching,
          const std::vector<double>& log_factorials, const Context& context);

  SignedWide threshold;
  SignedWide doubt;
  std::vector<Level> levels;
  Reservation memory;
};

inline constexpr double edge_operations = 70;
inline constexpr double edge_bytes = 50;

}  // namespace exactrank::engine::paths
