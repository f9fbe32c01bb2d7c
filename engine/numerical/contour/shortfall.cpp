#include "engine/numerical/contour/shortfall.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "engine/exact/count_sweep/form_sweep.hpp"
#include "engine/numerical/contour/factors.hpp"

namespace exactrank::engine {

Shortfall of_two_samples(const TwoSampleForm& form, int sign) {
  const bool rises = sign * form.step > 0;
  Shortfall count{
      .top = sign * (form.start + (rises ? form.step * form.samples.range() : 0)),
      .step = std::abs(form.step),
      .samples = std::make_unique<TwoSamples>(rises ? form.samples.reflected() : form.samples),
      .symmetric = form.samples.symmetric()};
  if (count.samples->range() > 0) count.factors.push_back(rank_sum_factor(*count.samples));
  return count;
}

BlockChances chances_of(const Form& form, const Block& block, const Context& context) {
  const BlockForm problem(form, block);
  FormSweep sweep(problem, context);
  sweep.run(context.alone(0));
  const Polynomial polynomial = sweep.result();
  const auto total = static_cast<Real>(multinomial(problem.block.sizes));
  BlockChances chances{{}, block.repeat};
  for (std::size_t i = 0; i < polynomial.length; ++i) {
    const BigInt count = polynomial.count(i);
    if (count > 0)
      chances.values.emplace_back(
          block.weight * (polynomial.lowest + static_cast<Coordinate>(i) * polynomial.step),
          static_cast<Real>(count) / total);
  }
  return chances;
}

Shortfall of_blocks(const std::vector<BlockChances>& blocks, int sign, bool with_decay) {
  Shortfall count{.step = 0};
  for (const BlockChances& block : blocks) {
    for (const auto& [value, chance] : block.values)
      count.step = std::gcd(count.step, value - block.values.front().first);
  }
  count.step = std::max<Coordinate>(count.step, 1);
  for (const auto& [values, repeat] : blocks) {
    const Coordinate top = sign * (sign > 0 ? values.back() : values.front()).first;
    count.top += repeat * top;
    std::vector<Real> chances((values.back().first - values.front().first) / count.step + 1);
    for (const auto& [value, chance] : values) chances[(top - sign * value) / count.step] = chance;
    if (values.size() > 1)
      count.factors.push_back(polynomial_factor(std::move(chances), repeat, with_decay));
  }
  std::ranges::stable_sort(count.factors, std::greater(), &Factor::range);
  return count;
}

NumericalAnswer solve_product(const Question& question, FormOrder order,
                              std::array<Shortfall, 2> counts, const Context& context) {
  FormTails tails(std::move(counts), context);
  return search_form(question, std::move(order), tails, false, context);
}

Cost cost_of_tails(const Job& job, const Cost& each_tail) {
  constexpr double set_up = 1e5;
  const std::size_t tails = (job.question.alphas.size() + job.question.thresholds.size()) *
                            FormOrder(*job.kernel).signs().size();
  return Cost().then(Cost{.serial = set_up} += each_tail, static_cast<double>(tails));
}

}  // namespace exactrank::engine
