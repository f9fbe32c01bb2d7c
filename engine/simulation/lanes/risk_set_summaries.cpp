// U sums a score for each value, and a link sums the overlap B of the earlier value of each pair.
// A swap changes group j's number at risk by δ_j, in the runs after the lower and up to the higher.
// So the link of j and l gains δ_j G_l + δ_l G_j + δ_j δ_l ΔB, where G_j sums over group j's values
// the part of ΔB that each was at risk for. Fenwick's tree gives G in logarithmic time.
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/runtime/vectorised.hpp"
#include "engine/simulation/lanes/summaries.hpp"

namespace exactrank::engine {
namespace {

class RiskSetSummaries final : public Summaries {
 public:
  RiskSetSummaries(const Places& places, const RiskSets& sets, const Context& context)
      : places_(&places),
        sets_(&sets),
        groups_(places.layout().groups()),
        set_(context.resources->instruction_set),
        memory_(context.memory()),
        summary_(groups_ + sets.links()),
        at_risk_(groups_),
        changes_(groups_),
        exposures_(groups_) {
    for (std::size_t own = 0; const Places::Run& run : places.runs()) {
      own = run.places.begin == run.block.begin ? 0 : own + 1;
      near_.push_back(sets.near_runs(run.kind)[own]);
    }
  }

  // Nothing is kept for a swap until the first, so plain shuffles do without the tree.
  void load(const Allocations& allocations) override {
    allocations_ = allocations;
    planted_ = false;
    vectorised(set_, [&] {
      for (Reals& sum : summary_) sum.fill(0);
      for (std::size_t r = 0; r < near_.size(); ++r) add_run(r);
    });
  }

  void try_move(const Move& move) override {
    if (!planted_) plant();
    vectorised(set_, [&] {
      before_ = summary_;
      const std::size_t low = places_->run_of(move.low);
      const std::size_t high = places_->run_of(move.high);
      const std::size_t end = places_->run_of(places_->runs()[high].block.end - 1);
      const double start = near_[low].overlap;
      const double rise = near_[high].overlap - start;
      const double gain = near_[high].score - near_[low].score;
      const Ints& rising = allocations_.labels[move.low];
      const Ints& falling = allocations_.labels[move.high];
      for (std::size_t j = 0; j < groups_; ++j) {
        const Node between = sum_after(low, high, j);
        const Node beyond = sum_after(high, end, j);
        const auto group = static_cast<std::int32_t>(j);
        Reals& change = changes_[j];
        Reals& exposure = exposures_[j];
        Reals& sum = summary_[j];
        each_lane([&](std::size_t lane) {
          change[lane] =
              static_cast<int>(rising[lane] == group) - static_cast<int>(falling[lane] == group);
          // Each of a link's two groups takes half of the term in δ_j δ_l.
          exposure[lane] = between.overlaps[lane] - start * between.count[lane] +
                           rise * (beyond.count[lane] + change[lane] / 2);
          sum[lane] += gain * change[lane];
        });
      }
      for_each_link([&](Reals& link, std::size_t j, std::size_t l) {
        each_lane([&](std::size_t lane) {
          link[lane] +=
              changes_[j][lane] * exposures_[l][lane] + changes_[l][lane] * exposures_[j][lane];
        });
      });
    });
  }

  void settle(const Move& move, const Ints& accepted) override {
    vectorised(set_, [&] {
      for (std::size_t i = 0; i < summary_.size(); ++i) {
        Reals& after = summary_[i];
        const Reals& before = before_[i];
        each_lane([&](std::size_t lane) {
          const double tried = after[lane];
          const double kept = before[lane];
          after[lane] = accepted[lane] != 0 ? tried : kept;
        });
      }
      for (std::size_t j = 0; j < groups_; ++j) {
        Reals change = changes_[j];
        each_lane([&](std::size_t lane) { change[lane] *= accepted[lane]; });
        add_to_tree(places_->run_of(move.low), j, change, -1);
        add_to_tree(places_->run_of(move.high), j, change, 1);
      }
    });
  }

  [[nodiscard]] std::span<const Reals> summary() const override { return summary_; }

  void write(std::size_t lane, std::vector<Coordinate>& own) const override {
    own.assign(sets_->dimension(), 0);
    Counts at_risk;
    Counts dealt(groups_);
    for (std::size_t r = 0; const Places::Run& run : places_->runs()) {
      if (run.places.begin == run.block.begin) {
        at_risk = places_->layout().blocks[run.kind].sizes;
        r = 0;
      }
      allocations_.for_each_member(run, lane, groups_,
                                   [&dealt](std::size_t j, int count) { dealt[j] += count; });
      sets_->deal(own.data(), run.kind, r++, dealt, at_risk);
      for (std::size_t j = 0; j < groups_; ++j) at_risk[j] -= std::exchange(dealt[j], 0);
    }
  }

