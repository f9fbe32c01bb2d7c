// The power of the permutation test itself, and the sizes that give a power.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "exactrank/test.hpp"

namespace exactrank {

enum class Population { normal, logistic, laplace, uniform, exponential };

std::string_view name_of(Population population);
Population population_named(std::string_view name);

/// What the groups are supposed to be like. Give one of the shifts, the hazards, the categories,
/// the pilot or the correlation.
struct Scenario {
  /// Each group's mean, in standard deviations. Pairs have one number, for their differences.
  std::vector<double> shifts{};
  std::vector<double> spreads{};  ///< Each group's standard deviation, if not all are 1.
  Population population = Population::normal;
  /// Lehmann's alternative: each group's survival function is a common one to this power.
  std::vector<double> hazards{};
  /// For each group, the chance of each category, lowest first.
  std::vector<std::vector<double>> categories{};
  /// Values to draw with replacement. A single block holds independent groups. Of several blocks,
  /// whole blocks are drawn.
  Blocks pilot{};
  std::optional<double> correlation{};  ///< Pearson's, of two normal variables
};

/// `method` may be `numerical` or `monte_carlo`. `precision` is the half-width of a simulation's
/// 99% interval, which is 0.005 unless it or a number of draws is given.
struct PowerOptions : Options {
  Rational alpha = Rational(1, 20);
  std::optional<Alternative> alternative{};
  Adjustment adjust = Adjustment::automatic;
  /// Find the smallest design with this power. The design's sizes are then only a ratio, and its
  /// number of blocks is not used. An empty design stands for the plainest that the test takes.
  std::optional<double> target{};
  bool curve = false;  ///< Also find the power over a range of sizes.
};

struct PowerPoint {
  struct Pair {
    std::size_t a = 0;
    std::size_t b = 0;
    double power = 0;
  };

  Design design{};
  double power = 0;  ///< For comparisons, this is the chance of finding any pair to differ.
  double size = 0;   ///< The same chance, when every group has the first one's law.
  /// Of the power, and of each pair's. For a simulation it is the half-width of a 99% interval.
  double error = 0;
  double size_error = 0;
  Method method = Method::numerical;
  std::vector<Pair> pairs{};
};

struct Power : PowerPoint {
  Statistic statistic{};
  Alternative alternative{};
  Rational alpha = 0;
  std::optional<double> target{};
  /// For each later group, the chance that its value exceeds the first's, with a tie counting a
  /// half. For pairs, the chance that a difference is positive.
  std::vector<double> superiority{};
  /// Of the t test, or for more groups the F test, on normal data with the same shifts, or else
  /// with the same superiority. With a target, it would need this design.
  std::optional<double> normal_theory_power{};
  std::optional<Design> normal_theory_design{};
  std::vector<PowerPoint> neighbours{};  ///< with a target; they ascend, and this is among them
  std::vector<PowerPoint> curve{};
  std::vector<std::string> notes{};
};

Power power(Statistic statistic, const Design& design, const Scenario& scenario,
            const PowerOptions& options = {});
Plan plan_power(Statistic statistic, const Design& design, const Scenario& scenario,
                const PowerOptions& options = {});

}  // namespace exactrank
