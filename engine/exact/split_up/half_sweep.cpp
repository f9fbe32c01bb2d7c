// A step that deals t values of score a is  F_j(s) = Σ_i C(t,i) · F_{j−i}(s − i·a).
#include <algorithm>
#include <cstdint>
#include <vector>

#include "engine/exact/split_up/halves.hpp"

namespace exactrank::engine {
namespace {

/// The binomials of so many values sum to what a digit's spare bits hold.
constexpr int longest_step = 63 - half_digit_bits;
/// Pieces of neighbouring rows read the same sources, which stay in the cache if they are this
/// short.
constexpr std::int64_t cells_in_half_piece = 4096;

}  // namespace

Half::Half(const TwoSamples& own, bool upper)
    : samples(&own),
      begin(upper ? own.size() / 2 : 0),
      size(upper ? own.size() - begin : own.size() / 2) {
  for (int dealt = 0; dealt < size; dealt_after.push_back(dealt)) {
    int run_end = dealt;
    while (run_end < size && run_end - dealt < 2 * longest_step &&
           own.score(begin + run_end) == own.score(begin + dealt))
      ++run_end;
    dealt += run_end - dealt <= longest_step ? run_end - dealt : (run_end - dealt) / 2;
  }
}

std::vector<std::size_t> HalfSweep::offsets_after(std::size_t steps_done) const {
  const int dealt = half_.dealt_after[steps_done];
  const int last =
      std::min(dealt, half_.last_row(half_.dealt_after[std::min(steps_done + 1, steps())]));
  std::vector<std::size_t> offsets{0};
  for (int j = 0; j <= last; ++j) offsets.push_back(offsets.back() + half_.row_length(dealt, j));
  return offsets;
}

void HalfSweep::add_sources(int row, std::int64_t first_cell, const std::vector<Word>& ways,
                            RowSum& sum) const {
  const TwoSamples& samples = *half_.samples;
  const int before = half_.dealt_after[steps_done_];
  const std::int64_t score = samples.score(half_.begin + before);
  for (int taken = std::max(0, row - before); taken <= std::min<int>(row, ways.size() - 1);
       ++taken) {
    const std::int64_t shift =
        taken * score - samples.sum(half_.begin + row - taken, half_.begin + row);
    sum.add(this->row(row - taken), shift - first_cell, half_.row_length(before, row - taken),
            ways[taken]);
  }
}

void HalfSweep::advance(CountArray& spare, const Context& context) {
  const int dealt = half_.dealt_after[steps_done_ + 1];
  const int length = dealt - half_.dealt_after[steps_done_];
  std::vector<Word> ways{1};
  for (int i = 1; i <= length; ++i) ways.push_back(ways.back() * (length - i + 1) / i);
  const int last = half_.last_row(dealt);
  const StepFormat format(half_digit_bits, counts_.digits(), binomial(dealt, last),
                          BigInt(1) << length);
  std::vector<std::size_t> offsets = offsets_after(steps_done_ + 1);
  spare.resize(offsets.back(), format.target_digits);

  std::vector<std::size_t> starts;
  Counts rows;
  for (int j = 0; j <= last; ++j) {
    for (std::size_t cell = offsets[j]; cell < offsets[j + 1]; cell += cells_in_half_piece) {
      starts.push_back(cell);
      rows.push_back(j);
    }
  }
  starts.push_back(offsets[last + 1]);
  fill_pieces(spare, starts, format, context, [&](std::size_t piece, RowSum& sum) {
    const auto first_cell = static_cast<std::int64_t>(starts[piece] - offsets[rows[piece]]);
    sum.write(spare.cell(starts[piece]),
              static_cast<std::int64_t>(starts[piece + 1] - starts[piece]),
              [&](std::int64_t /*first*/, std::int64_t /*size*/) {
                add_sources(rows[piece], first_cell, ways, sum);
              });
  });
  counts_.swap(spare);
  offsets_ = std::move(offsets);
  ++steps_done_;
  mirror_rows();
}

void HalfSweep::mirror_rows() const {
  const int dealt = half_.dealt_after[steps_done_];
  const int first = half_.last_row(dealt) + 1;
  parallel_each(offsets_.size() - 1 - first, [&](std::size_t i) {
    const std::size_t j = first + i;
    std::size_t source = offsets_[dealt - j + 1];
    for (std::size_t cell = offsets_[j]; cell < offsets_[j + 1]; ++cell) {
      std::copy_n(counts_.cell(--source), counts_.digits(), counts_.cell(cell));
    }
  });
}

void HalfSweep::load(std::size_t steps_done, Reader& in) {
  steps_done_ = steps_done;
  offsets_ = offsets_after(steps_done);
  counts_.load(in, offsets_.back());
}

}  // namespace exactrank::engine
