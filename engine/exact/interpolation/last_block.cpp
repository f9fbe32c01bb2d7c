// The last block's ranks are dealt to one treatment at a time, and each finished sum is kept only
// in a running sum of squares. A state is then the ranks used, that sum, and the sums of the
// treatments still to come. The grid's rows are in the order of a trie, so states that share those
// sums merge as the walk leaves each node, and only one node of each depth is held.
// Cost: k³ additions for a cell, in place of k! for each cell of the next grid; and k·C(k, i) rows
// for each node at depth i. We know of no source.
#include <algorithm>
#include <bit>
#include <climits>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/exact/interpolation/interpolation.hpp"
#include "engine/model/layout.hpp"
#include "engine/runtime/bytes.hpp"
#include "engine/runtime/per_worker.hpp"
#include "engine/runtime/vectorised.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

constexpr Word folded_digit_mask = (Word{1} << last_block_digit_bits) - 1;

/// Every final sum is d = unit·t + rest, and Σd = 0. So q = Σ t(t − 1)/2 gives Σd², with no gaps.
struct Squares {
  Squares(const Layout& layout, const Scheme& scheme)
      : spacing(scheme.spacing),
        scores(scores_of(*scheme.last_block)),
        unit(std::gcd(spacing, score_spacing(*scheme.last_block))),
        mean(spacing * scheme.total_sum() / std::ssize(scores)),
        rest(((scores[0] - mean) % unit + unit) % unit),
        width(static_cast<std::size_t>(layout.block_count() * layout.squared_scores() /
                                       (2 * unit * unit)) +
              2 * scores.size()),
        digits(digits_for(layout.total(), last_block_digit_bits)) {}

  /// A treatment's part of q, for each of the last block's ranks.
  [[nodiscard]] Sums parts(int sum) const {
    Sums all{};
    for (std::size_t rank = 0; rank < scores.size(); ++rank) {
      const Coordinate t = (spacing * sum - mean + scores[rank] - rest) / unit;
      all[rank] = static_cast<int>(t * (t - 1) / 2);
    }
    return all;
  }
  [[nodiscard]] Coordinate key(std::size_t q) const {
    return 2 * unit * unit * static_cast<Coordinate>(q) - std::ssize(scores) * rest * (unit + rest);
  }

  Coordinate spacing;
  std::vector<Coordinate> scores;
  Coordinate unit;
  Coordinate mean;
  Coordinate rest;
  std::size_t width;  ///< above every q
  std::size_t digits;
};

class LastBlockWalk {
 public:
  LastBlockWalk(const Squares& squares, const Grid& grid, bool by_halves, const Context& context)
      : squares_(&squares),
        grid_(grid),
        groups_(static_cast<int>(grid.region->groups())),
        by_halves_(by_halves),
        set_(context.resources->instruction_set),
        bytes_(context.memory()),
        extents_(std::size_t{1} << groups_),
        sets_by_size_(groups_ + 1) {
    bytes_.resize(extents_.size() * squares.width * squares.digits * sizeof(Word));
    table_.resize(extents_.size() * squares.width * squares.digits);
    for (unsigned used = 0; used < extents_.size(); ++used)
      sets_by_size_[std::popcount(used)].push_back(used);
  }

  void walk(std::size_t begin, std::size_t end) {
    const Region& region = *grid_.region;
    std::optional<Sums> open;
    for (std::size_t r = begin; r < end; ++r) {
      if (region.rows()[r].length == 0 ||
          (by_halves_ && region.image(r) == Region::Image::borrowed))
        continue;
      const Sums start = region.start(r);
      if (open)
        leave(*open,
              static_cast<int>(std::mismatch(&start[1], &start[groups_ - 2], &(*open)[1]).first -
                               &start[1]));
      open = start;
      add_row(r, start);
    }
    if (open) leave(*open, 0);
  }

  /// By q, with every rank used.
  [[nodiscard]] std::span<const Word> result() const {
    return std::span(table_).last(squares_->width * squares_->digits);
  }

 private:
  struct Extent {
    int low = INT_MAX;
    int high = 0;

    void cover(int own_low, int own_high) {
      low = std::min(low, own_low);
      high = std::max(high, own_high);
    }
  };

  Word* at(unsigned used, int q) {
    return &table_[(used * squares_->width + q) * squares_->digits];
  }

  /// Three treatments are dealt at once, as tables for fewer would be nearly empty.
  void add_row(std::size_t r, Sums cell) {
    const Region& region = *grid_.region;
    const Word copies = by_halves_ && region.image(r) == Region::Image::implied ? 2 : 1;
    const Sums middle = squares_->parts(cell[groups_ - 2]);
    for (int i = 0; i < region.rows()[r].length; ++i, --cell[0], ++cell[groups_ - 1]) {
      weigh(grid_.words + (region.rows()[r].offset + i) * grid_.digits,
            copies * rearrangements(region.counts(), cell));
      const Sums first = squares_->parts(cell[0]);
      const Sums last = squares_->parts(cell[groups_ - 1]);
      for (const unsigned used : sets_by_size_[3]) {
        const int a = std::countr_zero(used);
        const int b = std::countr_zero(used & (used - 1));
        const int c = static_cast<int>(std::bit_width(used)) - 1;
        for (const int q : {first[a] + middle[b] + last[c], first[a] + middle[c] + last[b],
                            first[b] + middle[a] + last[c], first[b] + middle[c] + last[a],
                            first[c] + middle[a] + last[b], first[c] + middle[b] + last[a]}) {
          extents_[used].cover(q, q + 1);
          std::ranges::transform(count_, std::span(at(used, q), count_.size()), at(used, q),
                                 std::plus());
        }
      }
    }
  }

