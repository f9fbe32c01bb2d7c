#include "engine/exact/block_sweep/block_moves.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "engine/arithmetic/fixed_size.hpp"
#include "engine/exact/shared/states/state_sweep.hpp"
#include "engine/model/layout.hpp"

namespace exactrank::engine {

BlockMoves::BlockMoves(const Block& block, Coordinate spacing, int digit_bits,
                       const Context& context)
    : lowest_(lowest_sums(block, spacing)) {
  const std::vector<Coordinate> scores = scores_of(block);
  const std::size_t groups = block.sizes.size();
  const int cell = block.sizes.front();
  slack_ = lowest_.back() - lowest_[scores.size() - cell] - lowest_[cell];

  const CountTable table =
      count_rank_sums({{{block.sizes, block.listed, 1, block.weight}}}, context.alone(0));
  std::vector<std::pair<Sums, std::size_t>> gains(table.size());  // the first group's is left out
  for (std::size_t i = 0; i < table.size(); ++i) {
    gains[i].second = i;
    for (std::size_t j = 1; j < groups; ++j) {
      gains[i].first[j - 1] = static_cast<int>((table.key(i)[j] - cell * scores.front()) / spacing);
    }
  }
  std::ranges::sort(gains);
  for (auto [middle, entry] : gains) {
    const int last = std::exchange(middle[groups - 2], 0);
    moves_.push_back({last, to_digits(from_digits(table.count(entry), table.words()), digit_bits)});
    if (bundles_.empty() || bundles_.back().middle != middle) bundles_.push_back({middle, 0});
    bundles_.back().end = moves_.size();
  }
}

void BlockMoves::add_sources(const Grid& source, const Sums& start, RowSum& sum) const {
  with_fixed_size<0, most_dense_groups - 2>(source.region->groups() - 2, [&](auto depth) {
    std::size_t move = 0;
    for (const Bundle& bundle : bundles_) {
      std::array<int, depth()> prefix{};
      for (std::size_t i = 0; i < prefix.size(); ++i) prefix[i] = start[i + 1] - bundle.middle[i];
      sort_small(prefix);
      if (const Region::Row* row = source.region->find(prefix.data(), depth())) {
        const Word* counts = source.words + row->offset * source.digits;
        const int lead = row->first - start[depth() + 1];
        for (; move < bundle.end; ++move) {
          sum.add(counts, lead + moves_[move].last, row->length, moves_[move].weight);
        }
      }
      move = bundle.end;
    }
  });
}

}  // namespace exactrank::engine
