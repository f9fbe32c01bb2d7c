#include "engine/numerical/moments/shares.hpp"

#include <algorithm>
#include <cmath>

namespace exactrank::engine::moments {
namespace {

/// Appends two points that have the same first three moments as these scores.
void add_gauss_pair(std::span<const Share> scores, Shares& nodes) {
  double count = 0;
  double mean = 0;
  for (const Share& own : scores) {
    count += own.count;
    mean += own.count * own.score;
  }
  mean /= count;
  double variance = 0;
  double third = 0;
  for (const Share& own : scores) {
    const double x = own.score - mean;
    variance += own.count * x * x;
    third += own.count * x * x * x;
  }
  const double shift = third / (2 * variance);
  const double half = std::sqrt(variance / count + shift * shift);
  nodes.push_back({mean + shift - half, count * (half + shift) / (2 * half)});
  nodes.push_back({mean + shift + half, count * (half - shift) / (2 * half)});
}

}  // namespace

Shares shares_of(const Block& block, double scale) {
  Shares shares;
  for (const auto& [score, count] : block.runs())
    shares.push_back({scale * static_cast<double>(score), static_cast<double>(count)});
  return shares;
}

Shares coarsened(std::span<const Share> scores, double width) {
  Shares nodes;
  for (auto first = scores.begin(); first != scores.end();) {
    const auto end = std::ranges::upper_bound(scores, first->score + width, {}, &Share::score);
    if (end - first > 2) {
      add_gauss_pair({first, end}, nodes);
    } else {
      nodes.insert(nodes.end(), first, end);
    }
    first = end;
  }
  return nodes;
}

}  // namespace exactrank::engine::moments
