// The power of the Mann-Whitney and signed-rank tests under any shift. Let A_ij(x) be the mean of
// e^(iθU) over the samples of i and j values that all lie below x. The highest value is of one
// group or the other, so A_ij is a running integral of A_(i−1)j and A_i(j−1) (Milton, 1970). That
// gives the characteristic function of U, of which a few frequencies matter. Signed ranks are a
// chain with one index.
//
// The integrals are by Gauss's collocation on panels, of order 16. They are found twice, the second
// time on panels half as wide, and the error is the difference.
#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "analysis/power/experiment.hpp"
#include "engine/model/single_form.hpp"
#include "engine/numerical/shared/phasors.hpp"

namespace exactrank::analysis {
namespace {

using engine::Phasor;
using engine::spectrum::lanes;
using engine::spectrum::PhasorOctet;
using engine::spectrum::Phasors;

constexpr std::size_t nodes = 8;
/// So many values are expected in one of the wider panels.
constexpr double panel_values = 4;
/// Beyond this, the chances of likely states are too near underflow.
constexpr int most_ordered_values = 1200;
/// Frequencies are added until a whole round of them is below this.
constexpr double negligible_frequency = 1e-11;
/// The operations of one state on one panel, for eight frequencies.
constexpr double state_operations = 90;

using AtNodes = std::array<double, nodes>;

/// Gauss's rule on (0, 1). A row of `running` integrates up to a node, and the last row up to 1.
struct Collocation {
  Collocation() {
    using Rule = boost::math::quadrature::gauss<double, nodes>;
    for (std::size_t i = 0; i < nodes / 2; ++i) {
      places[nodes / 2 + i] = (1 + Rule::abscissa()[i]) / 2;
      places[nodes / 2 - 1 - i] = (1 - Rule::abscissa()[i]) / 2;
    }
    for (std::size_t j = 0; j < nodes; ++j) {
      const auto basis = [&](double x) {
        double product = 1;
        for (std::size_t k = 0; k < nodes; ++k)
          product *= k == j ? 1 : (x - places[k]) / (places[j] - places[k]);
        return product;
      };
      for (std::size_t i = 0; i <= nodes; ++i)
        running[i][j] = Rule::integrate(basis, 0.0, i < nodes ? places[i] : 1.0);
    }
  }

  AtNodes places{};
  std::array<AtNodes, nodes + 1> running{};
};

/// Two kinds of value lie along a line. For signed ranks they are the positive and negative
/// differences along their sizes, and there is one count for both.
struct Chain {
  std::array<ShiftedLaw, 2> laws;
  std::array<int, 2> sizes;
  bool signs;

