// A statistic that has `measures` of its own takes the first. For the others, with d_j the sum of
// group j's scores, the effect is one of these:
//   rank_biserial    d_1 / Σ_blocks n_1 n_2, for two groups
//   concordance      (T − mean)/(largest − mean), for a trend
//   epsilon_squared  Σ (d_j²/n_j) / Σ score², which is the groups' share of the scores' variance
#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "analysis/claims/claims.hpp"
#include "analysis/effects/effects.hpp"
#include "analysis/observed.hpp"
#include "analysis/summary.hpp"
#include "engine/arithmetic/numbers.hpp"

namespace exactrank::analysis {

bool compares_two_samples(const kernels::Definition& definition, const Sample& sample) {
  const Shape shape = definition.info.shape;
  return sample.groups() == 2 && (shape == Shape::two_groups || shape == Shape::strata);
}

int place_of_highest(const std::vector<double>& levels) {
  if (levels.empty()) return -1;
  const auto highest = std::ranges::max_element(levels);
  return std::ranges::count(levels, *highest) > 1 ? -1 : static_cast<int>(highest - levels.begin());
}

Effect effect_of_groups(const kernels::Definition& definition, const Sample& sample,
                        const Observed& observed) {
  std::vector<double> sums(sample.groups());
  std::vector<double> sizes(sample.groups());
  double pairs = 0;
  double squares = 0;
  bool balanced = true;
  for (std::size_t b = 0; b < sample.blocks(); ++b) {
    const ScoredBlock scored(sample, b, definition, {}, false);
    const engine::Block& block = scored.block;
    const engine::ScoreRuns runs = block.runs();
    std::size_t run = 0;
    for_each_run(sample.block(b), [&](std::span<const Observation> members, int length) {
      const std::size_t place = scored.place_of(run++);
      const double score =
          block.is_fine()
              ? engine::ratio(block.fine.numerators[place], block.fine.divisor)
              : static_cast<double>(runs[place].score) / static_cast<double>(block.divisor);
      squares += length * score * score;
      for (const Observation& own : members) sums[own.group] += own.count * score;
    });
    // A block is like those before it if it holds their mean of each group.
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      balanced = balanced && sizes[j] == static_cast<double>(b) * block.sizes[j];
      sizes[j] += block.sizes[j];
    }
    pairs += 1.0 * block.sizes[0] * block.sizes[1];
  }
  std::vector<double> means;
  double between = 0;
  for (std::size_t j = 0; j < sums.size(); ++j) {
    means.push_back(sizes[j] == 0 ? 0 : sums[j] / sizes[j]);
    between += sums[j] * means[j];
  }

  const auto share = [](double part, double whole) { return whole == 0 ? 0 : part / whole; };
  const kernels::CheckedDesign& checked = observed.sides.front().design;

  if (!definition.info.compares_spread && !balanced)
    means = levels_of(sample, definition.info.compares_means());
  Effect effect{.size = {}, .highest = place_of_highest(means)};
  if (definition.measures != nullptr) {
    effect.size = definition.measures(checked, observed.value.to_double()).front();

  } else if (compares_two_samples(definition, sample)) {
    effect.size = {"rank_biserial", share(sums[0], pairs)};
  } else if (observed.centre && definition.scores == nullptr) {
    const double centre = to_double(*observed.centre);
    effect.size = {"concordance",
                   share(observed.value.to_double() - centre, observed.highest - centre)};
  } else {
    effect.size = {"epsilon_squared", share(between, squares)};
  }
  return effect;
}

}  // namespace exactrank::analysis
