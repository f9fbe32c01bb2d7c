// The power of the Mann-Whitney test on ordered categories. The test is given the categories'
// totals, so each vector of totals has its own rejection region, and the power sums over them.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <vector>

#include "analysis/power/experiment.hpp"
#include "engine/arithmetic/numbers.hpp"

namespace exactrank::analysis {
namespace {

using engine::Counts;

/// Totals with a smaller chance, under the effect and under none, are left out.
constexpr double rare_total = 1e-11;
constexpr int most_graded_values = 600;

/// Returns p^c/c! for each count c to n, times n^c·e^(−np), which makes it Poisson's chance.
std::vector<double> poisson_chances(double p, int n) {
  std::vector<double> chances{std::exp(-n * p)};
  for (int c = 1; c <= n; ++c) chances.push_back(chances.back() * n * p / c);
  return chances;
}

/// Multinomial counts are Poisson ones, given their sum.
class Tables {
 public:
  explicit Tables(const Experiment& experiment)
      : sizes_(experiment.design.sizes()), options_(experiment.test_options()) {
    const auto& chances = experiment.populations.scenario().categories;
    for (const int n : sizes_) scale_ /= poisson_chances(1, n).back();
    for (std::size_t c = 0; c < chances[0].size(); ++c) {
      Category& own = categories_.emplace_back(Category{poisson_chances(chances[0][c], sizes_[0]),
                                                        poisson_chances(chances[1][c], sizes_[1]),
                                                        poisson_chances(chances[0][c], sizes_[1])});
      own.totals = {sizes_[0] + sizes_[1], 0};
      for (int total = 0; total <= sizes_[0] + sizes_[1]; ++total) {
        const double chance = std::max(chance_of_total(total, chances[0][c], chances[1][c]),
                                       chance_of_total(total, chances[0][c], chances[0][c]));
        if (chance < rare_total) {
          left_out_ += chance;
        } else {
          own.totals = {std::min(own.totals.first, total), total};
        }
      }
    }
  }

  /// Returns about how many vectors of totals there are, and how many tables.
  [[nodiscard]] std::array<double, 2> extent() const {
    std::array<std::vector<double>, 2> ways{{{1}, {1}}};
    const int all = sizes_[0] + sizes_[1];
    for (std::size_t of_tables = 0; of_tables < 2; ++of_tables) {
      for (const Category& own : categories_) {
        std::vector<double> next(all + 1);
        for (std::size_t sum = 0; sum < ways[of_tables].size(); ++sum) {
          for (int total = own.totals.first;
               total <= own.totals.last && static_cast<int>(sum) + total <= all; ++total)
            next[sum + total] += ways[of_tables][sum] *
                                 (of_tables == 1 ? std::min({total, sizes_[0], sizes_[1]}) + 1 : 1);
        }
        ways[of_tables] = std::move(next);
      }
    }
    return {ways[0].back(), ways[1].back() * 1.5 / (std::ranges::min(sizes_) + 1)};
  }

  [[nodiscard]] PowerPoint sum(const engine::Context& context) const {
    const Range first = categories_.front().totals;
    std::vector<Walk> walks(first.last + 1 - first.first, Walk{Counts(categories_.size())});
    context.resources->execute([&] {
      engine::parallel_each(walks.size(), [&](std::size_t i) {
        walks[i].totals.front() = first.first + static_cast<int>(i);
        over_totals(walks[i], 1, sizes_[0] + sizes_[1] - walks[i].totals.front(), context);
        walks[i].cells = {};
        context.advance(1 / static_cast<double>(walks.size()));
      });
    });
    PowerPoint point{.error = left_out_ + 1e-11, .size_error = left_out_ + 1e-11};
    for (Walk& walk : walks) {
      for (const Close& close : walk.close_calls) {
        if (is_rare(close)) walk.add(close.cell);
      }
      point.power += scale_ * walk.rejected.effect;
      point.size += scale_ * walk.rejected.none;
    }
    point.power = std::min(point.power, 1.0);
    return point;
  }

 private:
  /// These are by the group's count in the category.
  struct Category {
    std::vector<double> first;
    std::vector<double> second;
    std::vector<double> second_as_first;
    Range totals{};
  };
  /// The chances of some tables; and their share of the allocations, up to a factor.
  struct Cell {
    double effect = 0;
    double none = 0;
    double allocations = 0;
  };
  /// A value whose tail is too near alpha for doubles to say.
  struct Close {
    Counts totals;
    int excess;
    Cell cell;
  };
  struct Walk {
    Counts totals;
    std::vector<Cell> cells{};  ///< by the excess of the statistic, from the least
    Cell rejected{};
    std::vector<Close> close_calls{};

    void add(const Cell& cell) {
      rejected.effect += cell.effect;
      rejected.none += cell.none;
    }
  };

