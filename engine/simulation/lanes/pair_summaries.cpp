// With δ, h, l and m as in run_counts.hpp, and x_uv for x_u + x_v, a swap raises
//   D(u,v) by δ_v m_u − δ_u m_v,   and its tie correction by δ_uv (h + l)_uv (h − l + δ)_uv / 2.
#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "engine/simulation/lanes/run_counts.hpp"
#include "engine/simulation/lanes/summaries.hpp"

namespace exactrank::engine {
namespace {

class PairSummaries final : public Summaries {
 public:
  PairSummaries(const Places& places, Counts groups, bool with_ties, const Context& context)
      : places_(&places),
        set_(context.resources->instruction_set),
        groups_(groups.size()),
        pairs_(pair_count(groups_)),
        with_ties_(with_ties),
        memory_(context.memory()),
        counts_(places, std::move(groups), context),
        terms_(groups_) {
    memory_.resize(4 * pairs_ * sizeof(Reals));
    summary_.resize(with_ties ? 2 * pairs_ : pairs_);
    changes_.resize(summary_.size());
  }

  void load(const Allocations& allocations) override {
    allocations_ = allocations;
    counts_.load(allocations);
    vectorised(set_, [&] {
      std::ranges::fill(summary_, Reals(0));
      for (const Places::Run& run : places_->runs()) add_run(run);
    });
  }

  void try_move(const Move& move) override {
    const std::span<const RunCounts::Passage> passages = counts_.passages(move);
    vectorised(set_, [&] {
      for (std::size_t w = 0; w < groups_; ++w) set_terms(terms_[w], passages[w]);
      for (std::size_t u = 0, pair = 0; u < groups_; ++u) {
        for (std::size_t v = u + 1; v < groups_; ++v) change_pair(pair++, terms_[u], terms_[v]);
      }
    });
  }

  void settle(const Move& move, const Ints& accepted) override {
    vectorised(set_, [&] {
      Reals undone;
      each_lane([&](std::size_t lane) { undone[lane] = 1 - accepted[lane]; });
      for (std::size_t i = 0; i < summary_.size(); ++i) {
        Reals& sum = summary_[i];
        const Reals& change = changes_[i];
        each_lane([&](std::size_t lane) { sum[lane] -= undone[lane] * change[lane]; });
      }
    });
    counts_.settle(move, accepted);
  }

  [[nodiscard]] std::span<const Reals> summary() const override { return summary_; }

 private:
  /// One group's part in the formulas.
  struct Terms {
    Reals delta;
    Reals passed;  ///< m
    Reals sum;     ///< (h + l)/2
    Reals gap;     ///< h − l + δ
  };

  // A run with c_v values of v adds c_v times (the values of u below it less those above) to
  // D(u,v). Here `delta` holds c, and `passed` that difference.
  void add_run(const Places::Run& run) {
    for (std::size_t w = 0; w < groups_; ++w) {
      Terms& own = terms_[w];
      const int group = counts_.groups()[w];
      if (run.places.begin == run.block.begin) {
        own.passed.fill(-places_->layout().blocks[run.kind].sizes[group]);
        own.delta.fill(0);
      }
      const Ints count = allocations_.count_in(run, group);
      each_lane([&](std::size_t lane) {
        own.passed[lane] += own.delta[lane] + count[lane];
        own.delta[lane] = count[lane];
      });
    }
    for (std::size_t u = 0, pair = 0; u < groups_; ++u) {
      for (std::size_t v = u + 1; v < groups_; ++v, ++pair) {
        const Terms& first = terms_[u];
        const Reals& count = terms_[v].delta;
        Reals& difference = summary_[pair];
        each_lane([&](std::size_t lane) { difference[lane] += count[lane] * first.passed[lane]; });
        if (!with_ties_ || run.places.size() == 1) continue;
        Reals& ties = summary_[pairs_ + pair];
        each_lane([&](std::size_t lane) {
          const double t = first.delta[lane] + count[lane];
          ties[lane] += (t * t - 1) * t / 6;
        });
      }
    }
  }

  static void set_terms(Terms& terms, const RunCounts::Passage& passage) {
    each_lane([&](std::size_t lane) {
      terms.delta[lane] = passage.delta[lane];
      terms.passed[lane] = passage.passed[lane];
      terms.sum[lane] = 0.5 * (passage.high[lane] + passage.low[lane]);
      terms.gap[lane] = passage.high[lane] - passage.low[lane] + passage.delta[lane];
    });
  }

  void change_pair(std::size_t pair, const Terms& u, const Terms& v) {
    const auto apply = [this](std::size_t i, const auto& change_in) {
      Reals& sum = summary_[i];
      Reals& change = changes_[i];
      each_lane([&](std::size_t lane) { sum[lane] += change[lane] = change_in(lane); });
    };
    apply(pair, [&](std::size_t lane) {
      return v.delta[lane] * u.passed[lane] - u.delta[lane] * v.passed[lane];
    });
    if (!with_ties_) return;
    apply(pairs_ + pair, [&](std::size_t lane) {
      return (u.delta[lane] + v.delta[lane]) * (u.sum[lane] + v.sum[lane]) *
             (u.gap[lane] + v.gap[lane]);
    });
  }

  const Places* places_;
  InstructionSet set_;
  std::size_t groups_;
  std::size_t pairs_;
  bool with_ties_;
  Reservation memory_;
  Allocations allocations_;
  RunCounts counts_;
  std::vector<Terms> terms_;
  std::vector<Reals> summary_;
  std::vector<Reals> changes_;
};

}  // namespace

std::unique_ptr<Summaries> pair_summaries(const Places& places, Counts groups, bool with_ties,
                                          const Context& context) {
  return std::make_unique<PairSummaries>(places, std::move(groups), with_ties, context);
}

}  // namespace exactrank::engine
