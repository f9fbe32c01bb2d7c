// Rank sums in a one-way design, a rank at a time. With F_c(s) the number of ways to deal the
// lowest |c| scores so that the groups have counts c and sums s, and a the last of those scores,
//   F_c(s) = Σ_j F_{c − e_j}(s − a·e_j).
// Tied values are dealt one by one with their common score. Without ties F_c is the distribution
// for the design c, so one sweep answers every smaller design on its way.
// Cost: k additions for each of about n^(3k−2)/k! cells, for k groups of n.
// Source: this is the shift algorithm of Streitberg and Röhmel (1986), for k samples. We know of
// none for its use of symmetry, which shared/rank_sums/region.hpp describes.
#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "engine/exact/rank_sum_sweep/levels.hpp"
#include "engine/exact/shared/rank_sums/grids.hpp"
#include "engine/exact/shared/rows/row_sum.hpp"
#include "engine/exact/shared/share_answers.hpp"
#include "engine/model/layout.hpp"

namespace exactrank::engine {
namespace {

/// About 0.1 ms of work, beside which handing a piece to a thread is free.
constexpr std::size_t cells_in_piece = 1 << 16;

/// The counts of those nodes of one level that this process holds.
struct NodeGrids {
  explicit NodeGrids(MemoryBudget& budget) : counts(budget), region_bytes(budget) {}

  [[nodiscard]] Grid grid(std::size_t node) const {
    return {&*regions[node], counts.cell(offsets[node]), counts.digits()};
  }

  std::vector<std::optional<Region>> regions;
  std::vector<std::size_t> offsets;  ///< of each node's cells, and of their end
  CountArray counts;
  Reservation region_bytes;
};

class RankSumSweep final : public Sweep {
 public:
  RankSumSweep(Jobs jobs, const Context& context, const Deliver& deliver)
      : jobs_(jobs),
        deliver_(&deliver),
        levels_(plan_levels(jobs)),
        loads_(node_loads(levels_, layout())),
        sharing_(levels_, loads_, context.communicator),
        groups_(layout().groups()),
        bits_(digit_bits_for(groups_)),
        grids_{NodeGrids(context.memory()), NodeGrids(context.memory())} {
    Block block = layout().blocks.front();
    mirror_ = block.untied() ? Mirror::halve : Mirror::none;
    spacing_ = std::max<Coordinate>(score_spacing(block), 1);
    if (block.untied()) block.sizes = {static_cast<int>(levels_.size()) - 1};
    lowest_ = lowest_sums(block, spacing_);
    lay_out(0);
  }

 private:
  [[nodiscard]] const Layout& layout() const { return jobs_.front().kernel->layout(); }
  [[nodiscard]] const NodeGrids& current() const { return grids_[level_ % 2]; }

  /// A count gains a digit about every 32 levels.
  [[nodiscard]] std::vector<double> step_costs() const override {
    std::vector<double> costs;
    for (std::size_t level = 1; level < levels_.size(); ++level) {
      costs.push_back(std::reduce(loads_[level].begin(), loads_[level].end()) *
                      (2 + static_cast<double>(level) / 32));
    }
    return costs;
  }

  void advance(std::size_t step, const Context& context) override {
    const std::size_t digits = current().counts.digits();
    if (digits_for(largest_ * groups_, bits_) > digits) measure_largest(context);
    largest_ *= groups_;
    const StepFormat format(bits_, digits, largest_, groups_);
    NodeGrids& grids = lay_out(step + 1);
    grids.counts.resize(grids.offsets.back(), format.target_digits);

    const double tally_share = jobs_.size() > 1 ? 0.5 : 0;
    sharing_.compute(
        level_,
        [&](const std::vector<std::size_t>& nodes, double share) {
          fill(nodes, format, context.part(share * (1 - tally_share)));
        },
        [&](std::size_t node) {
          return grids.counts.words(grids.offsets[node], grids.offsets[node + 1]);
        });
    answer_jobs(context.part(tally_share));
  }

  /// A node's allocations spread over many cells, so the counts need a further digit several levels
  /// later than their total would.
  void measure_largest(const Context& context) {
    const CountArray& counts = current().counts;
    std::vector<Word> tops(counts.cells() / cells_in_piece + 1);
    parallel_ranges(counts.cells(), cells_in_piece, [&](std::size_t begin, std::size_t end) {
      Word top = 0;
      for (std::size_t i = begin; i < end; ++i)
        top = std::max(top, counts.cell(i)[counts.digits() - 1]);
      tops[begin / cells_in_piece] = top;
    });
    // The lower digits, with their pending carries, come to less than 3 of the top one.
    largest_ = BigInt(context.communicator.maximum(std::ranges::max(tops)) + 3)
               << bits_ * (counts.digits() - 1);
  }

