#include "engine/exact/interpolation/evaluator.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace exactrank::engine {

void Conjugates::tabulate(const std::vector<double>& function, std::vector<Octet>& table) const {
  std::array<int, Octet::size> steps{};
  for (std::size_t lane = 0; lane < Octet::size; ++lane)
    steps[lane] = period / order * units[lane < units.size() ? lane : 0] % period;
  std::array<int, Octet::size> exponents{};
  table.resize(order);
  for (Octet& entry : table) {
    for (std::size_t lane = 0; lane < Octet::size; ++lane) {
      entry.lanes[lane] = function[exponents[lane]];
      exponents[lane] += steps[lane] - (exponents[lane] + steps[lane] >= period ? period : 0);
    }
  }
}

std::unique_ptr<Evaluator> evaluator_for(const Scheme& scheme, const PrimeField& field,
                                         InstructionSet set) {
  return recurrence_operations(scheme) < dealing_operations(scheme)
             ? recurrence_evaluator(scheme, field, set)
             : dealing_evaluator(scheme, field, set);
}

std::vector<double> root_powers(const PrimeField& field, int period) {
  std::vector<double> powers(period);
  for (int e = 0; e < period; ++e) powers[e] = field.centred(field.root(e));
  return powers;
}

std::vector<Sums> counts_by_level(std::span<const int> sizes, int last_level) {
  const auto level = [](const Sums& counts) { return std::reduce(counts.begin(), counts.end()); };
  std::vector<Sums> all;
  Sums counts{};
  for (std::size_t axis = 0; axis < sizes.size();) {
    if (level(counts) <= last_level) all.push_back(counts);
    for (axis = 0; axis < sizes.size() && ++counts[axis] > sizes[axis]; ++axis) counts[axis] = 0;
  }
  std::ranges::stable_sort(all, {}, level);
  return all;
}

}  // namespace exactrank::engine
