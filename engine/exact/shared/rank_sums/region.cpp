#include "engine/exact/shared/rank_sums/region.hpp"

#include <algorithm>
#include <utility>

namespace exactrank::engine {

/// A depth-first walk over prefixes that appends to the trie, and takes back what leads nowhere.
struct Region::Builder {
  /// A set of the prefix's groups, by its count and its sum.
  struct Subset {
    int count;
    int sum;
  };

  Region& region;
  int slack;
  double ball;
  std::size_t depth = region.groups() - 2;
  int observations = static_cast<int>(region.lowest_.size()) - 1;
  int total = region.lowest_.back();
  Sums sums{};
  std::vector<Subset> subsets = std::vector<Subset>(std::size_t{1} << depth);

  [[nodiscard]] bool follows_equal(std::size_t position) const {
    return region.counts_[position] == region.counts_[position - 1];
  }

  /// The sums that the group at `position` may have, given those of the middle groups before it.
  [[nodiscard]] std::pair<int, int> bounds(std::size_t position) const {
    int low = 0;
    int high = total;
    for (std::size_t i = 0; i < std::size_t{1} << (position - 1); ++i) {
      const int count = subsets[i].count + region.counts_[position];
      low = std::max(low, region.lowest_[count] - subsets[i].sum);
      high = std::min(high, total - region.lowest_[observations - count] - subsets[i].sum);
    }
    if (std::isinf(ball)) return {low, high};
    const auto [centre, reach] = chord(position);
    return {std::max(low, static_cast<int>(std::ceil(centre - reach))),
            std::min(high, static_cast<int>(std::floor(centre + reach)))};
  }

  /// The same within the ball, where the groups still to come do best to share their sum evenly.
  [[nodiscard]] std::pair<double, double> chord(std::size_t position) const {
    const double mean = 1.0 * total / observations;
    double room = ball;
    for (std::size_t j = 1; j < position; ++j)
      room -= std::pow(sums[j] - mean * region.counts_[j], 2) / region.counts_[j];
    const Subset& before = subsets[(std::size_t{1} << (position - 1)) - 1];
    const double left = observations - before.count;
    const double own = region.counts_[position];
    room -= std::pow(before.sum - mean * before.count, 2) / left;
    return {(total - before.sum) * own / left,
            room < 0 ? -1 : std::sqrt(room * own * (left - own) / left)};
  }

  bool add_row() {
    const std::size_t last = depth + 1;
    auto [low, high] = bounds(last);
    const int outer = total - subsets.back().sum;  // the first and last groups together
    if (depth == 0) {
      if (follows_equal(1)) low = std::max(low, (outer - slack + 1) >> 1);
    } else {
      if (follows_equal(last)) low = std::max(low, sums[depth] - slack);
      if (follows_equal(1)) low = std::max(low, outer - sums[1] - slack);
    }
    region.rows_.push_back({0, low, std::max(0, high - low + 1)});
    region.prefixes_.insert(region.prefixes_.end(), &sums[1], &sums[last]);
    return high >= low;
  }

  void drop_last(std::size_t position) {
    if (position <= depth) return region.branches_[position - 1].pop_back();
    region.rows_.pop_back();
    region.prefixes_.resize(region.prefixes_.size() - depth);
  }