  [[nodiscard]] double chance_of_total(int total, double p, double q) const {
    const auto binomial = [](int count, int n, double chance) {
      return std::exp(engine::log_multinomial(std::array{count, n - count})) *
             std::pow(chance, count) * std::pow(1 - chance, n - count);
    };
    double sum = 0;
    for (int own = std::max(0, total - sizes_[1]); own <= std::min(total, sizes_[0]); ++own)
      sum += binomial(own, sizes_[0], p) * binomial(total - own, sizes_[1], q);
    return sum;
  }

  void over_totals(Walk& walk, std::size_t c, int left, const engine::Context& context) const {
    if (c == categories_.size()) {
      if (left == 0) test_totals(walk, context);
      return;
    }
    const auto [least, most] = categories_[c].totals;
    for (int total = c + 1 == categories_.size() ? std::max(least, left) : least;
         total <= std::min(most, left); ++total) {
      walk.totals[c] = total;
      over_totals(walk, c + 1, left - total, context);
    }
  }

  /// `score` is the first group's sum so far, of the values below less those above.
  void over_tables(Walk& walk, std::size_t c, std::array<int, 2> left, int score,
                   Cell so_far) const {
    const Category& own = categories_[c];
    const int total = walk.totals[c];
    const int rank = sizes_[0] + sizes_[1] - 2 * (left[0] + left[1]) + total;
    const int reach = sizes_[0] * sizes_[1];
    for (int x = std::max(0, total - left[1]); x <= std::min(total, left[0]); ++x) {
      const int y = total - x;
      const Cell cell{so_far.effect * own.first[x] * own.second[y],
                      so_far.none * own.first[x] * own.second_as_first[y],
                      so_far.allocations * even_[0][x] * even_[1][y]};
      const int sum = score + x * rank;
      if (c + 1 < categories_.size()) {
        over_tables(walk, c + 1, {left[0] - x, left[1] - y}, sum, cell);
        continue;
      }
      Cell& to = walk.cells[reach + (options_.alternative == Alternative::two_sided ? std::abs(sum)
                                     : options_.alternative == Alternative::less    ? -sum
                                                                                    : sum)];
      to = {to.effect + cell.effect, to.none + cell.none, to.allocations + cell.allocations};
    }
  }

  void test_totals(Walk& walk, const engine::Context& context) const {
    context.check();
    const int reach = sizes_[0] * sizes_[1];
    walk.cells.assign(2 * reach + 1, {});
    over_tables(walk, 0, {sizes_[0], sizes_[1]}, 0, {1, 1, 1});
    double allowed = 0;
    for (const Cell& cell : walk.cells) allowed += alpha_ * cell.allocations;
    double tail = 0;
    for (int excess = reach; excess >= -reach; --excess) {
      const Cell& cell = walk.cells[reach + excess];
      if (cell.allocations == 0) continue;
      tail += cell.allocations;
      if (tail > allowed * (1 + 1e-10)) break;
      if (tail < allowed * (1 - 1e-10)) {
        walk.add(cell);
      } else {
        walk.close_calls.push_back({walk.totals, excess, cell});
      }
    }
  }

  [[nodiscard]] bool is_rare(const Close& close) const {
    Counts ties = close.totals;
    std::erase(ties, 0);
    const Alternative alternative = options_.alternative.value_or(Alternative::two_sided);
    const Rational u(
        sizes_[0] * sizes_[1] + (alternative == Alternative::less ? -1 : 1) * close.excess, 2);
    return pvalue(Statistic::mann_whitney, Design::one_way(sizes_, ties), u, alternative, options_)
               .exact() <= options_.alpha;
  }

  Counts sizes_;
  TestOptions options_;
  double alpha_ = to_double(options_.alpha);
  std::vector<Category> categories_;
  /// These are 1/c!, times a power that keeps their products within range.
  std::array<std::vector<double>, 2> even_{even_weights(sizes_[0]), even_weights(sizes_[1])};
  double scale_ = 1;
  double left_out_ = 0;

  static std::vector<double> even_weights(int n) {
    std::vector<double> weights{1};
    for (int c = 1; c <= n; ++c) weights.push_back(weights.back() * (1 + n / 4.0) / c);
    return weights;
  }
};

}  // namespace

PowerAttempt by_categories(const Experiment& experiment) {
  constexpr double table_operations = 6;
  constexpr double cell_operations = 3;
  if (experiment.definition.info.statistic != Statistic::mann_whitney ||
      experiment.populations.scenario().categories.empty() ||
      experiment.observations() > most_graded_values)
    return {};
  const auto [totals, tables] = Tables(experiment).extent();
  const double cells = 2.0 * experiment.design.sizes()[0] * experiment.design.sizes()[1];
  return power_attempt("totals",
                       {.parallel = table_operations * tables + cell_operations * totals * cells,
                        .serial = 1e6,
                        .bytes = 100 * cells},
                       [&experiment](const engine::Context& context) {
                         PowerPoint point = Tables(experiment).sum(context);
                         point.design = experiment.design;
                         return point;
                       });
}

}  // namespace exactrank::analysis
