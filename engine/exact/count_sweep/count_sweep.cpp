// Statistics of a single form. Each kind of block gets its polynomial from a sweep over the counts
// dealt (for one observation in each cell, over subsets: 2^k nodes, not k! orders). Blocks are
// independent, so their polynomials multiply, and each product on the way answers a smaller design.
// Source: for rank sums, the shift algorithm of Streitberg and Röhmel (1986). We know of none for
// other forms with ties.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/count_sweep/form_sweep.hpp"

namespace exactrank::engine {
namespace {

class Convolution final : public Sweep {
 public:
  Convolution(Jobs jobs, const Context& context, const Deliver& deliver)
      : jobs_(jobs), deliver_(&deliver), counts_(context.memory()), next_counts_(context.memory()) {
    const Form form = *single_form(*jobs.front().kernel);
    BigInt largest_sum = 0;
    const Block* swept = nullptr;
    Factor unweighted{};
    for (const Block& block : most_blocks(jobs).blocks) {
      if (swept == nullptr || !differ_only_in_weight(*swept, block))
        unweighted = factor_of(BlockForm(form, block), context);
      swept = &block;
      Factor factor = unweighted;
      factor.lowest *= block.weight;
      for (auto& [rise, count] : factor.terms)
        product_.step = std::gcd(product_.step, rise *= block.weight);
      largest_sum = std::max(largest_sum, factor.sum);
      order_.insert(order_.end(), block.repeat, factors_.size());
      factors_.push_back(std::move(factor));
    }
    product_.step = std::max<Coordinate>(product_.step, 1);
    product_.digit_bits = digit_bits_for(largest_sum);
  }

 private:
  struct Factor {
    Coordinate lowest;
    BigInt sum;
    std::vector<std::pair<Coordinate, BigInt>> terms;  ///< the rise above `lowest`, and its count
  };

  static Factor factor_of(const BlockForm& problem, const Context& context) {
    FormSweep sweep(problem, context);
    sweep.run(context.alone(0));
    const Polynomial polynomial = sweep.result();
    Factor factor{polynomial.lowest, multinomial(problem.block.sizes), {}};
    for (std::size_t i = 0; i < polynomial.length; ++i) {
      if (BigInt count = polynomial.count(i); count != 0)
        factor.terms.emplace_back(static_cast<Coordinate>(i) * polynomial.step, std::move(count));
    }
    return factor;
  }

  [[nodiscard]] std::vector<double> step_costs() const override {
    std::vector<double> costs(order_.size());
    for (std::size_t b = 0; b < costs.size(); ++b) costs[b] = std::pow(b + 1, 2);
    return costs;
  }

  void grow_by(const Factor& factor) {
    product_.lowest += factor.lowest;
    product_.length += factor.terms.back().first / product_.step;
    sum_ *= factor.sum;
  }

  void advance(std::size_t step, const Context& context) override {
    const Factor& factor = factors_[order_[step]];
    const auto source_length = static_cast<Coordinate>(product_.length);
    grow_by(factor);
    const StepFormat format(product_.digit_bits, counts_.digits(), sum_, factor.sum);
    std::vector<std::pair<Coordinate, std::vector<Word>>> terms;
    terms.reserve(factor.terms.size());
    for (const auto& [rise, count] : factor.terms) {
      terms.emplace_back(rise / product_.step, to_digits(count, format.bits));
    }

    constexpr std::size_t piece_cells = 256;  // so that a short polynomial still fills the threads
    std::vector<std::size_t> starts;
    for (std::size_t cell = 0; cell < product_.length; cell += piece_cells) starts.push_back(cell);
    starts.push_back(product_.length);
    next_counts_.resize(product_.length, format.target_digits);
    fill_pieces(next_counts_, starts, format, context, [&](std::size_t piece, RowSum& sum) {
      const auto begin = static_cast<Coordinate>(starts[piece]);
      const auto length = static_cast<Coordinate>(starts[piece + 1]) - begin;
      sum.write(next_counts_.cell(starts[piece]), length,
                [&](Coordinate /*first*/, Coordinate /*size*/) {
                  for (const auto& [cell, weight] : terms)
                    sum.add(counts_.cell(0), cell - begin, source_length, weight);
                });
    });
    counts_.swap(next_counts_);
    product_.counts = counts_.cell(0);
    product_.digits = counts_.digits();

    deliver_at_block(jobs_, static_cast<std::int64_t>(step) + 1, *deliver_, [&](const Job& job) {
      return tally_polynomial(job, product_, sum_, context.alone(0));
    });
  }

  void save(Writer& out) const override { counts_.save(out); }

  void load(SavedState& saved) override {
    for (std::size_t step = 0; step < saved.steps; ++step) grow_by(factors_[order_[step]]);
    counts_.load(saved.in, product_.length);
  }

  Jobs jobs_;
  const Deliver* deliver_;
  std::vector<Factor> factors_;
  std::vector<std::size_t> order_;  ///< the factor of each step
  Polynomial product_{.step = 0};
  BigInt sum_ = 1;
  CountArray counts_;
  CountArray next_counts_;
};

}  // namespace

void sweep_counts(Jobs jobs, const Context& context, const Deliver& deliver) {
  if (jobs.size() == 1 && one_word_cost(jobs.front()))
    return deliver(0, count_in_one_word(jobs.front(), context));
  if (!most_blocks(jobs).one_way()) return Convolution(jobs, context, deliver).run(context);
  const Kernel& kernel = *jobs.front().kernel;
  const BlockForm problem(*single_form(kernel), kernel.layout().blocks.front());
  FormSweep sweep(problem, context);
  sweep.run(context);
  deliver(0, tally_polynomial(jobs.front(), sweep.result(), multinomial(problem.block.sizes),
                              context.part(0)));
}

}  // namespace exactrank::engine
