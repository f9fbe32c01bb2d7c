// Along a line the order that sorts the vector changes only a few times. Between those points the
// line is a segment of a stored row, if the two moving groups are still the outer ones; otherwise
// it cuts across the rows, and each cell is looked up.
#include <algorithm>
#include <array>
#include <span>

#include "engine/arithmetic/fixed_size.hpp"
#include "engine/exact/shared/rank_sums/grids.hpp"

namespace exactrank::engine {
namespace {

// A sort key packs a group's count, its sum and a tag: four bits hold the tags of 12 groups, and
// the count lies above a signed 32-bit sum.
constexpr int tag_bits = 4;
constexpr int count_shift = 40;
constexpr Coordinate tag_mask = (1 << tag_bits) - 1;
static_assert(most_dense_groups <= tag_mask + 1);

// The next rows read the neighbours of a cell, so the cache lines on either side of it are fetched:
// one line below, and one beyond the end of a count of three words.
constexpr int prefetch_below = 8;
constexpr int prefetch_above = 10;

/// A segment of a line, with its first vector in the grid's order.
template <std::size_t Groups>
struct Segment {
  std::array<int, Groups> sums{};
  std::size_t falling = 0;
  std::size_t rising = 0;
  int length = 0;
};

/// Turns the vector into its mirror image if only that is stored. Returns whether it did, and cuts
/// `length` to where the answer would change.
template <std::size_t Groups>
bool mirror_if_needed(const Region& region, const Sums& counts, Sums& sums, int& length) {
  if (region.halved() == 0) return false;
  const int count = region.counts()[region.halved()];
  std::size_t group = 0;
  while (counts[group] != count) ++group;
  const int excess = sums[group] - region.mirror_sum(count) / 2;
  if (excess <= 0) {
    if (group == Groups - 1) length = std::min(length, 1 - excess);
    return false;
  }
  if (group == 0) length = std::min(length, excess);
  for (std::size_t j = 0; j < Groups; ++j) sums[j] = region.mirror_sum(counts[j]) - sums[j];
  return true;
}

template <std::size_t Groups>
Segment<Groups> next_segment(const Region& region, const Sums& counts, Sums sums, int length) {
  const bool mirrored = mirror_if_needed<Groups>(region, counts, sums, length);
  // Sort by count, then sum. Among equals the falling group (tag 0) goes first, the rising last.
  std::array<Coordinate, Groups> keys{};
  for (std::size_t j = 0; j < Groups; ++j) {
    keys[j] = (Coordinate{counts[j]} << count_shift) + Coordinate{sums[j]} * (tag_mask + 1) +
              static_cast<Coordinate>(mirrored ? Groups - 1 - j : j);
  }
  sort_small(keys);
  Segment<Groups> segment{.length = length};
  for (std::size_t j = 0; j < Groups; ++j) {
    segment.sums[j] = static_cast<int>(keys[j] >> tag_bits);
    if ((keys[j] & tag_mask) == 0) segment.falling = j;
    if ((keys[j] & tag_mask) == Groups - 1) segment.rising = j;
  }
  const auto stop_at_crossing = [&](std::size_t lower) {
    if (region.counts()[lower] != region.counts()[lower + 1]) return;
    const int speed = lower == segment.rising && lower + 1 == segment.falling ? 2 : 1;
    segment.length =
        std::min(segment.length, (segment.sums[lower + 1] - segment.sums[lower]) / speed + 1);
  };
  if (segment.falling > 0) stop_at_crossing(segment.falling - 1);
  if (segment.rising + 1 < Groups) stop_at_crossing(segment.rising);
  return segment;
}

template <std::size_t Digits>
void add_count(Word* __restrict sum, const Word* __restrict count, std::size_t digits) {
  for (std::size_t d = 0; d < (Digits == 0 ? digits : Digits); ++d) sum[d] += count[d];
}

/// `Digits` is the grid's number of digits, or 0 for any.
template <std::size_t Groups, std::size_t Digits>
void add_cells(const Grid& grid, Segment<Groups> segment, Word* sum) {
  const std::size_t digits = Digits == 0 ? grid.digits : Digits;
  std::array<int, Groups> step{};
  step[segment.falling] = -1;
  step[segment.rising] = 1;
  if (segment.falling == Groups - 1 && segment.rising == 0) {  // a stored row, backwards
    const Region::Row* row = grid.region->find(&segment.sums[1], Groups - 2);
    if (row == nullptr) return;
    const int top = segment.sums[Groups - 1] - row->first;
    for (int i = std::max(0, top + 1 - row->length); i < std::min(segment.length, top + 1); ++i) {
      add_count<Digits>(sum + i * digits, grid.words + (row->offset + top - i) * digits, digits);
    }
    return;
  }
  // Each cell is in another row, and so likely a cache miss: find a batch, then add it.
  struct Addition {
    Word* sum;
    const Word* count;
  };
  std::array<Addition, 64> batch;  // NOLINT(*-member-init)
  for (int done = 0; done < segment.length;) {
    std::size_t found = 0;
    for (const int end = std::min<int>(segment.length, done + batch.size()); done < end;
         ++done, sum += digits) {
      if (const Region::Row* row = grid.region->find(&segment.sums[1], Groups - 2)) {
        const auto cell = static_cast<unsigned>(segment.sums[Groups - 1] - row->first);
        if (cell < static_cast<unsigned>(row->length)) {
          const Word* count = grid.words + (row->offset + cell) * digits;
          __builtin_prefetch(count - prefetch_below);
          __builtin_prefetch(count + prefetch_above);
          batch[found++] = {sum, count};
        }
      }
      for (std::size_t j = 0; j < Groups; ++j) segment.sums[j] += step[j];
    }
    for (const auto& [target, count] : std::span(batch).first(found))
      add_count<Digits>(target, count, digits);
  }
}

template <std::size_t Groups>
void add_line_of(const Grid& grid, const Sums& counts, const Sums& start, int first, int size,
                 RowSum& sum) {
  for (int cell = first; cell < first + size;) {
    Sums sums = start;
    sums[0] -= cell;
    sums[Groups - 1] += cell;
    const auto segment = next_segment<Groups>(*grid.region, counts, sums, first + size - cell);
    if (segment.falling != 0 || segment.rising != Groups - 1) {
      const auto add = grid.digits == 1   ? add_cells<Groups, 1>
                       : grid.digits == 2 ? add_cells<Groups, 2>
                       : grid.digits == 3 ? add_cells<Groups, 3>
                                          : add_cells<Groups, 0>;
      add(grid, segment, sum.cell(cell));
    } else if (const Region::Row* row = grid.region->find(&segment.sums[1], Groups - 2)) {
      const int lead = row->first - segment.sums[Groups - 1];
      const int skipped = std::max(0, -lead);
      const int length = std::min(row->length, segment.length - lead) - skipped;
      if (length > 0) {
        sum.add(grid.words + (row->offset + skipped) * grid.digits, cell + lead + skipped, length);
      }
    }
    cell += segment.length;
  }
}

}  // namespace

void add_line(const Grid& grid, const Sums& counts, const Sums& start, int first, int size,
              RowSum& sum) {
  with_fixed_size<2, most_dense_groups>(grid.region->groups(), [&](auto groups) {
    add_line_of<groups()>(grid, counts, start, first, size, sum);
  });
}

}  // namespace exactrank::engine
