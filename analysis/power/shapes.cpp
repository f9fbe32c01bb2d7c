#include "analysis/power/shapes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <string_view>

#include "kernels/names.hpp"

namespace exactrank {
namespace {

using std::numbers::pi;
using std::numbers::sqrt2;
using std::numbers::sqrt3;

constexpr std::array<std::string_view, 5> population_names{"normal", "logistic", "laplace",
                                                           "uniform", "exponential"};

/// Each has mean 0 and variance 1.
struct StandardLaw {
  double (*density)(double);
  double (*below)(double);
  double (*draw)(engine::Random&);
  double first_knot;
  double last_knot;
  int steps;
};

constexpr double logistic_rate = pi / sqrt3;

constexpr std::array<StandardLaw, 5> standard_laws{{
    {[](double z) { return std::exp(-z * z / 2) / std::sqrt(2 * pi); },
     [](double z) { return std::erfc(-z / sqrt2) / 2; },
     [](engine::Random& random) {
       const double radius = std::sqrt(-2 * std::log(random.unit()));
       return radius * std::cos(2 * pi * random.unit());
     },
     -9, 9, 18},
    {[](double z) { return logistic_rate / (2 + 2 * std::cosh(logistic_rate * z)); },
     [](double z) { return 1 / (1 + std::exp(-logistic_rate * z)); },
     [](engine::Random& random) { return -std::log(1 / random.unit() - 1) / logistic_rate; }, -23,
     23, 46},
    {[](double z) { return std::exp(-sqrt2 * std::abs(z)) / sqrt2; },
     [](double z) { return z < 0 ? std::exp(sqrt2 * z) / 2 : 1 - std::exp(-sqrt2 * z) / 2; },
     [](engine::Random& random) {
       const double size = -std::log(random.unit()) / sqrt2;
       return random() % 2 == 0 ? size : -size;
     },
     -28, 28, 56},
    {[](double z) { return std::abs(z) < sqrt3 ? 1 / (2 * sqrt3) : 0; },
     [](double z) { return std::clamp(0.5 + z / (2 * sqrt3), 0.0, 1.0); },
     [](engine::Random& random) { return sqrt3 * (2 * random.unit() - 1); }, -sqrt3, sqrt3, 4},
    {[](double z) { return z > -1 ? std::exp(-z - 1) : 0; },
     [](double z) { return z > -1 ? -std::expm1(-z - 1) : 0; },
     [](engine::Random& random) { return -std::log(random.unit()) - 1; }, -1, 39, 40},
}};

const StandardLaw& standard_law(Population population) {
  return standard_laws.at(static_cast<std::size_t>(population));
}

}  // namespace

std::string_view name_of(Population population) {
  return population_names.at(static_cast<std::size_t>(population));
}

Population population_named(std::string_view name) {
  return static_cast<Population>(kernels::place_of_name("distribution", population_names, name));
}

namespace analysis {

double ShiftedLaw::density(double x) const {
  return standard_law(population).density((x - mean) / deviation) / deviation;
}

double ShiftedLaw::below(double x) const {
  return standard_law(population).below((x - mean) / deviation);
}

double ShiftedLaw::draw(engine::Random& random) const {
  return mean + deviation * standard_law(population).draw(random);
}

std::vector<double> ShiftedLaw::knots() const {
  const StandardLaw& law = standard_law(population);
  std::vector<double> all(law.steps + 1);
  for (int i = 0; i <= law.steps; ++i)
    all[i] = mean + deviation * (law.first_knot + (law.last_knot - law.first_knot) * i / law.steps);
  return all;
}

}  // namespace analysis
}  // namespace exactrank
