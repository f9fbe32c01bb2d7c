#include "engine/simulation/lanes/lane_statistic.hpp"

#include <algorithm>
#include <map>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine {
namespace {

std::unique_ptr<Summaries> summaries_for(const SummarySpec& spec, const Places& places,
                                         const Context& context) {
  if (spec.trend() != nullptr) return trend_summaries(places, *spec.trend(), context);
  if (spec.kind == SummaryKind::rank_sums || spec.kind == SummaryKind::fine_sums)
    return rank_sum_summaries(places, spec, context);
  if (spec.kind == SummaryKind::pairs)
    return pair_summaries(places, all_groups(places), places.layout().tied(), context);
  if (spec.kind == SummaryKind::placements) return placement_summaries(places, context);
  if (spec.risk_sets != nullptr) return risk_set_summaries(places, *spec.risk_sets, context);
  if (spec.path != nullptr) return path_summaries(places, *spec.path, context);
  return form_summaries(places, spec, context);
}

}  // namespace

std::vector<PairVariance> pair_variances(const PairMaximum& maximum) {
  std::map<const PairScale*, PairVariance> known;
  std::vector<PairVariance> variances;
  for (const auto& scale : maximum.scales) {
    const auto [found, fresh] = known.try_emplace(scale.get());
    if (fresh) {
      const Rational slope = scale->variance(0) - scale->variance(1);
      found->second = {to_double(slope), to_double(scale->variance(0) / slope)};
    }
    variances.push_back(found->second);
  }
  return variances;
}

LaneStatistic::LaneStatistic(const Kernel& kernel, const Places& places, const Context& context)
    : kernel_(&kernel),
      set_(context.resources->instruction_set),
      summaries_(summaries_for(kernel.traits().summary, places, context)),
      keys_(lane_count * kernel.traits().key_size) {
  if (const auto& sums = kernel.traits().weighted_sums; sums && !sums->classes.empty())
    extremes_.resize(std::ranges::max(sums->classes) + 1);
  if (kernel.traits().quadratic_form) scores_.resize(kernel.layout().groups());
  if (const auto& maximum = kernel.traits().pair_maximum) variances_ = pair_variances(*maximum);
}

std::span<const Coordinate> LaneStatistic::key(std::size_t lane) {
  summaries_->write(lane, one_summary_);
  const std::size_t size = kernel_->traits().key_size;
  kernel_->key(one_summary_, &keys_[lane * size]);
  return {&keys_[lane * size], size};
}

void LaneStatistic::update() {
  const std::span<const Reals> summary = summaries_->summary();
  if (kernel_->traits().weighted_sums)
    return vectorised(set_, [&] { values_ = of_weighted_sums(summary); });
  if (const auto& form = kernel_->traits().quadratic_form)
    return vectorised(set_, [&] { values_ = of_form(*form, summary); });
  if (!variances_.empty()) return vectorised(set_, [&] { values_ = of_pairs(summary); });
  if (const auto& sets = kernel_->traits().summary.risk_sets) return of_risk_sets(*sets, summary);
  if (const auto& path = kernel_->traits().summary.path)
    return each_lane(
        [&](std::size_t lane) { values_[lane] = path->near_value(summary.back()[lane]); });
  for (std::size_t lane = 0; lane < lane_count; ++lane) key(lane);
  kernel_->approximate(keys_.data(), lane_count, &values_[0]);
}

void LaneStatistic::of_risk_sets(const RiskSets& sets, std::span<const Reals> summary) {
  one_near_.resize(summary.size());
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    for (std::size_t i = 0; i < summary.size(); ++i) one_near_[i] = summary[i][lane];
    values_[lane] = std::copysign(sets.near_form(one_near_),
                                  kernel_->traits().quadratic ? 1 : summary[0][lane]);
  }
}

Reals LaneStatistic::of_form(const QuadraticForm& form, std::span<const Reals> sums) {
  const auto add = [](Reals& to, double weight, const Reals& from) {
    each_lane([&](std::size_t lane) { to[lane] += weight * from[lane]; });
  };
  for (std::size_t j = 0; j < scores_.size(); ++j) {
    Reals score(0);
    for (std::size_t part = 0; part < form.part_weights.size(); ++part)
      add(score, form.part_weights[part], sums[part * scores_.size() + j]);
    scores_[j] = score;
  }
  Reals total(0);
  for (std::size_t u = 0; u < form.groups.size(); ++u) {
    Reals row(0);
    for (std::size_t v = 0; v <= u; ++v)
      add(row, (v < u ? 2 : 1) * form.matrix[u][v], scores_[form.groups[v]]);
    const Reals& score = scores_[form.groups[u]];
    each_lane([&](std::size_t lane) { total[lane] += row[lane] * score[lane]; });
  }
  if (!form.takes_sign || form.groups.empty()) return total;
  const Reals& first = scores_[form.groups.front()];
  each_lane([&](std::size_t lane) { total[lane] = std::copysign(total[lane], first[lane]); });
  return total;
}

Reals LaneStatistic::of_weighted_sums(std::span<const Reals> sums) {
  const WeightedSums& known = *kernel_->traits().weighted_sums;
  if (known.contrasts.empty()) return weighted_squares(known, sums);
  for (Extremes& own : extremes_) {
    own.high.fill(-HUGE_VAL);
    own.low.fill(HUGE_VAL);
  }
  for (std::size_t j = 0; j < sums.size(); ++j) {
    const Reals& sum = sums[j];
    const double weight = known.weights[j];
    Extremes& own = extremes_[known.classes[j]];
    each_lane([&](std::size_t lane) {
      own.high[lane] = larger(own.high[lane], weight * sum[lane]);
      own.low[lane] = smaller(own.low[lane], weight * sum[lane]);
    });
  }
  Reals largest(-HUGE_VAL);
  for (const WeightedSums::Contrast& contrast : known.contrasts) {
    const Reals& high = extremes_[contrast.high].high;
    const Reals& low = extremes_[contrast.low].low;
    const double scale = contrast.scale;
    each_lane([&](std::size_t lane) {
      largest[lane] = larger(largest[lane], scale * (high[lane] - low[lane]));
    });
  }
  studentize(*kernel_, sums, largest);
  return largest;
}

Reals LaneStatistic::of_pairs(std::span<const Reals> summary) const {
  const double flip = kernel_->traits().pair_maximum->two_sided ? -1 : 1;
  const std::size_t pairs = pair_count(kernel_->layout().groups());
  const Reals no_ties(0);
  Reals largest(-HUGE_VAL);
  for (std::size_t pair = 0; pair < variances_.size(); ++pair) {
    const Reals& difference = summary[pair];
    const Reals& ties = summary.size() > pairs ? summary[pairs + pair] : no_ties;
    const PairVariance variance = variances_[pair];
    each_lane([&](std::size_t lane) {
      const double square = variance.signed_square(difference[lane], ties[lane]);
      largest[lane] = larger(largest[lane], larger(square, flip * square));
    });
  }
  each_lane([&](std::size_t lane) { largest[lane] = signed_root(largest[lane]); });
  return largest;
}

}  // namespace exactrank::engine