  [[nodiscard]] std::int64_t range() const {
    return std::int64_t{sizes[0]} * (signs ? sizes[0] + 1 : 2 * sizes[1]) / 2;
  }
  [[nodiscard]] double share_below(std::size_t index, double x) const {
    return signs ? laws[0].below(x) - laws[0].below(-x) : laws[index].below(x);
  }
  [[nodiscard]] double expected_below(double x) const {
    return sizes[0] * share_below(0, x) + sizes[1] * share_below(1, x);
  }
  /// By Hoeffding's inequality, a count is further from its mean with a chance below 1e-13.
  [[nodiscard]] double slack(std::size_t index) const { return 4 * std::sqrt(sizes[index]) + 1; }
};

struct Panel {
  std::array<AtNodes, 2> densities;  ///< times the width
  std::array<Range, 2> counts;       ///< the states that are likely on it
};

std::vector<Panel> panels_of(const Chain& chain, const Collocation& rule, int parts) {
  std::vector<double> knots = chain.laws[0].knots();
  for (const double knot : chain.laws[1].knots()) knots.push_back(knot);
  if (chain.signs) {
    for (double& knot : knots) knot = std::abs(knot);
    knots.push_back(0);
  }
  std::ranges::sort(knots);
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
  std::vector<Panel> panels;
  for (std::size_t i = 1; i < knots.size(); ++i) {
    const double values = chain.expected_below(knots[i]) - chain.expected_below(knots[i - 1]);
    const int count = parts * (1 + static_cast<int>(values / panel_values));
    const double width = (knots[i] - knots[i - 1]) / count;
    for (int part = 0; part < count; ++part) {
      const double start = knots[i - 1] + part * width;
      Panel& panel = panels.emplace_back();
      for (std::size_t j = 0; j < 2; ++j) {
        for (std::size_t k = 0; k < nodes; ++k)
          panel.densities[j][k] = width * chain.laws[j].density(start + width * rule.places[k]);
        const int size = chain.sizes[j];
        panel.counts[j] = {
            std::max(0, static_cast<int>(size * chain.share_below(j, start) - chain.slack(j))),
            std::min(size, static_cast<int>(size * chain.share_below(j, start + width) +
                                            chain.slack(j)))};
      }
    }
  }
  return panels;
}

/// Returns the characteristic function at eight frequencies. `turns[u]` holds their e^(iθu).
template <std::size_t Width>
[[gnu::always_inline]] inline Phasors<Width> integrate(const Chain& chain, const Collocation& rule,
                                                       std::span<const Panel> panels,
                                                       std::span<const PhasorOctet> turns) {
  using Values = Phasors<Width>;
  using State = std::array<PhasorOctet, nodes>;
  // These are smaller than any chance that matters, and would soon be subnormal, which is slow.
  const Values floor(Phasor(1e-270, 1e-270));
  const std::size_t row = chain.sizes[1] + 1;
  std::vector<PhasorOctet> ends((chain.sizes[0] + 1) * row);
  Values(1).store(ends.front());
  std::vector<State> states(row +
                            1);  // A state replaces the one with a value less of the first kind.
  for (const auto& [densities, counts] : panels) {
    std::ranges::fill(states, State());
    for (int i = counts[0].first; i <= counts[0].last; ++i) {
      for (int j = counts[1].first; j <= counts[1].last; ++j) {
        State& own = states[j + 1];
        const State& second_last = chain.signs ? own : states[j];
        const Values turn = Values(turns[chain.signs ? i : j]) * i;
        State slopes;
        for (std::size_t k = 0; k < nodes; ++k) {
          (Values(own[k]) * turn * densities[0][k] +
           Values(second_last[k]) * ((chain.signs ? i : j) * densities[1][k]))
              .store(slopes[k]);
        }
        PhasorOctet& end = ends[i * row + j];
        const Values start = Values(end) + floor;
        for (std::size_t to = 0; to <= nodes; ++to) {
          Values sum = start;
#pragma GCC unroll 8
          for (std::size_t k = 0; k < nodes; ++k)
            sum = sum + Values(slopes[k]) * rule.running[to][k];
          sum.store(to < nodes ? own[to] : end);
        }
      }
    }
  }
  return Values(ends.back());
}

struct Chance {
  double value = 0;
  double left_out = 0;
};

/// Returns the chance that the count is in one of the ranges.
Chance chance_of(const Chain& chain, const std::vector<Range>& ranges, int parts,
                 const engine::Context& context) {
  constexpr std::size_t round_octets = 2;
  const Collocation rule;
  const std::vector<Panel> panels = panels_of(chain, rule, parts);
  const std::int64_t period = (chain.range() + 1) | 1;  // It is odd, so frequencies come in pairs.
  const engine::spectrum::Turns roots(period);
  Chance chance;
  for (std::int64_t first = 0; 2 * first < period; first += round_octets * lanes) {
    std::array<PhasorOctet, round_octets> found;
    engine::parallel_each(round_octets, [&](std::size_t octet) {
      context.check();
      std::vector<PhasorOctet> turns(std::ranges::max(chain.sizes) + 1);
      for (std::size_t u = 0; u < turns.size(); ++u) {
        for (std::size_t lane = 0; lane < lanes; ++lane)
          turns[u].set(lane, roots(static_cast<std::int64_t>(u) *
                                   (first + static_cast<std::int64_t>(octet * lanes + lane))));
      }
      engine::vectorised(
          context.resources->instruction_set, [&](auto width) __attribute__((always_inline)) {
            integrate<width()>(chain, rule, panels, turns).store(found.at(octet));
          });
    });
    double largest = 0;
    for (std::size_t i = 0; i < round_octets * lanes; ++i) {
      const std::int64_t k = first + static_cast<std::int64_t>(i);
      if (2 * k > period) return chance;
      const Phasor value = found.at(i / lanes)[i % lanes];
      largest = std::max(largest, std::abs(value));
      for (const auto [low, high] : ranges) {
        const Phasor sum =
            k == 0 ? Phasor(high + 1 - low)
                   : 2.0 * (roots(-k * low) - roots(-k * (high + 1))) / (1.0 - roots(-k));
        chance.value += (value * sum).real() / static_cast<double>(period);
      }
    }
    if (largest < negligible_frequency)
      return {chance.value, largest * std::log(static_cast<double>(period))};
  }
  return chance;
}

// The kernel's form is its highest value less `step` times the count.
PowerPoint find_power(const Experiment& experiment, const Chain& chain,
                      const engine::Context& context) {
  const Region region(experiment);
  if (!region.boundary) return region.point(experiment, 0, 0);
  const engine::FormOrder order(*region.kernel);
  const std::int64_t step = chain.signs ? 4 : 2;
  const auto range = static_cast<int>(chain.range());
  const auto depth =
      static_cast<int>((range * step / 2 - order.least_reaching(region.boundary->value)) / step);
  std::vector<Range> ranges;
  for (const int sign : order.signs())
    ranges.push_back(sign * region.sign > 0 ? Range{0, depth} : Range{range - depth, range});
  Chance coarse;
  Chance fine;
  context.resources->execute([&] {
    coarse = chance_of(chain, ranges, 1, context);
    context.advance(1.0 / 3);
    fine = chance_of(chain, ranges, 2, context);
    context.advance(2.0 / 3);
  });
  constexpr double rounding = 1e-10;
  return region.point(experiment, fine.value,
                      std::abs(fine.value - coarse.value) + fine.left_out + rounding);
}

}  // namespace

PowerAttempt by_rank_orders(const Experiment& experiment) {
  const Statistic statistic = experiment.definition.info.statistic;
  const Populations& populations = experiment.populations;
  const bool signs = statistic == Statistic::signed_rank;
  if ((!signs && statistic != Statistic::mann_whitney) || populations.scenario().shifts.empty() ||
      experiment.observations() > (signs ? 2 : 1) * most_ordered_values)
    return {};
  const ShiftedLaw first = populations.law_of(0);
  const Design& design = experiment.design;
  const Chain chain =
      signs ? Chain{{first, {first.population, -first.mean}}, {design.blocks, 0}, true}
            : Chain{{first, populations.law_of(1)}, {design.sizes()[0], design.sizes()[1]}, false};
  double states = 0;
  for (const auto& [densities, counts] : panels_of(chain, Collocation(), 1))
    states += (counts[0].last + 1.0 - counts[0].first) * (counts[1].last + 1 - counts[1].first);
  // An effect narrows the count's law, and so widens its spectrum; so does a small group.
  const double superiority = populations.superiority().front();
  const double smaller = signs ? design.blocks : std::ranges::min(design.sizes());
  const double narrowing = 4 * superiority * (1 - superiority) + 1e-9;
  const double octets =
      2 + std::min(static_cast<double>(chain.range()) / 16,
                   (0.4 * std::sqrt(smaller) + 300 / std::pow(smaller * narrowing, 2)) / narrowing);
  return power_attempt("rank-orders",
                       {.parallel = 3 * states * octets * state_operations,
                        .serial = 1e7,
                        .bytes = 256.0 * static_cast<double>(chain.range())},
                       [&experiment, chain](const engine::Context& context) {
                         return find_power(experiment, chain, context);
                       });
}

}  // namespace exactrank::analysis
