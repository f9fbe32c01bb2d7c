#include "engine/numerical/numerical.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "engine/exact/count_sweep/form_sweep.hpp"
#include "engine/numerical/factors.hpp"
#include "engine/numerical/local_tails.hpp"
#include "engine/numerical/score_sums/score_tails.hpp"
#include "engine/numerical/spectrum/form_spectrum.hpp"
#include "engine/numerical/spectrum/sum_tails.hpp"
#include "engine/numerical/strata/strata.hpp"
#include "engine/tally/step_search.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine {
namespace {

class NumericalSearch {
 public:
  NumericalSearch(FormOrder order, std::unique_ptr<SignedTails> tails, bool estimated)
      : order_(std::move(order)), tails_(std::move(tails)), estimated_(estimated) {}

  NumericalAnswer::Point at_threshold(const Value& threshold,
                                      const std::optional<Rational>& margin) {
    const Coordinate index = order_.least_reaching(threshold);
    NumericalAnswer::Point point{tail(index)};
    if (!margin) return point;
    point.value = value_at(attained_from(index));
    const Coordinate least = order_.least_reaching(threshold - *margin);
    const Coordinate first = end_of_step(index, least, same_as(index));
    if (first > least) {
      point.below = order_.value(first - 1);
      point.below_tail = tail(first - 1);
    }
    return point;
  }

  NumericalAnswer::Point at_alpha(const Rational& alpha) {
    const double log_alpha = log_of(alpha);
    const auto probe = [&](Coordinate index) {
      const BoundedTail own = tail(index);
      const double slack = (estimated_ ? -1 : 1) * (own.relative_error + 0x1p-50 * (1 - log_alpha));
      return Probe{static_cast<double>(own.log_p), own.log_p <= log_alpha + slack && own.log_p < 0};
    };
    const Coordinate first = least_rare(order_.lowest(), order_.highest() + 1, tails_->deviation(),
                                        static_cast<int>(order_.signs().size()), log_alpha, probe);
    const BoundedTail before = tail(first - 1);
    const std::optional<Coordinate> attained = attained_from(first);
    return {tail(attained.value_or(first)), value_at(attained), order_.value(first - 1), before,
            estimated_ && before.log_p - before.relative_error <= log_alpha};
  }

 private:
  BoundedTail tail(Coordinate index) {
    if (index <= order_.lowest()) return {};
    if (const auto found = known_.find(index); found != known_.end()) return found->second;
    BoundedTail sum{-HUGE_VAL, 0};
    for (const int sign : order_.signs()) {
      BoundedTail own = tails_->at_least(sign, index);
      if (own.log_p > sum.log_p) std::swap(own, sum);
      if (std::isfinite(own.log_p))
        sum = {sum.log_p + std::log1p(std::exp(own.log_p - sum.log_p)),
               std::max(sum.relative_error, own.relative_error)};
    }
    return known_[index] = {std::min<Real>(sum.log_p, 0), sum.relative_error};
  }

  std::function<bool(Coordinate)> same_as(Coordinate index) {
    return [this, own = tail(index)](Coordinate other_index) {
      const BoundedTail other = tail(other_index);
      return own.log_p == other.log_p ||
             std::abs(own.log_p - other.log_p) <= own.relative_error + other.relative_error;
    };
  }

  std::optional<Coordinate> attained_from(Coordinate index) {
    if (std::isinf(tail(index).log_p)) return {};
    return end_of_step(index, order_.highest(), same_as(index));
  }

  [[nodiscard]] std::optional<Value> value_at(std::optional<Coordinate> index) const {
    return index ? std::optional(order_.value(*index)) : std::nullopt;
  }

