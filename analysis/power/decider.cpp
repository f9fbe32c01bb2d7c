#include "analysis/power/decider.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/simulation/thresholds.hpp"
#include "inference/calculation.hpp"

namespace exactrank::analysis {
namespace {

/// A p is clear of a level at so many standard errors. It errs in about one case in 10,000.
constexpr double clear_errors = 4;
/// After so many shuffles over the least level, an open case is counted if that is quick.
constexpr double hits_before_counting = 60;
/// So many observations, if they cannot be counted quickly, have their p's spread evenly about the
/// level. Wrong calls on its two sides then cancel, so the shuffles stop there.
constexpr int finely_spread = 100;

std::vector<std::optional<Value>> criticals_of(const inference::NullDistribution& null,
                                               const std::vector<Rational>& levels) {
  std::vector<std::optional<Value>> criticals;
  for (const Rational& level : levels) {
    const std::optional<inference::Boundary> boundary = null.boundary(level);
    criticals.push_back(boundary ? std::optional(boundary->value) : std::nullopt);
  }
  return criticals;
}

std::vector<std::size_t> places_among(const std::vector<std::optional<Value>>& criticals,
                                      const Observed& observed) {
  std::vector<std::size_t> places;
  for (const Value& value : observed.sides.front().question.thresholds) {
    const auto rejects = [&value](const std::optional<Value>& critical) {
      return critical && value >= *critical;
    };
    places.push_back(std::ranges::find_if(criticals, rejects) - criticals.begin());
  }
  return places;
}

inference::Query query_for(const Observed& observed, const std::vector<Rational>& levels) {
  inference::Query query = observed.sides.front();
  query.design.df.reset();
  query.question = {.alphas = levels};
  return query;
}

}  // namespace

Decider::Decider(kernels::Definition definition, std::vector<Rational> levels, TestOptions options)
    : definition_(std::move(definition)),
      levels_(std::move(levels)),
      options_(std::move(options)) {}

void Decider::settle(const Observed& observed) {
  const auto [entry, fresh] = settled_.try_emplace(design_bytes(definition_, observed));
  if (!fresh) return;
  Options options = options_;
  // If the level must be simulated, this leaves most of the power's error to the draws.
  options.precision = 0.01;
  const inference::SharedNull null =
      inference::Calculation(definition_, {query_for(observed, levels_)}, options,
                             Method::automatic, inference::budgets::power_level)
          .run();
  entry->second = criticals_of(*null, levels_);
  if (const auto boundary = null->boundary(levels_.front())) level_ = boundary->level;
}

std::vector<std::size_t> Decider::decide(const Observed& observed, engine::Random& random,
                                         const engine::Context& context) {
  if (!settled_.empty()) {
    if (const auto known = settled_.find(design_bytes(definition_, observed));
        known != settled_.end())
      return places_among(known->second, observed);
  }
  // Tables of two columns have few margins, so each is counted once.
  if (const engine::Layout& layout = observed.sides.front().design.layout;
      definition_.info.of_categories() && layout.one_way() &&
      layout.blocks.front().run_count() <= 2) {
    if (const std::optional<Criticals> criticals = count_quickly(observed, context))
      return places_among(*criticals, observed);
  }
  if (const std::optional<double> p = smooth_p(observed, context))
    return {static_cast<std::size_t>(std::ranges::lower_bound(levels_, *p, {}, to_double) -
                                     levels_.begin())};
  return by_shuffles(observed, random, context);
}

// The large-sample law serves where it is far from the levels, and every group has many values
// outside the longest run. Nearer, the tails that a scan takes do.
std::optional<double> Decider::smooth_p(const Observed& observed, const engine::Context& context) {
  constexpr double least_spread_values = 20;

  const Side& side = observed.sides.front();
  const engine::Block& block = side.design.layout.blocks.front();
  if (!side.design.layout.one_way() || !observed.pair_values.empty() ||
      definition_.scores != nullptr || definition_.law == nullptr || block.size() < finely_spread)
    return {};
  const Value& value = side.question.thresholds.front();
  const double spread = std::ranges::min(block.sizes) *
                        (1 - 1.0 * std::ranges::max(block.run_lengths()) / block.size());
  const double clear_ratio = 1 + 5 / std::sqrt(spread);
  const double p = std::exp(definition_.law(side.design)->log_tail(value.to_double()));
  if (spread >= least_spread_values && levels_.front() * 200 >= 1 &&
      (p * clear_ratio < to_double(levels_.front()) || p > clear_ratio * to_double(levels_.back())))
    return p;
  inference::Query query = side;
  query.question.loosest_error = 0.01;
  const Options options{.method = Method::automatic,
                        .threads = 1,
                        .memory = context.memory().limit(),
                        .cache = &cache_};
  const inference::SharedNull null =
      inference::Calculation(definition_, {query}, options, Method::automatic,
                             inference::budgets::smooth_call)
          .run();
  return null == nullptr ? std::nullopt : std::optional(null->tail_at(value).p);
}

std::optional<Decider::Criticals> Decider::count_quickly(const Observed& observed,
                                                         const engine::Context& context) {
  const std::string key = design_bytes(definition_, observed);
  {
    const std::scoped_lock lock(counting_);
    if (const auto known = counted_.find(key); known != counted_.end()) return known->second;
  }
  const Options options{.threads = context.resources->threads(),
                        .memory = context.memory().limit()};
  inference::Calculation count(definition_, {query_for(observed, levels_)}, options,
                               Method::automatic, inference::budgets::close_call);
  std::optional<Criticals> found;
  if (const inference::SharedNull null = count.run()) found = criticals_of(*null, levels_);
  const std::scoped_lock lock(counting_);
  return counted_[key] = std::move(found);
}

std::vector<std::size_t> Decider::by_shuffles(const Observed& observed, engine::Random& random,
                                              const engine::Context& context) {
  const Side& side = observed.sides.front();
  const engine::Kernel& kernel = *side.kernel;
  const std::vector<Value>& asked = side.question.thresholds;
  const engine::Thresholds thresholds(kernel, asked);
  const engine::Places places(kernel.layout());
  engine::LaneStatistic statistic(kernel, places, context);
  engine::Judge judge(kernel, thresholds);
  engine::LaneRandom lanes(random);
  std::vector<engine::Ints> labels(places.size());
  std::vector<double> levels(levels_.size());
  std::ranges::transform(levels_, levels.begin(), to_double);

  std::vector<double> hits(thresholds.size());
  bool may_count = true;
  for (double draws = engine::lane_count;; draws += engine::lane_count) {
    places.draw(labels, {}, lanes, context.resources->instruction_set);
    statistic.load({labels});
    for (std::size_t lane = 0; lane < engine::lane_count; ++lane) {
      for (std::size_t i = judge.reached(statistic, lane); i-- > 0;) ++hits[i];
    }
    // Roots of counts have a variance of a quarter, whatever their mean.
    const auto is_open = [&](double own) {
      return std::ranges::any_of(levels, [&](double level) {
        return 2 * std::abs(std::sqrt(own + 0.375) - std::sqrt(level * draws + 0.375)) <
               clear_errors;
      });
    };
    if (std::ranges::none_of(hits, is_open) || draws * levels.front() > most_hits ||
        (!may_count && kernel.layout().observations() >= finely_spread)) {
      std::vector<std::size_t> found;
      found.reserve(asked.size());
      for (const Value& value : asked)
        found.push_back(std::ranges::lower_bound(levels, hits[thresholds.index_of(value)] / draws) -
                        levels.begin());
      return found;
    }
    if (draws * levels.front() < hits_before_counting || !std::exchange(may_count, false)) continue;
    if (const std::optional<Criticals> criticals = count_quickly(observed, context))
      return places_among(*criticals, observed);
  }
}

}  // namespace exactrank::analysis
