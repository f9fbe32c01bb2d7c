// States that are whole summaries, for rank sums, forms and placements.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "engine/exact/shared/states/state_sweep.hpp"

namespace exactrank::engine {
namespace {

std::vector<int> identity_order(std::size_t groups) {
  std::vector<int> labels(groups);
  std::iota(labels.begin(), labels.end(), 0);
  return labels;
}

/// Stores two of the summary's coordinates in each of the state's.
class SummaryRule final : public Rule {
 public:
  /// `kernel` may be null.
  SummaryRule(const Layout& layout, const SummarySpec& spec, std::vector<int> classes,
              const Kernel* kernel)
      : Rule(layout, std::move(classes)),
        dealer_(layout, spec),
        by_group_(spec.kind == SummaryKind::rank_sums),
        kernel_(kernel) {}

  [[nodiscard]] std::size_t state_size() const override { return (dealer_.dimension() + 1) / 2; }

  [[nodiscard]] double transition_operations() const override {
    return summary_transition_operations(static_cast<double>(state_size()) +
                                         estimated_digits(layout().log_total()));
  }

  void advance(const Deal& deal, const CountTable& source, std::size_t begin, std::size_t end,
               Successors& successors) const override {
    const std::size_t dimension = dealer_.dimension();
    const Run& run = runs()[deal.run];
    std::vector<Coordinate> gain(dimension);
    dealer_.deal(gain.data(), run.block, run.score, deal.dealt, deal.before);
    const Counts order = by_group_ ? deal.order : identity_order(dimension);
    const auto network = sorting_network(deal);
    std::vector<Coordinate> summary(2 * state_size());
    std::vector<Coordinate> state(state_size());
    for (std::size_t i = begin; i < end; ++i) {
      for (std::size_t j = 0; j < dimension; ++j)
        summary[j] = half(source.key(i), order[j]) + gain[order[j]];
      for (const auto& [u, v] : network) {
        if (summary[u] > summary[v]) std::swap(summary[u], summary[v]);
      }
      if (!by_group_) kernel_->forget(std::span(summary).first(dimension), deal.after);
      for (std::size_t j = 0; j < state.size(); ++j) {
        state[j] = summary[2 * j + 1] << 32 | static_cast<std::uint32_t>(summary[2 * j]);
      }
      successors.add(state, source.count(i));
    }
  }

  [[nodiscard]] CountTable count(const Context& context) const {
    StateSweep sweep(*this, context);
    sweep.run(context);
    const CountTable states = sweep.final_states(context);
    CountTable summaries(dealer_.dimension(), states.words(), context.memory());
    summaries.grow(states.size() + 1);
    std::vector<Coordinate> summary(dealer_.dimension());
    for (std::size_t i = 0; i < states.size(); ++i) {
      if (i % 4096 == 0) context.check();
      for (std::size_t j = 0; j < summary.size(); ++j) summary[j] = half(states.key(i), j);
      std::copy_n(states.count(i), states.words(), summaries[summary.data()]);
    }
    summaries.shrink();
    return summaries;
  }

 private:
  static Coordinate half(const Coordinate* state, std::size_t coordinate) {
    return static_cast<std::int32_t>(state[coordinate / 2] >> (coordinate % 2 * 32));
  }

  Dealer dealer_;
  bool by_group_;
  const Kernel* kernel_;
};

}  // namespace

CountTable count_rank_sums(const Layout& layout, const Context& context) {
  const SummarySpec spec;
  return SummaryRule(layout, spec, identity_order(layout.groups()), nullptr).count(context);
}

CountTable count_summaries(const Kernel& kernel, const Context& context) {
  const Layout& layout = kernel.layout();
  const SummarySpec& spec = kernel.traits().summary;
  const bool by_group = spec.kind == SummaryKind::rank_sums;
  return SummaryRule(layout, spec,
                     by_group ? kernel.exchangeable_classes() : identity_order(layout.groups()),
                     &kernel)
      .count(context);
}

}  // namespace exactrank::engine
