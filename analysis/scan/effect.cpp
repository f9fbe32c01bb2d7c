// A statistic that reports an effect size in `test` has the same one here. For the others, with d_j
// twice a group's centred rank sum:
//   rank_biserial    d_1 / Σ_blocks n_1 n_2, for two groups
//   concordance      (T − mean)/(largest − mean), for a trend
//   epsilon_squared  Σ (d_j²/n_j) / Σ score², the groups' share of the ranks' variance
#include "analysis/scan/effect.hpp"

#include <algorithm>

namespace exactrank::analysis {

int place_of_highest(const std::vector<double>& levels) {
  const auto highest = std::ranges::max_element(levels);
  return std::ranges::count(levels, *highest) > 1 ? -1 : static_cast<int>(highest - levels.begin());
}

Effect effect_of(const kernels::Definition& definition, const Sample& sample,
                 const Evidence& evidence) {
  std::vector<double> sums = sample.rank_sums();
  std::vector<double> sizes(sample.groups());
  double pairs = 0;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    const double firsts = sizes[0];
    const auto size = static_cast<double>(sample.block(b).size());
    for (const Observation& observation : sample.block(b)) {
      sums[observation.group] -= (size + 1) / 2;
      sizes[observation.group] += 1;
    }
    pairs += (sizes[0] - firsts) * (size - (sizes[0] - firsts));
  }
  std::vector<double> means;
  double between = 0;
  for (std::size_t j = 0; j < sums.size(); ++j) {
    means.push_back(sizes[j] == 0 ? 0 : sums[j] / sizes[j]);
    between += 4 * sums[j] * means[j];
  }

  const auto share = [](double part, double whole) { return whole == 0 ? 0 : part / whole; };
  const kernels::CheckedDesign& checked = evidence.sides.front().checked;
  const Shape shape = definition.info.shape;
  Effect effect{.size = {}, .highest = place_of_highest(means)};
  if (definition.measures != nullptr) {
    effect.size = definition.measures(checked, evidence.value.to_double()).front();
    if (shape == Shape::paired) effect.highest = place_of_highest({effect.size.value, 0});
  } else if (sample.groups() == 2 && (shape == Shape::two_groups || shape == Shape::strata)) {
    effect.size = {"rank_biserial", share(2 * sums[0], pairs)};
  } else if (evidence.centre) {
    const double centre = to_double(*evidence.centre);
    effect.size = {"concordance",
                   share(evidence.value.to_double() - centre, evidence.highest - centre)};
  } else {
    effect.size = {"epsilon_squared",
                   share(between, static_cast<double>(checked.squared_scores()))};
  }
  return effect;
}

}  // namespace exactrank::analysis
