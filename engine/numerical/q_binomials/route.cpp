// The route for an untied count, whose generating function is a product of q-binomials.
#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "engine/numerical/contour/factors.hpp"
#include "engine/numerical/contour/shortfall.hpp"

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

}  // namespace

Route q_binomials_route() {
  const auto cost = [](const Job& job) {
    return cost_of_tails(job, q_binomials_cost(factors_of(*job.kernel)));
  };
  const auto solve = [](const Job& job, const Context& context) {
    const std::vector<QBinomial> binomials = factors_of(*job.kernel);
    return solve_product(job.question, FormOrder(*job.kernel),
                         {of_q_binomials(binomials), of_q_binomials(binomials)}, context);
  };
  return {"q-binomials", has_product_form<ProductForm::q_binomials>, cost, solve};
}

}  // namespace exactrank::engine
