// The count sweep of two samples whose counts fit one machine word. The subsets of c of the first r
// scores are those of the first r − 1, and those of c − 1 shifted by the r-th score. The general
// sweep spends longer on its threads and digits than this does on the whole count, which matters
// when a scan has a new pattern of ties for each outcome.
#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "engine/exact/count_sweep/form_sweep.hpp"
#include "engine/model/two_samples.hpp"

namespace exactrank::engine {
namespace {

/// Counts the ways to choose the smaller sample, by its excess.
std::vector<Word> subsets_by_excess(const TwoSamples& samples) {
  const int size = samples.chosen();
  const int spare = samples.size() - size;
  std::vector<Coordinate> starts(size + 2);
  for (int c = 0; c <= size; ++c) starts[c + 1] = starts[c] + samples.range(0, spare + c, c) + 1;
  std::vector<Word> rows(starts.back());
  rows[0] = 1;
  for (int r = 0; r < samples.size(); ++r) {
    for (int c = std::min(r + 1, size); c >= std::max(1, r + 1 - spare); --c) {
      const Word* from = &rows[starts[c - 1]];
      Word* to = &rows[starts[c] + samples.score(r) - samples.score(c - 1)];
      const Coordinate length = samples.range(0, r, c - 1) + 1;
#pragma omp simd
      for (Coordinate s = 0; s < length; ++s) to[s] += from[s];
    }
  }
  return {rows.begin() + starts[size], rows.end()};
}

/// Multiplies two polynomials, of which the second has its terms `stride` apart.
std::vector<Word> convolved(const std::vector<Word>& a, const std::vector<Word>& b,
                            std::size_t stride) {
  std::vector<Word> product(a.size() + (b.size() - 1) * stride);
  for (std::size_t j = 0; j < b.size(); ++j) {
    for (std::size_t i = 0; b[j] != 0 && i < a.size(); ++i) product[i + j * stride] += a[i] * b[j];
  }
  return product;
}

/// A few tails need no sorting of keys.
Answer sum_tails(const Job& job, const Polynomial& polynomial, const BigInt& sum) {
  const Kernel& kernel = *job.kernel;
  const std::size_t key_size = kernel.traits().key_size;
  std::vector<Coordinate> keys(polynomial.length * key_size);
  for (std::size_t i = 0; i < polynomial.length; ++i)
    key_of_form(kernel, polynomial.lowest + static_cast<Coordinate>(i) * polynomial.step,
                &keys[i * key_size]);
  std::vector<double> values(polynomial.length);
  kernel.approximate(keys.data(), values.size(), values.data());

  const bool merged = kernel.layout().groups() > 2;
  Answer answer{merged ? kernel.layout().total() : sum, {}};
  const double gap = 2 * kernel.tolerance();
  for (const Value& threshold : job.question.thresholds) {
    const double x = kernel.on_scale(threshold);
    Word tail = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (values[i] > x + gap ||
          (values[i] >= x - gap && kernel.value(&keys[i * key_size]) >= threshold))
        tail += polynomial.counts[i];
    }
    answer.points.push_back({threshold, merged ? answer.total / sum * tail : tail, false});
  }
  std::ranges::sort(answer.points, std::less(), &Point::value);
  return answer;
}

}  // namespace

Answer count_in_one_word(const Job& job, const Context& context) {
  const Form form = *single_form(*job.kernel);
  Polynomial polynomial{.step = std::max<Coordinate>(common_spacing(job.kernel->layout()), 1)};
  std::vector<Word> counts{1};
  double additions = 0;
  for (const Block& block : job.kernel->layout().blocks) {
    const auto [samples, start, step] = two_sample_form(BlockForm(form, block));
    std::vector<Word> factor = subsets_by_excess(samples);
    additions += static_cast<double>(factor.size()) * samples.chosen() * samples.size() / 4;
    if (step < 0) std::ranges::reverse(factor);
    polynomial.lowest +=
        (start + std::min<Coordinate>(0, step * samples.range())) * block.weight * block.repeat;
    for (int copy = 0; copy < block.repeat; ++copy)
      counts = convolved(counts, factor, std::abs(step) * block.weight / polynomial.step);
  }
  polynomial.length = counts.size();
  polynomial.counts = counts.data();
  const BigInt sum = std::reduce(counts.begin(), counts.end());
  context.spend(word_operations * additions);
  context.advance(1);
  // About here, a pass for each threshold costs as much as sorting the keys.
  constexpr std::size_t few_thresholds = 16;
  const Question& question = job.question;
  const bool few_tails = !question.whole && question.alphas.empty() && !question.margin &&
                         question.thresholds.size() <= few_thresholds;
  return few_tails ? sum_tails(job, polynomial, sum)
                   : tally_polynomial(job, polynomial, sum, context.part(0));
}

}  // namespace exactrank::engine
