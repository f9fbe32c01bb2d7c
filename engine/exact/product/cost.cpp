// The sizes follow from the geometry. Each weight is the time in nanoseconds of the step beside it,
// which `bench/cost_model.py` checks and rescales.
#include <array>
#include <optional>
#include <vector>

#include "engine/exact/product/product.hpp"
#include "engine/exact/shared/polynomial.hpp"
#include "engine/tally/cost.hpp"

namespace exactrank::engine {
namespace {

struct ProductSize {
  double degree = 0;
  double log_sum = 0;
  double word_steps = 0;
};

ProductSize product_size(const std::vector<QBinomial>& factors) {
  ProductSize size;
  for (const auto [m, n] : factors) {
    const double gained = log_multinomial(std::array{m, n});
    const double words = estimated_digits(size.log_sum + 0.75 * gained);
    size.word_steps += m * (size.degree + 0.5 * m * n) / 2 * (words + 1);
    size.degree += 1.0 * m * n;
    size.log_sum += gained;
  }
  return size;
}

}  // namespace

std::optional<Cost> product_cost(Jobs jobs) {
  const std::vector<QBinomial> factors = factors_of(*jobs.front().kernel);
  if (jobs.size() > 1 || factors.empty()) return {};
  const auto [degree, log_sum, word_steps] = product_size(factors);
  const double bytes = 16 * degree * estimated_digits(log_sum);
  return Cost{.serial = pass_operations * word_steps + bytes, .bytes = bytes} +=
         tally_cost(jobs.front(), degree + 1);
}

}  // namespace exactrank::engine