  FormOrder order_;
  std::unique_ptr<SignedTails> tails_;
  bool estimated_;
  std::map<Coordinate, BoundedTail> known_;
};

NumericalSearch search_for(const Job& job, const Context& context) {
  const Kernel& kernel = *job.kernel;
  const std::optional<ProductForm> form = product_form_of(kernel);
  if (form == ProductForm::strata) {
    const StrataForm strata(kernel);
    return {strata.order(), std::make_unique<FormTails>(strata.shortfalls(context), context),
            false};
  }
  if (form)
    return {FormOrder(kernel),
            std::make_unique<FormTails>(shortfalls_of(kernel, *form, context), context), false};
  return {FormOrder(kernel), spectrum::form_spectrum_tails(kernel, {job.question, 3}, context),
          true};
}

NumericalAnswer solve_by_search(const Job& job, const Context& context) {
  const Question& question = job.question;
  const double share =
      1.0 / static_cast<double>(question.thresholds.size() + question.alphas.size());
  NumericalSearch search = search_for(job, context);
  NumericalAnswer answer{.estimated = !product_form_of(*job.kernel)};
  for (const Value& threshold : question.thresholds) {
    answer.thresholds.push_back(search.at_threshold(threshold, question.margin));
    context.advance(share);
  }
  for (const Rational& alpha : question.alphas) {
    answer.criticals.push_back(search.at_alpha(alpha));
    context.advance(share);
  }
  return answer;
}

bool is_signed_sum(const Layout& layout) {
  const auto is_pair = [](const Block& block) { return block.size() <= 2 && block.sizes[0] == 1; };
  return layout.groups() == 2 && layout.weighted() && std::ranges::all_of(layout.blocks, is_pair);
}

// What one tail costs. Where the smaller sample is large, the generating function decays soon, and
// a contour takes only a few points.
constexpr double decaying_sample = 50;
constexpr double few_points = 30;

Cost q_binomials_cost(const std::vector<QBinomial>& binomials) {
  constexpr double tilting_a_value = 500;
  constexpr double value_bytes = 50;
  constexpr Price point{500, 40};  // It grows with the terms.
  constexpr double points_per_deviation = 8;
  double terms = 0;
  double values = 0;
  double variance = 0;
  for (const auto [m, n] : binomials) {
    terms += m;
    values += m < least_included_sample ? 4 * m : m + n;
    variance += m * (m + n + 1.0) * n / 12;
  }
  return {point(terms) *
              (terms < decaying_sample ? points_per_deviation * std::sqrt(variance) : few_points),
          tilting_a_value * values, value_bytes * values};
}

/// Without decay, it takes the cheapest of a transform, a sweep and a sum over the runs.
Cost two_samples_cost(const TwoSamples& samples) {
  constexpr Cost per_run{1e4, 2000, 150};
  constexpr Cost per_value{0, 20, 30};
  constexpr Cost per_deviation{5000, 0, 480};  // A transform has ten frequencies to each.
  const double values = samples.size();
  Cost cost = per_run * static_cast<double>(samples.runs().size());
  cost += per_value * values;
  if (samples.chosen() * (1 - std::ranges::max(samples.runs()) / values) >= decaying_sample)
    return cost;
  const std::array ways{per_deviation * samples.deviation(),
                        tilted_sweep_cost(samples, samples.range() / 2),
                        few_runs_cost(samples, 2 / (samples.deviation() + 1))};
  return cost += *std::ranges::min_element(ways, {}, &Cost::operations);
}

Cost signs_cost(const Layout& layout) {
  constexpr Price point{300, 25};  // It grows with the runs.
  constexpr Cost per_run{0, 1500, 500};
  constexpr double points_per_deviation = 6;
  constexpr double decaying_values = 8 * decaying_sample;
  const auto runs = static_cast<double>(layout.blocks.size());
  double variance = 0;
  for (const Block& block : layout.blocks)
    variance += block.repeat * std::pow(block.weight * block.stretch(), 2) / 4;
  const bool decays = static_cast<double>(layout.observations()) >= decaying_values;
  return Cost{point(runs) * (decays ? few_points : points_per_deviation * std::sqrt(variance))} +=
         per_run * runs;
}

/// Adds to `once` the cost of counting each block.
Cost blocks_tail_cost(const Kernel& kernel, Cost& once) {
  constexpr double tilting_a_term = 1000;
  constexpr Price point{300, 4};  // It grows with the terms of the longest block.
  constexpr double points_per_deviation = 4;
  const Form whole = *single_form(kernel);
  double variance = 0;
  double longest = 0;
  double terms = 0;
  for (const Block& block : kernel.layout().blocks) {
    once.then(form_sweep_cost(BlockForm(whole, block)));
    const double reach =
        static_cast<double>(whole.reach(block.sizes)) * block.weight * block.stretch();
    variance += block.repeat * reach * reach / block.size();
    longest = std::max(longest, reach);
    terms += reach;
  }
  return {points_per_deviation * std::sqrt(variance) * point(longest), tilting_a_term * terms};
}

}  // namespace