  /// Appends the node that chooses the sum at `position`. False if no cell lies below it.
  bool add(std::size_t position) {
    if (position > depth) return add_row();
    auto [low, high] = bounds(position);
    if (position > 1 && follows_equal(position)) low = std::max(low, sums[position - 1]);
    if (position == region.halved_)
      high = std::min(high, region.mirror_sum(region.counts_[position]) / 2);

    const std::size_t children =
        position == depth ? region.rows_.size() : region.branches_[position].size();
    Branch branch{low, 0, static_cast<std::uint32_t>(children)};
    const std::size_t known = std::size_t{1} << (position - 1);
    std::uint32_t trailing_empty = 0;
    for (int sum = low; sum <= high; ++sum) {
      sums[position] = sum;
      for (std::size_t i = 0; i < known; ++i) {
        subsets[known + i] = {subsets[i].count + region.counts_[position], subsets[i].sum + sum};
      }
      trailing_empty = add(position + 1) ? 0 : trailing_empty + 1;
      if (trailing_empty > 0 && branch.count == 0) {
        drop_last(position + 1);
        branch.first = sum + 1;
        trailing_empty = 0;
      } else {
        ++branch.count;
      }
    }
    for (; trailing_empty > 0; --trailing_empty, --branch.count) drop_last(position + 1);
    region.branches_[position - 1].push_back(branch);
    return branch.count > 0;
  }
};

Region::Region(Counts counts, std::vector<int> lowest, Mirror mirror, int slack, double ball)
    : counts_(std::move(counts)), lowest_(std::move(lowest)) {
  if (lowest_.size() > 1) {
    mirror_score_ = static_cast<int>(2 * Coordinate{lowest_.back()} / (std::ssize(lowest_) - 1));
  }
  for (std::size_t j = 1; mirror == Mirror::halve && halved_ == 0 && j + 1 < groups(); ++j) {
    if (counts_[j - 1] < counts_[j] && counts_[j] < counts_[j + 1]) halved_ = j;
  }
  if (mirror == Mirror::alias && std::isfinite(ball)) {
    // A row and its image must round alike, so the bound on Σ s² goes between two integers.
    const double centre = std::pow(lowest_.back(), 2) / static_cast<double>(groups());
    ball = (std::ceil(ball * counts_[0] + centre) + 0.5 - centre) / counts_[0];
  }
  Builder{*this, slack, ball}.add(1);
  assign_cells(mirror);
}

void Region::assign_cells(Mirror mirror) {
  const std::size_t depth = groups() - 2;
  images_.resize(rows_.size(), Image::none);
  for (std::size_t r = 0; r < rows_.size(); ++r) {
    Row& row = rows_[r];
    const int* prefix = prefixes_.data() + r * depth;
    if (mirror == Mirror::alias && row.length > 0) {
      Sums image{};
      for (std::size_t i = 0; i < depth; ++i)
        image[i] = mirror_sum(counts_[0]) - prefix[depth - 1 - i];
      const Row* reflected = find(image.data(), depth);
      if (reflected != &row) images_[r] = reflected < &row ? Image::borrowed : Image::implied;
      if (reflected < &row) {
        row.offset = reflected->offset;
        continue;
      }
    } else if (halved_ != 0 && 2 * prefix[halved_ - 1] < mirror_sum(counts_[halved_])) {
      images_[r] = Image::implied;
    }
    row.offset = cells_;
    cells_ += row.length;
  }
}

std::uint64_t rearrangements(const Counts& counts, const Sums& sums) {
  std::uint64_t ways = 1;
  std::uint64_t alike = 1;
  std::uint64_t equal = 1;
  for (std::size_t j = 1; j < counts.size(); ++j) {
    alike = counts[j] == counts[j - 1] ? alike + 1 : 1;
    equal = alike > 1 && sums[j] == sums[j - 1] ? equal + 1 : 1;
    ways = ways * alike / equal;
  }
  return ways;
}

Sums Region::start(std::size_t row) const {
  const std::size_t depth = groups() - 2;
  Sums sums{};
  sums[depth + 1] = rows_[row].first;
  sums[0] = lowest_.back() - sums[depth + 1];
  for (std::size_t i = 0; i < depth; ++i) sums[0] -= sums[i + 1] = prefixes_[row * depth + i];
  return sums;
}

std::vector<std::size_t> Region::cuts(std::size_t cells_in_piece) const {
  std::vector<std::size_t> cuts{0};
  for (std::size_t r = 1, next = cells_in_piece; r < rows_.size(); ++r) {
    if (images_[r] == Image::borrowed || rows_[r].offset < next) continue;
    cuts.push_back(r);
    next = rows_[r].offset + cells_in_piece;
  }
  cuts.push_back(rows_.size());
  return cuts;
}

}  // namespace exactrank::engine
