// A block's mean weight is a permanent, which comes exactly from dealing its scores over the
// groups' counts. Many θ are dealt side by side.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "engine/numerical/saddle_point/generating.hpp"
#include "engine/runtime/lanes.hpp"

namespace exactrank::engine::saddle {
namespace {

/// The steps by which the next place gives one more value to a group, in the order of their ends.
struct CountLattice {
  struct Step {
    std::uint32_t from;
    std::uint32_t group;
  };
  struct State {
    std::size_t place;
    std::size_t steps;
  };

  CountLattice(std::uint32_t groups, std::uint32_t size) {
    const auto count = static_cast<std::uint32_t>(std::lround(std::pow(size + 1, groups)));
    for (std::uint32_t state = 1; state < count; ++state) {
      State own{};
      for (std::uint32_t j = 0, stride = 1; j < groups; ++j, stride *= size + 1) {
        const std::uint32_t dealt = state / stride % (size + 1);
        own = {own.place + dealt, own.steps + (dealt > 0 ? 1 : 0)};
        if (dealt > 0) steps.push_back({state - stride, j});
      }
      states.push_back({own.place - 1, own.steps});
    }
  }

  std::vector<State> states;
  std::vector<Step> steps;
};

class BlockGenerating final : public Generating {
 public:
  explicit BlockGenerating(const Layout& layout) : groups_(layout.groups()) {
    std::map<std::int64_t, std::size_t> rows;
    for (const Block& block : layout.blocks) {
      if (block.run_count() == 1) continue;
      const int size = block.sizes.front();
      Kind& own = kinds_.emplace_back(
          Kind{&lattices_.try_emplace(size, groups_, size).first->second, block.repeat});
      log_total_ += Layout{{block}}.log_total();
      for (const std::int64_t score : scores_of(block)) {
        const auto [row, fresh] = rows.try_emplace(score, scores_.size());
        if (fresh) scores_.push_back(static_cast<double>(score));
        own.rows.push_back(row->second * groups_);
      }
      operations += 10 + 0.2 * static_cast<double>(own.lattice->steps.size());
    }
    operations += 8 * static_cast<double>(scores_.size() * groups_);
  }

  void log_means(std::span<const double> slopes, std::span<double> logs,
                 InstructionSet set) const override {
    std::vector<Reals> weights(scores_.size() * groups_, Reals(1));
    std::vector<Reals> sums(lattices_.rbegin()->second.states.size() + 1, Reals(1));
    std::ranges::fill(logs, -log_total_);
    for (std::size_t first = 0; first < logs.size(); first += lane_count) {
      const std::size_t lanes = std::min(lane_count, logs.size() - first);
      for (std::size_t i = 0; i < weights.size(); ++i) {
        for (std::size_t lane = 0; lane < lanes; ++lane)
          weights[i][lane] =
              std::exp(scores_[i / groups_] * slopes[(first + lane) * groups_ + i % groups_]);
      }
      for (const Kind& kind : kinds_) {
        vectorised(set, [&] { deal(kind, weights, sums); });
        for (std::size_t lane = 0; lane < lanes; ++lane)
          logs[first + lane] += kind.repeat * std::log(sums[kind.lattice->states.size()][lane]);
      }
    }
  }

 private:
  struct Kind {
    const CountLattice* lattice;
    int repeat;
    std::vector<std::size_t> rows{};  ///< Each place's weights begin here.
  };

  static void deal(const Kind& kind, const std::vector<Reals>& weights, std::vector<Reals>& sums) {
    const CountLattice::Step* step = kind.lattice->steps.data();
    for (std::size_t end = 1; const auto& [place, steps] : kind.lattice->states) {
      Reals sum(0);
      for (const CountLattice::Step* last = step + steps; step != last; ++step) {
        const Reals& before = sums[step->from];
        const Reals& weight = weights[kind.rows[place] + step->group];
        each_lane([&](std::size_t lane) { sum[lane] += before[lane] * weight[lane]; });
      }
      sums[end++] = sum;
    }
  }

  std::size_t groups_;
  std::map<int, CountLattice> lattices_;
  std::vector<Kind> kinds_;
  std::vector<double> scores_;
  double log_total_ = 0;
};

}  // namespace

std::unique_ptr<Generating> block_generating(const Layout& layout) {
  constexpr double most_states = 1 << 14;
  const auto is_large = [](const Block& block) {
    return std::pow(block.sizes.front() + 1, block.sizes.size()) > most_states;
  };
  if (std::ranges::any_of(layout.blocks, is_large)) return nullptr;
  return std::make_unique<BlockGenerating>(layout);
}

}  // namespace exactrank::engine::saddle