// One block of single observations is a block design too, with one factor.
std::optional<ProductForm> product_form_of(const Kernel& kernel) {
  using enum ProductForm;
  const std::optional<SquaredSum>& sum = kernel.traits().squared_sum;
  if (sum && sum->of_weighted_ranks) return strata;
  if (sum && !score_sums::has_coarse_scores(kernel)) return {};
  const std::optional<Form> form = single_form(kernel);
  if (!form) return {};
  if (!factors_of(kernel).empty()) return q_binomials;
  if (!kernel.layout().one_way()) return is_signed_sum(kernel.layout()) ? signs : blocks;
  const BlockForm merged(*form, kernel.layout().blocks.front());
  if (merged.block.sizes.size() == 2) return two_samples;
  return merged.by_rank && std::ranges::max(merged.block.sizes) == 1 ? std::optional(blocks)
                                                                     : std::nullopt;
}

std::optional<std::string_view> numerical_route(const Kernel& kernel) {
  if (const std::optional<ProductForm> form = product_form_of(kernel))
    return product_form_names.at(static_cast<std::size_t>(*form));
  if (kernel.traits().squared_sum) return "score-sums";
  if (spectrum::has_sum_spectrum(kernel) || spectrum::has_form_spectrum(kernel))
    return "frequencies";
  return {};
}

Cost numerical_cost(const Job& job) {
  constexpr double tail_set_up = 1e5;
  const Kernel& kernel = *job.kernel;
  const auto asked =
      static_cast<double>(job.question.alphas.size() + job.question.thresholds.size());
  const std::optional<ProductForm> form = product_form_of(kernel);
  if (!form && kernel.traits().squared_sum) return score_sums::score_tails_cost(job);
  if (!form)
    return spectrum::has_sum_spectrum(kernel) ? spectrum::sum_tails_cost(job)
                                              : spectrum::form_spectrum_cost(job);
  if (form == ProductForm::strata) return StrataForm(kernel).cost(asked);
  if (form == ProductForm::blocks && kernel.layout().groups() > most_swept_groups)
    return {.serial = capped_exp(HUGE_VAL)};
  Cost once;
  Cost each{.serial = tail_set_up};
  each += form == ProductForm::q_binomials   ? q_binomials_cost(factors_of(kernel))
          : form == ProductForm::two_samples ? two_samples_cost(two_sample_form(kernel)->samples)
          : form == ProductForm::signs       ? signs_cost(kernel.layout())
                                             : blocks_tail_cost(kernel, once);
  return once.then(each, asked * static_cast<double>(FormOrder(kernel).signs().size()));
}

NumericalAnswer solve_numerically(const Job& job, const Context& context) {
  const Kernel& kernel = *job.kernel;
  const std::optional<SquaredSum>& sum = kernel.traits().squared_sum;
  if (sum && !product_form_of(kernel)) return score_sums::solve_score_tails(job, context);
  if (spectrum::has_sum_spectrum(kernel))
    return spectrum::solve_sum_tails(job, {job.question, kernel.layout().groups()}, context);
  try {
    return solve_by_search(job, context);
  } catch (const LimitExceeded&) {
    // Where eight digits of a sum of scores are out of reach, four may not be.
    if (!sum || sum->of_weighted_ranks) throw;
    return score_sums::solve_score_tails(job, context);
  }
}

}  // namespace exactrank::engine