  /// Sets `count_` to the product's digits.
  void weigh(const Word* count, Word ways) {
    product_.assign(std::max(grid_.digits, squares_->digits) + 1, 0);
    Wide carry = 0;
    for (std::size_t w = 0; w < product_.size(); ++w, carry >>= word_bits)
      product_[w] = static_cast<Word>(carry += Wide{w < grid_.digits ? count[w] : 0} * ways);
    count_.resize(squares_->digits);
    for (std::size_t d = 0, bit = 0; d < count_.size(); ++d, bit += last_block_digit_bits) {
      const Wide window =
          Wide{product_[bit / word_bits + 1]} << word_bits | product_[bit / word_bits];
      count_[d] = static_cast<Word>(window >> bit % word_bits) & folded_digit_mask;
    }
  }

  /// Closes the nodes above this row, until only `kept` of its middle sums are still to be dealt
  /// to.
  void leave(const Sums& start, int kept) {
    for (int treatment = groups_ - 3; treatment > kept; --treatment) {
      const Sums parts = squares_->parts(start[treatment]);
      vectorised(set_, [&] {
        for (const unsigned used : sets_by_size_[groups_ - treatment]) deal(used, parts);
      });
    }
  }

  void deal(unsigned used, const Sums& parts) {
    const auto [low, high] = std::exchange(extents_[used], {});
    if (low >= high) return;
    const std::size_t words = (high - low) * squares_->digits;
    Word* const source = at(used, low);
    carried_.resize(std::max(carried_.size(), words));
    Word* const carried = carried_.data();
    carried[0] = source[0] & folded_digit_mask;
#pragma omp simd
    for (std::size_t w = 1; w < words; ++w)
      carried[w] = (source[w] & folded_digit_mask) + (source[w - 1] >> last_block_digit_bits);
    std::fill_n(source, words, 0);
    for (int rank = 0; rank < groups_; ++rank) {
      if ((used >> rank & 1) != 0) continue;
      extents_[used | 1U << rank].cover(low + parts[rank], high + parts[rank]);
      Word* const target = at(used | 1U << rank, low + parts[rank]);
#pragma omp simd
      for (std::size_t w = 0; w < words; ++w) target[w] += carried[w];
    }
  }

  const Squares* squares_;
  Grid grid_;
  int groups_;
  bool by_halves_;  ///< a row and its mirror image give the same squares
  InstructionSet set_;
  Reservation bytes_;
  std::vector<Extent> extents_;  ///< of the q in use, for each set of ranks
  std::vector<std::vector<unsigned>> sets_by_size_;
  std::vector<Word> table_;
  std::vector<Word> product_, count_, carried_;
};

}  // namespace

Answer tally_with_last_block(const Job& job, const Scheme& scheme, const Grid& grid,
                             const Context& context) {
  const Squares squares(job.kernel->layout(), scheme);
  const bool by_halves = scheme.last_block->symmetric();
  // Each piece must close every depth, which costs about as much as this many cells do.
  const std::vector<std::size_t> cuts =
      grid.region->cuts(std::max<std::size_t>(1 << 13, grid.region->cells() / 256));
  const Communicator& all = context.communicator;
  const std::size_t pieces = (cuts.size() - 2 + all.size() - all.rank()) / all.size();
  PerWorker<LastBlockWalk> walks([&] { return LastBlockWalk(squares, grid, by_halves, context); });
  parallel_each(pieces, [&](std::size_t own) {
    const std::size_t piece = own * all.size() + all.rank();
    walks.local().walk(cuts[piece], cuts[piece + 1]);
    context.advance(1.0 / static_cast<double>(pieces));
  });

  std::vector<Coordinate> own_keys;
  std::vector<Word> own_counts;
  walks.drain([&](const LastBlockWalk& walk) {
    for (std::size_t q = 0; q < squares.width; ++q) {
      const auto count = walk.result().subspan(q * squares.digits, squares.digits);
      if (is_zero(count.data(), count.size())) continue;
      own_keys.push_back(squares.key(q));
      own_counts.insert(own_counts.end(), count.begin(), count.end());
    }
  });
  std::string message;
  Writer out(message);
  out.array(own_keys);
  out.array(own_counts);
  const std::vector<std::string> messages = all.all_gather(message);
  const auto read = [&](std::size_t process, const BatchSink& sink) {
    Reader in(messages[process]);
    const auto keys = in.array<std::vector<Coordinate>>();
    const auto counts = in.array<std::vector<Word>>();
    sink({keys.data(), counts.data(), keys.size()});
  };
  return tally(*job.kernel, job.question,
               {messages.size(), read, static_cast<double>(squares.width), squares.digits,
                last_block_digit_bits, job.kernel->layout().total()},
               context.alone(0));
}

}  // namespace exactrank::engine
