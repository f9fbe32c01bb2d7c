// The shift algorithm of Streitberg and Röhmel (1986), in its plainest form: the subsets of c of
// the first r scores are those of the first r − 1, and those of c − 1 shifted by the r-th score.
// The general sweeps spend longer on their threads and digits than this does on the whole count,
// which matters when a scan has a new pattern of ties for each outcome.
// Cost: N·m rows of at most 2mN words, in one thread.
#include "engine/exact/subset_sums/subset_sums.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "engine/exact/shared/polynomial.hpp"
#include "engine/model/scores.hpp"
#include "engine/tally/cost.hpp"

namespace exactrank::engine {
namespace {

/// ln 2^63, rounded down.
constexpr double log_largest_word = 43.6;
/// Beyond a millisecond or so, the sweeps' threads and vector loops win.
constexpr double most_subset_operations = 1e6;

/// The groups that a form sets against the others, if it is ± their rank sum.
struct Chosen {
  int count;
  int sign;
};

std::optional<Chosen> chosen_in(const Form& form, const Block& block) {
  Counts sides(2);
  int weight = 0;
  for (std::size_t j = 0; j < form.groups(); ++j) {
    if (weight == 0) weight = form(0, j);
    if (form(0, j) != 0 && form(0, j) != weight) return {};
    sides[form(0, j) == 0 ? 0 : 1] += block.sizes[j];
  }
  if (std::abs(weight) != 1 || !form.linear_in_rank_sums()) return {};
  return sides[1] <= sides[0] ? Chosen{sides[1], weight} : Chosen{sides[0], -weight};
}

/// The subsets of `size` of the ascending `rises`, by their sum less the least.
std::vector<Word> subsets_by_sum(const std::vector<Coordinate>& rises, int size) {
  const int all = static_cast<int>(rises.size());
  std::vector<Coordinate> below(all + 1);
  std::partial_sum(rises.begin(), rises.end(), below.begin() + 1);
  // How far the largest sum of c of the first r lies above the least.
  const auto spread = [&below](int c, int r) { return below[r] - below[r - c] - below[c]; };
  std::vector<Coordinate> starts(size + 2);
  for (int c = 0; c <= size; ++c) starts[c + 1] = starts[c] + spread(c, all - size + c) + 1;

  std::vector<Word> rows(starts.back());
  rows[0] = 1;
  for (int r = 0; r < all; ++r) {
    for (int c = std::min(r + 1, size); c >= std::max(1, size - (all - 1 - r)); --c) {
      const Word* from = &rows[starts[c - 1]];
      Word* to = &rows[starts[c] + rises[r] - rises[c - 1]];
      const Coordinate length = spread(c - 1, r) + 1;
#pragma omp simd
      for (Coordinate s = 0; s < length; ++s) to[s] += from[s];
    }
  }
  return {rows.begin() + starts[size], rows.end()};
}

std::vector<Word> convolved(const std::vector<Word>& a, const std::vector<Word>& b) {
  std::vector<Word> product(a.size() + b.size() - 1);
  for (std::size_t j = 0; j < b.size(); ++j) {
    for (std::size_t i = 0; b[j] != 0 && i < a.size(); ++i) product[i + j] += a[i] * b[j];
  }
  return product;
}

Coordinate common_spacing(const Layout& layout) {
  Coordinate spacing = 0;
  for (const Block& block : layout.blocks) spacing = std::gcd(spacing, score_spacing(block));
  return std::max<Coordinate>(spacing, 1);
}

bool wants_only_tails(const Question& question) {
  return !question.whole && question.alphas.empty() && !question.margin;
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

std::optional<Cost> subset_sums_cost(Jobs jobs) {
  const Layout& layout = jobs.front().kernel->layout();
  if (jobs.size() > 1 || layout.log_total() > log_largest_word) return {};
  const std::optional<Form> form = single_form(*jobs.front().kernel);
  if (!form) return {};
  const auto spacing = static_cast<double>(common_spacing(layout));
  double length = 1;
  double additions = 0;
  for (const Block& block : layout.blocks) {
    const std::optional<Chosen> chosen = chosen_in(*form, block);
    if (!chosen) return {};
    const double pairs = 1.0 * chosen->count * (block.size() - chosen->count);
    const double own_length = 1 + 2 * pairs * block.weight / spacing;
    additions += (pairs / 4 + block.size()) * own_length + 20.0 * block.size();
    length += block.repeat * own_length;
    if (!layout.one_way()) additions += block.repeat * length * (2 + 2 * pairs);
  }
  if (0.3 * additions > most_subset_operations) return {};
  return Cost{.serial = 0.3 * additions, .bytes = 300 * length} += tally_cost(jobs.front(), length);
}

void count_subset_sums(Jobs jobs, const Context& context, const Deliver& deliver) {
  const Job& job = jobs.front();
  const Form form = *single_form(*job.kernel);
  Polynomial polynomial{.step = common_spacing(job.kernel->layout())};
  std::vector<Word> counts{1};
  for (const Block& block : job.kernel->layout().blocks) {
    const auto [size, sign] = *chosen_in(form, block);
    std::vector<Coordinate> scores = scores_of(block);
    for (Coordinate& score : scores) score *= sign;
    if (sign < 0) std::ranges::reverse(scores);
    polynomial.lowest += block.repeat * std::reduce(scores.begin(), scores.begin() + size);
    for (const Coordinate lowest = scores.front(); Coordinate & score : scores)
      score = (score - lowest) / polynomial.step;
    const std::vector<Word> factor = subsets_by_sum(scores, size);
    for (int copy = 0; copy < block.repeat; ++copy)
      counts = counts.size() == 1 && counts[0] == 1 ? factor : convolved(counts, factor);
  }
  polynomial.length = counts.size();
  polynomial.counts = counts.data();
  const BigInt sum = std::reduce(counts.begin(), counts.end());
  // About here, a pass for each threshold costs as much as sorting the keys.
  constexpr std::size_t few_thresholds = 16;
  deliver(0, wants_only_tails(job.question) && job.question.thresholds.size() <= few_thresholds
                 ? sum_tails(job, polynomial, sum)
                 : tally_polynomial(job, polynomial, sum, context.part(0)));
  context.advance(1);
}

}  // namespace exactrank::engine