  /// Moves to a level, and finds the regions of its nodes.
  NodeGrids& lay_out(std::size_t level) {
    level_ = level;
    const std::vector<Level::Node>& nodes = levels_[level].nodes;
    NodeGrids& grids = grids_[level % 2];
    grids.regions.assign(nodes.size(), std::nullopt);
    const std::vector<int> lowest(lowest_.begin(), lowest_.begin() + static_cast<int>(level) + 1);
    parallel_each(nodes.size(), [&](std::size_t i) {
      if (sharing_.holds(level, i)) grids.regions[i].emplace(nodes[i].counts, lowest, mirror_);
    });
    grids.offsets.assign(1, 0);
    std::size_t rows = 0;
    for (const auto& region : grids.regions) {
      grids.offsets.push_back(grids.offsets.back() + (region ? region->cells() : 0));
      rows += region ? region->rows().size() : 0;
    }
    grids.region_bytes.resize(rows * (sizeof(Region::Row) + groups_ * sizeof(int)));
    return grids;
  }

  void fill(const std::vector<std::size_t>& nodes, const StepFormat& format,
            const Context& context) const {
    struct Piece {
      std::size_t node;
      std::size_t begin;
      std::size_t end;
    };
    std::vector<Piece> pieces;
    for (const std::size_t node : nodes) {
      const auto cuts = current().regions[node]->cuts(cells_in_piece);
      for (std::size_t i = 1; i < cuts.size(); ++i) pieces.push_back({node, cuts[i - 1], cuts[i]});
    }
    fill_own_pieces(current().counts, pieces.size(), format, context,
                    [&](std::size_t i, RowSum& sum) {
                      fill_rows(pieces[i].node, pieces[i].begin, pieces[i].end, sum);
                    });
  }

  /// The recurrence, on a range of one node's rows.
  void fill_rows(std::size_t index, std::size_t begin, std::size_t end, RowSum& sum) const {
    const Level::Node& node = levels_[level_].nodes[index];
    const NodeGrids& target = current();
    const NodeGrids& source = grids_[(level_ - 1) % 2];
    const Region& region = *target.regions[index];
    const int score = lowest_[level_] - lowest_[level_ - 1];
    Sums counts{};
    std::ranges::copy(node.counts, counts.begin());
    for (std::size_t r = begin; r < end; ++r) {
      const Region::Row& row = region.rows()[r];
      Sums start = region.start(r);
      sum.write(target.counts.cell(target.offsets[index] + row.offset), row.length,
                [&](std::int64_t first, std::int64_t size) {
                  for (std::size_t j = 0; j < groups_; ++j) {
                    if (node.sources[j] < 0) continue;
                    --counts[j];
                    start[j] -= score;
                    add_line(source.grid(node.sources[j]), counts, start, static_cast<int>(first),
                             static_cast<int>(size), sum);
                    ++counts[j];
                    start[j] += score;
                  }
                });
    }
  }

  void answer_jobs(const Context& context) const {
    const std::vector<Level::Node>& nodes = levels_[level_].nodes;
    if (std::ranges::all_of(nodes, [](const Level::Node& node) { return node.jobs.empty(); }))
      return;
    IndexedAnswers answers;
    std::vector<Grid> grids;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (!sharing_.owns(level_, i)) continue;
      for (const std::size_t job : nodes[i].jobs) {
        answers.push_back({job, {}});
        grids.push_back(current().grid(i));
      }
    }
    parallel_each(answers.size(), [&](std::size_t i) {
      auto& [job, answer] = answers[i];
      answer = tally_grid(jobs_[job], grids[i], bits_, spacing_,
                          context.alone(1.0 / static_cast<double>(answers.size())));
    });
    share_answers(std::move(answers), context.communicator, *deliver_);
  }

  void save(Writer& out) const override {
    sharing_.save(level_, out);
    current().counts.save(out);
  }

  void load(SavedState& saved) override {
    sharing_.load(saved, layout().blocks.front());
    NodeGrids& grids = lay_out(saved.steps);
    grids.counts.load(saved.in, grids.offsets.back());
    largest_ = BigInt(1) << bits_ * grids.counts.digits();
  }

  Jobs jobs_;
  const Deliver* deliver_;
  std::vector<Level> levels_;
  std::vector<std::vector<double>> loads_;
  LevelSharing sharing_;
  std::size_t groups_;
  int bits_;
  Mirror mirror_;
  Coordinate spacing_;
  std::vector<int> lowest_;
  std::size_t level_ = 0;  ///< how many ranks are dealt
  std::array<NodeGrids, 2> grids_;
  BigInt largest_ = 1;  ///< no count exceeds it
};

}  // namespace

void sweep_rank_sums(Jobs jobs, const Context& context, const Deliver& deliver) {
  RankSumSweep(jobs, context, deliver).run(context);
}

}  // namespace exactrank::engine
