// Untied statistics whose generating function is a product of q-binomials,
//   [m+n, m] = Π_{i=1…m} (1 − q^(n+i)) / (1 − q^i).
// Each quotient takes one pass, new[j] = old[j] − old[j−n−i] + new[j−i], and leaves a palindromic
// polynomial of counts, so only its lower half is computed. In floating point the subtraction
// cancels ruinously; in integers it is exact.
// Cost: Σ min(m,n) passes over half the degree.
// Source: Harding (1984).
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/shared/polynomial.hpp"
#include "engine/tally/tally.hpp"

namespace exactrank::engine {
namespace {

/// The cost of one pass, for each word.
constexpr double pass_operations = 1.5;

class Palindrome {
 public:
  Palindrome(std::size_t final_degree, const BigInt& final_sum, MemoryBudget& budget)
      : stride_(digits_for(final_sum)), reservation_(budget) {
    reservation_.resize(2 * (final_degree + 1) * stride_ * sizeof(Word));
    counts_.resize((final_degree + 1) * stride_);
    next_.resize(counts_.size());
    counts_[0] = 1;
  }

  /// Multiplies by (1 − q^above)/(1 − q^below).
  void multiply(std::size_t above, std::size_t below, const Context& context) {
    const std::size_t half = (degree_ + above - below) / 2;
    mirror_up_to(half);
    sum_ = sum_ * above / below;
    const std::size_t words = digits_for(sum_);
    context.spend(pass_operations * static_cast<double>(half * (words + 1)));
    const std::vector<Word> zero(words);
    for (std::size_t j = 0; j <= half; ++j) {
      const Word* kept = &counts_[j * stride_];
      const Word* taken = j < above ? zero.data() : kept - above * stride_;
      Word* result = &next_[j * stride_];
      const Word* added = j < below ? zero.data() : result - below * stride_;
      SignedWide carry = 0;
      for (std::size_t w = 0; w < words; ++w) {
        carry += SignedWide{kept[w]} - taken[w] + added[w];
        result[w] = static_cast<Word>(carry);
        carry >>= word_bits;
      }
    }
    counts_.swap(next_);
    degree_ += above - below;
  }

  /// Each inversion moves the form by 2.
  Polynomial finish() {
    mirror_up_to(degree_);
    return {-static_cast<Coordinate>(degree_), 2, degree_ + 1, counts_.data(), stride_};
  }

  [[nodiscard]] const BigInt& sum() const { return sum_; }

 private:
  void mirror_up_to(std::size_t last) {
    for (std::size_t j = degree_ / 2 + 1; j <= std::min(last, degree_); ++j) {
      std::copy_n(&counts_[(degree_ - j) * stride_], stride_, &counts_[j * stride_]);
    }
  }

  std::size_t stride_;
  std::size_t degree_ = 0;
  BigInt sum_ = 1;
  Reservation reservation_;
  std::vector<Word> counts_;
  std::vector<Word> next_;
};

}  // namespace

std::optional<Cost> product_cost(Jobs jobs) {
  constexpr double typical_growth = 0.75;  // A factor's passes see this share of its digits.
  const std::vector<QBinomial> factors = factors_of(*jobs.front().kernel);
  if (jobs.size() > 1 || factors.empty()) return {};
  double degree = 0;
  double log_sum = 0;
  double word_steps = 0;
  for (const auto [m, n] : factors) {
    const double gained = log_multinomial(std::array{m, n});
    word_steps +=
        m * (degree + 0.5 * m * n) / 2 * (estimated_digits(log_sum + typical_growth * gained) + 1);
    degree += 1.0 * m * n;
    log_sum += gained;
  }
  const double bytes = 16 * degree * estimated_digits(log_sum);
  return Cost{.serial = pass_operations * word_steps + bytes, .bytes = bytes} +=
         tally_cost(jobs.front(), degree + 1);
}

void multiply_out(Jobs jobs, const Context& context, const Deliver& deliver) {
  const std::vector<QBinomial> factors = factors_of(*jobs.front().kernel);
  std::size_t degree = 0;
  BigInt sum = 1;
  double passes = 0;
  for (const auto [m, n] : factors) {
    degree += static_cast<std::size_t>(m) * n;
    sum *= binomial(m + n, m);
    passes += m;
  }
  Palindrome product(degree, sum, context.memory());
  double done = 0;  // the passes so far have cost about as the cube of their number
  for (const auto [m, n] : factors) {
    for (int i = 1; i <= m; ++i, done += 1) {
      product.multiply(n + i, i, context);
      context.advance((std::pow(done + 1, 3) - std::pow(done, 3)) / std::pow(passes, 3));
    }
  }
  deliver(0, tally_polynomial(jobs.front(), product.finish(), product.sum(), context.part(0)));
}

}  // namespace exactrank::engine
