#include "engine/numerical/shortfall.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "engine/exact/count_sweep/form_sweep.hpp"
#include "engine/numerical/factors.hpp"

namespace exactrank::engine {
namespace {

Shortfall of_q_binomials(const std::vector<QBinomial>& binomials) {
  Shortfall count{.step = 2, .symmetric = true};
  for (const QBinomial sizes : binomials)
    count.top += count.factors.emplace_back(q_binomial_factor(sizes))->range();
  std::ranges::stable_sort(count.factors, std::greater(),
                           &Factor::range);  // the first decay soonest
  return count;
}

/// Each pair adds its larger score to the form, or takes it away.
Shortfall of_signs(const Layout& layout) {
  std::vector<SignedRun> runs;
  Shortfall count{.step = 0, .symmetric = true};
  for (const Block& block : layout.blocks) {
    if (block.run_count() < 2) continue;
    const Coordinate score = block.runs().back().score;
    runs.push_back({score, block.repeat});
    count.top += score * block.repeat;
    count.step = std::gcd(count.step, 2 * score);
  }
  count.step = std::max<Coordinate>(count.step, 2);
  for (SignedRun& run : runs) run.score /= count.step / 2;
  if (!runs.empty()) count.factors.push_back(signs_factor(std::move(runs)));
  return count;
}

}  // namespace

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

std::array<Shortfall, 2> shortfalls_of(const Kernel& kernel, ProductForm product,
                                       const Context& context) {
  if (product == ProductForm::q_binomials)
    return {of_q_binomials(factors_of(kernel)), of_q_binomials(factors_of(kernel))};
  if (product == ProductForm::signs) return {of_signs(kernel.layout()), of_signs(kernel.layout())};
  if (const std::optional<TwoSampleForm> form = two_sample_form(kernel))
    return {of_two_samples(*form, 1), of_two_samples(*form, -1)};
  const Form form = *single_form(kernel);
  std::vector<BlockChances> blocks;
  for (const Block& block : kernel.layout().blocks)
    blocks.push_back(chances_of(form, block, context));
  return {of_blocks(blocks, 1), of_blocks(blocks, -1)};
}

}  // namespace exactrank::engine