 private:
  /// These sum over one group's values in a stretch of runs.
  struct Node {
    Reals count{0};
    Reals overlaps{0};
  };

  template <class Visit>
  void for_each_link(const Visit& visit) {
    Reals* link = &summary_[groups_];
    for (std::size_t j = 0; j < groups_; ++j) {
      for (std::size_t l = j + 1; l < groups_; ++l) visit(*link++, j, l);
    }
  }

  void add_run(std::size_t r) {
    const Places::Run& run = places_->runs()[r];
    const bool opens = run.places.begin == run.block.begin;
    for (std::size_t j = 0; opens && j < groups_; ++j)
      at_risk_[j].fill(places_->layout().blocks[run.kind].sizes[j]);
    if (const double step = near_[r].overlap - (opens ? 0 : near_[r - 1].overlap); step > 0) {
      for_each_link([&](Reals& link, std::size_t j, std::size_t l) {
        const Reals& first = at_risk_[j];
        const Reals& second = at_risk_[l];
        each_lane([&](std::size_t lane) { link[lane] += step * first[lane] * second[lane]; });
      });
    }
    const double score = near_[r].score;
    for (std::size_t j = 0; j < groups_; ++j) {
      const Ints count = allocations_.count_in(run, j);
      Reals& sum = summary_[j];
      Reals& at_risk = at_risk_[j];
      each_lane([&](std::size_t lane) {
        sum[lane] += score * count[lane];
        at_risk[lane] -= count[lane];
      });
    }
  }

  /// Node n sums the runs from n − (n's lowest bit) to n − 1.
  Node& node(std::size_t n, std::size_t j) { return tree_[(n - 1) * groups_ + j]; }

  static void add_node(Node& to, const Node& from, double sign) {
    each_lane([&](std::size_t lane) {
      to.count[lane] += sign * from.count[lane];
      to.overlaps[lane] += sign * from.overlaps[lane];
    });
  }

  [[nodiscard]] Node node_of(std::size_t r, const Reals& count) const {
    Node own{count, count};
    const double overlap = near_[r].overlap;
    each_lane([&](std::size_t lane) { own.overlaps[lane] *= overlap; });
    return own;
  }

  void add_to_tree(std::size_t r, std::size_t j, const Reals& count, double sign) {
    const Node own = node_of(r, count);
    for (std::size_t n = r + 1; n <= near_.size(); n += n & -n) add_node(node(n, j), own, sign);
  }

  /// Sums the runs after the first, up to and with the last.
  Node sum_after(std::size_t first, std::size_t last, std::size_t j) {
    Node sum;
    std::size_t end = last + 1;
    for (; end > first + 1; end -= end & -end) add_node(sum, node(end, j), 1);
    for (std::size_t n = first + 1; n > end; n -= n & -n) add_node(sum, node(n, j), -1);
    return sum;
  }

  void plant() {
    memory_.resize(near_.size() * groups_ * sizeof(Node));
    tree_.resize(near_.size() * groups_);
    vectorised(set_, [&] {
      for (std::size_t n = 1; n <= near_.size(); ++n) {
        for (std::size_t j = 0; j < groups_; ++j) {
          const Ints whole = allocations_.count_in(places_->runs()[n - 1], j);
          Reals count;
          each_lane([&](std::size_t lane) { count[lane] = whole[lane]; });
          Node& sum = node(n, j) = node_of(n - 1, count);
          for (std::size_t child = n - 1; child > n - (n & -n); child -= child & -child)
            add_node(sum, node(child, j), 1);
        }
      }
    });
    planted_ = true;
  }

  const Places* places_;
  const RiskSets* sets_;
  std::size_t groups_;
  InstructionSet set_;
  Reservation memory_;
  std::vector<RiskSets::NearRun> near_;
  Allocations allocations_;
  bool planted_ = false;
  std::vector<Reals> summary_;
  std::vector<Reals> before_;
  std::vector<Reals> at_risk_;
  std::vector<Reals> changes_;
  std::vector<Reals> exposures_;
  std::vector<Node> tree_;
};

}  // namespace

std::unique_ptr<Summaries> risk_set_summaries(const Places& places, const RiskSets& sets,
                                              const Context& context) {
  return std::make_unique<RiskSetSummaries>(places, sets, context);
}

}  // namespace exactrank::engine
