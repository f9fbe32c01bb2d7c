#include "engine/numerical/numerical.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "engine/exact/count_sweep/form_sweep.hpp"
#include "engine/numerical/strata/strata.hpp"
#include "engine/numerical/tilted_sweep.hpp"
#include "engine/tally/step_search.hpp"

namespace exactrank::engine {
namespace {

class NumericalSearch {
 public:
  NumericalSearch(const Kernel& kernel, const Context& context)
      : order_(kernel), tails_(shortfalls_of(kernel, context), context) {}
  NumericalSearch(const StrataForm& strata, const Context& context)
      : order_(strata.order()), tails_(strata.shortfalls(context), context) {}

  NumericalAnswer::Point at_threshold(const Value& threshold,
                                      const std::optional<Rational>& margin) {
    const Coordinate index = order_.least_reaching(threshold);
    NumericalAnswer::Point point{tail(index)};
    if (!margin) return point;
    point.value = attained_from(index);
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
      const double slack = own.relative_error + 0x1p-50 * (1 - log_alpha);
      return Probe{static_cast<double>(own.log_p), own.log_p <= log_alpha + slack && own.log_p < 0};
    };
    const Coordinate first = least_rare(order_.lowest(), order_.highest() + 1, tails_.deviation(),
                                        static_cast<int>(order_.signs().size()), log_alpha, probe);
    return {tail(first), attained_from(first), order_.value(first - 1), tail(first - 1)};
  }

 private:
  BoundedTail tail(Coordinate index) {
    if (index <= order_.lowest()) return {};
    if (const auto found = known_.find(index); found != known_.end()) return found->second;
    BoundedTail sum{-HUGE_VALL, 0};
    for (const int sign : order_.signs()) {
      BoundedTail own = tails_.at_least(sign, index);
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

  std::optional<Value> attained_from(Coordinate index) {
    if (std::isinf(tail(index).log_p)) return {};
    return order_.value(end_of_step(index, order_.highest(), same_as(index)));
  }

  FormOrder order_;
  FormTails tails_;
  std::map<Coordinate, BoundedTail> known_;
};

}  // namespace

// One block of single observations is a block design too, with one factor.
bool has_product_form(const Kernel& kernel) {
  if (kernel.traits().of_strata) return true;
  const std::optional<Form> form = single_form(kernel);
  if (!form) return false;
  const Layout& layout = kernel.layout();
  if (!factors_of(kernel).empty() || !layout.one_way()) return true;
  const BlockForm merged(*form, layout.blocks.front());
  return merged.block.sizes.size() == 2 ||
         (merged.by_rank && std::ranges::max(merged.block.sizes) == 1);
}

// A contour takes a few dozen points where the smaller sample is large, and the cheaper of a
// transform and a sweep where it is not.
Cost numerical_cost(const Job& job) {
  constexpr int decaying_sample = 50;
  const Kernel& kernel = *job.kernel;
  const Layout& layout = kernel.layout();
  const auto values = static_cast<double>(layout.observations());
  const auto asked =
      static_cast<double>(job.question.alphas.size() + job.question.thresholds.size());
  if (kernel.traits().of_strata) return StrataForm(kernel).cost(asked);
  Cost once;
  Cost each{.serial = 1e5};
  if (const std::vector<QBinomial> binomials = factors_of(kernel); !binomials.empty()) {
    double terms = 0;
    double variance = 0;
    for (const auto [m, n] : binomials) {
      terms += m;
      variance += m * (m + n + 1.0) * n / 12;
      each.serial += 500.0 * (m + n);
      each.bytes += 50.0 * (m + n);
    }
    each.parallel = (500 + 40 * terms) * (terms < decaying_sample ? 8 * std::sqrt(variance) : 30);
  } else if (const std::optional<TwoSampleForm> form = two_sample_form(kernel)) {
    const auto runs = static_cast<double>(form->samples.runs().size());
    each += {.parallel = 1e4 * runs,
             .serial = 2000 * runs + 20 * values,
             .bytes = 150 * runs + 30 * values};
    const double outside_longest = 1 - std::ranges::max(form->samples.runs()) / values;
    if (form->samples.chosen() * outside_longest < decaying_sample) {
      const Cost sweep = tilted_sweep_cost(form->samples, form->samples.range() / 2);
      const double frequencies = 10 * form->samples.deviation();
      const Cost transform{.parallel = 500 * frequencies, .bytes = 3 * 16 * frequencies};
      each += sweep.operations() < transform.operations() ? sweep : transform;
    }
  } else if (is_signed_sum(kernel)) {
    const auto runs = static_cast<double>(layout.blocks.size());
    double variance = 0;
    for (const Block& block : layout.blocks)
      variance += block.repeat * std::pow(block.weight, 2) / 4;
    const double points = values < 8 * decaying_sample ? 6 * std::sqrt(variance) : 30;
    each += {.parallel = points * (300 + 25 * runs), .serial = 1500 * runs, .bytes = 500 * runs};
  } else {
    if (layout.groups() > most_swept_groups) return {.serial = capped_exp(HUGE_VAL)};
    const Form whole = *single_form(kernel);
    double variance = 0;
    double longest = 0;
    for (const Block& block : layout.blocks) {
      once.then(form_sweep_cost(BlockForm(whole, block)));
      const auto reach =
          static_cast<double>(whole.reach(block.sizes)) * block.weight * block.stretch();
      variance += block.repeat * reach * reach / block.size();
      longest = std::max(longest, reach);
      each.serial += 1000 * reach;
    }
    each.parallel = 4 * std::sqrt(variance) * (300 + 4 * longest);
  }
  return once.then(each, asked * static_cast<double>(FormOrder(kernel).signs().size()));
}

NumericalAnswer solve_numerically(const Job& job, const Context& context) {
  const Question& question = job.question;
  const double share =
      1.0 / static_cast<double>(question.thresholds.size() + question.alphas.size());
  NumericalSearch search = job.kernel->traits().of_strata
                               ? NumericalSearch(StrataForm(*job.kernel), context)
                               : NumericalSearch(*job.kernel, context);
  NumericalAnswer answer;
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

}  // namespace exactrank::engine
