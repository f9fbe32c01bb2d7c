#include "engine/model/approximate_counts.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <numbers>
#include <numeric>
#include <vector>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine {
namespace {

/// `count` boxes that each hold from 0 to `room` items.
struct Boxes {
  double room;
  double count;
};

/// A box's content when x items have the weight e^(−a·x).
struct Content {
  Content(double room, double a) {
    const double one = std::expm1(a);
    const double all = std::expm1(std::min(a * (room + 1), 300.0));
    log_weight = std::log(all / (all + 1) * (one + 1) / one);
    mean = 1 / one - (room + 1) / all;
    variance = (one + 1) / (one * one) - (room + 1) * (room + 1) * (all + 1) / (all * all);
  }
  double log_weight;
  double mean;
  double variance;
};

/// ln of the ways to put `items`, at most half of the room, in the boxes: the saddle point of
/// Π(1 + q + … + q^room). `boxes` are left with the room that a typical way leaves.
double log_ways_to_fill(std::vector<Boxes>& boxes, double items) {
  if (items <= 0) return 0;
  double count = 0;
  double widest = 0;
  for (const Boxes& own : boxes) {
    count += own.count;
    widest = std::max(widest, own.room);
  }
  double a = std::log1p(count / items);  // the answer if no box were ever full
  double log_ways = 0;
  for (int round = 0; round < 30;
       ++round) {  // Newton's, until the mean is a tenth of a deviation off
    double mean = 0;
    double variance = 0;
    log_ways = a * items;
    for (const Boxes& own : boxes) {
      const Content content(own.room, a);
      log_ways += own.count * content.log_weight;
      mean += own.count * content.mean;
      variance += own.count * content.variance;
    }
    log_ways -= std::log(std::max(1.0, 2 * std::numbers::pi * variance)) / 2;
    if ((mean - items) * (mean - items) <= variance / 100) break;
    a = std::max({a + (mean - items) / variance, a / 8, 1e-3 / widest});
  }

  std::map<double, double> left;
  for (const Boxes& own : boxes) {
    const double room = std::max(0.0, own.room - Content(own.room, a).mean);
    const double whole = std::floor(room);
    left[whole] += own.count * (whole + 1 - room);
    left[whole + 1] += own.count * (room - whole);
  }
  boxes.clear();
  for (const auto& [room, number] : left) {
    if (room > 0) boxes.push_back({room, number});
  }
  return std::max(0.0, log_ways);
}

std::vector<Boxes> boxes_of(std::span<const int> rooms) {
  std::map<int, double> counts;
  for (const int room : rooms) counts[room] += 1;
  std::vector<Boxes> boxes;
  for (const auto& [room, count] : counts) {
    if (room > 0) boxes.push_back({static_cast<double>(room), count});
  }
  return boxes;
}

}  // namespace

// The groups take their values from the runs one after another, the smallest first, so that a
// dominant group just takes what is left.
double log_table_count(const Counts& sizes, const Counts& runs) {
  std::vector<Boxes> boxes = boxes_of(runs);
  if (boxes.empty() || boxes.back().room == 1) return log_multinomial(sizes);
  Counts ascending = sizes;
  std::ranges::sort(ascending);
  double log_tables = 0;
  for (std::size_t j = 0; j + 1 < sizes.size() && runs.size() > 1; ++j)
    log_tables += log_ways_to_fill(boxes, ascending[j]);
  return std::min(log_tables, log_multinomial(sizes));
}

double split_count(int total, std::span<const int> limits) {
  const auto open =
      static_cast<double>(std::ranges::count_if(limits, [](int limit) { return limit > 0; }));
  const double nearer_end =
      std::min<double>(total, std::reduce(limits.begin(), limits.end(), 0.0) - total);
  if (open < 2 || nearer_end <= 0) return 1;
  if (nearer_end == 1) return open;
  std::vector<Boxes> boxes = boxes_of(limits);
  return capped_exp(log_ways_to_fill(boxes, nearer_end));
}

// The vectors are the lattice points of a zonotope with an edge of length c_u c_v for each pair.
// Its volume sums over spanning trees, which gives Πc · N^(k−2); the next terms, one for each
// group that a forest can leave out, count the boundary.
double log_rank_sum_vectors(std::span<const int> counts, double dilation) {
  const double all = std::reduce(counts.begin(), counts.end(), 0.0);
  double sum = 0;
  double groups = 0;
  for (const double c : counts) {
    if (c == 0) continue;
    groups += 1;
    sum += std::log(c * all * dilation + 1);
  }
  return groups < 2 ? 0 : std::max(0.0, sum - std::log1p(all * all * dilation));
}

// As for multisets: m values out of w ascend in w(w+1)…(w+m−1)/m! ways. The sums crowd towards
// their mean, so w is somewhat less than their range.
double log_sorted_share(std::span<const int> counts, double dilation) {
  const double all = std::reduce(counts.begin(), counts.end(), 0.0);
  double sum = 0;
  double alike = 0;
  for (std::size_t j = 1; j < counts.size(); ++j) {
    alike = counts[j] == counts[j - 1] ? alike + 1 : 0;
    const double choices = 1 + 0.8 * dilation * counts[j] * (all - counts[j]);
    sum += std::log((1 + alike / choices) / (1 + alike));
  }
  return sum;
}

double dilation_of(const Layout& layout) {
  const std::int64_t spacing = common_spacing(layout);
  double spread = 0;
  for (const Block& block : layout.blocks) {
    const double m = block.size();
    const double squares =
        block.untied() ? 1
                       : static_cast<double>(Block{block.sizes, block.listed}.squared_scores()) *
                             3 / std::max(1.0, m * m * m - m);
    spread += std::sqrt(squares) * block.repeat * block.weight;
  }
  return spacing == 0 ? 0 : spread * 2 / static_cast<double>(spacing);
}

}  // namespace exactrank::engine
