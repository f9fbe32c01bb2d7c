// Rank sums over complete blocks, a block at a time: F_{b+1}(s) = Σ_m weight(m) · F_b(s − m), over
// the moves m that the block allows. F is symmetric, so only sorted vectors are kept. Before each
// step they are copied out with a border of nearly sorted ones, after which every move is a shifted
// add of one whole row. One sweep answers every smaller number of blocks on its way.
// Cost: k! additions for each of about k^(k−3) n^k/(2·k!) cells, for k treatments in n blocks.
// Source: the recurrence is plain convolution; we know of none for the border, which
// docs/internals/algorithms.md illustrates.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/block_sweep/block_moves.hpp"
#include "engine/exact/shared/rank_sums/grids.hpp"
#include "engine/model/layout.hpp"
#include "engine/runtime/sweep.hpp"

namespace exactrank::engine {
namespace {

// Pieces of some tens of microseconds: a copied cell costs one read, and a summed one about k!.
constexpr std::size_t copied_cells_in_piece = 1 << 14;
constexpr std::size_t summed_cells_in_piece = 256;

class BlockSweep final : public Sweep {
 public:
  BlockSweep(Jobs jobs, const Context& context, const Deliver& deliver)
      : jobs_(jobs),
        deliver_(&deliver),
        context_(&context),
        counts_(context.memory()),
        border_counts_(context.memory()) {
    for (const Block& block : most_blocks(jobs).blocks)
      blocks_.insert(blocks_.end(), block.repeat, &block);
    sizes_ = blocks_.front()->sizes;
    block_total_ = multinomial(sizes_);
    bits_ = digit_bits_for(block_total_);
    lowest_.resize(blocks_.front()->size() + 1);
    region_.emplace(sizes_, lowest_, mirror_);
  }

 private:
  [[nodiscard]] std::vector<double> step_costs() const override {
    std::vector<double> costs(blocks_.size());
    for (std::size_t b = 0; b < costs.size(); ++b) costs[b] = std::pow(b + 2, sizes_.size() - 1);
    return costs;
  }

  void advance(std::size_t step, const Context& context) override {
    const Coordinate coarser = spacing_;
    prepare(step);
    if (coarser > spacing_) refine(static_cast<int>(coarser / spacing_));

    const Region border(sizes_, lowest_, mirror_, moves_->slack());
    Sums counts{};
    std::ranges::copy(sizes_, counts.begin());
    fill(border, border_counts_, {bits_, counts_.digits(), 0, 1}, copied_cells_in_piece,
         context.part(0.1), [&](const Sums& start, Coordinate first, Coordinate size, RowSum& sum) {
           add_line(grid(), counts, start, static_cast<int>(first), static_cast<int>(size), sum);
         });

    add_block(step);
    region_.emplace(sizes_, lowest_, mirror_);
    const StepFormat format(bits_, counts_.digits(), pow(block_total_, step + 1), block_total_);
    const Grid source{&border, border_counts_.cell(0), border_counts_.digits()};
    fill(*region_, counts_, format, summed_cells_in_piece, context.part(0.9),
         [&](const Sums& start, Coordinate /*first*/, Coordinate /*size*/, RowSum& sum) {
           moves_->add_sources(source, start, sum);
         });

    deliver_at_block(jobs_, static_cast<std::int64_t>(step) + 1, *deliver_, [&](const Job& job) {
      return tally_grid(job, grid(), bits_, spacing_, context.alone(0));
    });
  }

  /// Finds the step's moves, on a lattice fine enough for them.
  void prepare(std::size_t step) {
    if (step > 0 && blocks_[step] == blocks_[step - 1]) return;
    const Coordinate finer = std::gcd(spacing_, score_spacing(*blocks_[step]));
    for (int& sum : lowest_) sum = finer == 0 ? 0 : static_cast<int>(sum * spacing_ / finer);
    spacing_ = finer;
    moves_.emplace(*blocks_[step], std::max<Coordinate>(spacing_, 1), bits_, *context_);
  }

  void add_block(std::size_t step) {
    std::ranges::transform(lowest_, moves_->lowest(), lowest_.begin(), std::plus());
    if (!blocks_[step]->symmetric()) mirror_ = Mirror::none;
  }

  /// Moves the counts to a lattice `factor` times as fine.
  void refine(int factor) {
    Region fine(sizes_, lowest_, mirror_);
    border_counts_.resize(fine.cells(), counts_.digits());
    std::ranges::fill(border_counts_.words(), 0);
    for (std::size_t r = 0; r < region_->rows().size(); ++r) {
      const Region::Row& row = region_->rows()[r];
      if (row.length == 0) continue;
      Sums start = region_->start(r);
      for (int& sum : start) sum *= factor;
      const Region::Row& target = *fine.find(&start[1], sizes_.size() - 2);
      std::size_t cell = target.offset + (start[sizes_.size() - 1] - target.first);
      for (int i = 0; i < row.length; ++i, cell += factor) {
        std::copy_n(counts_.cell(row.offset + i), counts_.digits(), border_counts_.cell(cell));
      }
    }
    counts_.swap(border_counts_);
    region_ = std::move(fine);
  }

  template <class AddTerms>
  static void fill(const Region& region, CountArray& target, const StepFormat& format,
                   std::size_t cells_in_piece, const Context& context, const AddTerms& add_terms) {
    target.resize(region.cells(), format.target_digits);
    const std::vector<std::size_t> cuts = region.cuts(cells_in_piece);
    std::vector<std::size_t> starts(cuts.size(), region.cells());
    for (std::size_t i = 0; i + 1 < cuts.size(); ++i) starts[i] = region.rows()[cuts[i]].offset;
    fill_pieces(target, starts, format, context, [&](std::size_t piece, RowSum& sum) {
      for (std::size_t r = cuts[piece]; r < cuts[piece + 1]; ++r) {
        if (region.image(r) == Region::Image::borrowed) continue;
        const Region::Row& row = region.rows()[r];
        const Sums start = region.start(r);
        sum.write(target.cell(row.offset), row.length, [&](Coordinate first, Coordinate size) {
          context.check();
          add_terms(start, first, size, sum);
        });
      }
    });
  }

  [[nodiscard]] Grid grid() const { return {&*region_, counts_.cell(0), counts_.digits()}; }

  void save(Writer& out) const override { counts_.save(out); }

  void load(SavedState& saved) override {
    for (std::size_t step = 0; step < saved.steps; ++step) {
      prepare(step);
      add_block(step);
    }
    region_.emplace(sizes_, lowest_, mirror_);
    counts_.load(saved.in, region_->cells());
  }

  Jobs jobs_;
  const Deliver* deliver_;
  const Context* context_;
  std::vector<const Block*> blocks_;
  Counts sizes_;
  BigInt block_total_;
  int bits_;

  Coordinate spacing_ = 0;  ///< 0 while every block so far is all tied
  Mirror mirror_ = Mirror::alias;
  std::vector<int> lowest_;
  std::optional<BlockMoves> moves_;
  std::optional<Region> region_;
  CountArray counts_;
  CountArray border_counts_;
};

}  // namespace

void sweep_blocks(Jobs jobs, const Context& context, const Deliver& deliver) {
  BlockSweep(jobs, context, deliver).run(context);
}

}  // namespace exactrank::engine
