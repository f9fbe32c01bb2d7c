// One-way data are a single block, so one fit serves both layouts. Sums of squares are of type II.
#include "analysis/normal_theory/linear_model.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "exactrank/errors.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::analysis {
namespace {

using Real = long double;

struct Cell {
  std::size_t group;
  Real size = 0;
  Real mean = 0;
};

/// The occupied cells of each block, with means taken from a common origin to spare their digits.
struct Cells {
  explicit Cells(const Sample& sample) {
    const Real origin = sample.block(0).front().value;
    for (std::size_t b = 0; b < sample.blocks(); ++b) {
      std::vector<Cell> row(sample.groups());
      for (const auto& [value, group, times, censored, unit] :
           sample.block(b)) {  // Welford's update
        Cell& cell = row[group];
        const Real step = value - origin - cell.mean;
        cell = {static_cast<std::size_t>(group), cell.size + times,
                cell.mean + times * step / (cell.size + times)};
        within += times * step * (value - origin - cell.mean);
        observations += times;
      }
      std::erase_if(row, [](const Cell& cell) { return cell.size == 0; });
      count += static_cast<double>(row.size());
      blocks.emplace_back(row.begin(), row.end());
    }
  }

  std::vector<std::vector<Cell>> blocks;
  Real within = 0;
  double count = 0;
  double observations = 0;
};

/// The block's size, and its mean once the groups' effects are taken out.
Cell block_mean(const std::vector<Cell>& row, const std::vector<Real>& effects) {
  Cell whole{0};
  for (const Cell& cell : row) {
    whole.size += cell.size;
    whole.mean += cell.size * (cell.mean - effects[cell.group]);
  }
  whole.mean /= whole.size;
  return whole;
}

/// The cell means' sum of squares about these effects, and about their blocks' if `with_blocks`.
Real misfit(const Cells& cells, const std::vector<Real>& effects, bool with_blocks) {
  Real sum = 0;
  for (const std::vector<Cell>& row : cells.blocks) {
    const Real level = with_blocks ? block_mean(row, effects).mean : 0;
    for (const Cell& cell : row)
      sum += cell.size * std::pow(cell.mean - effects[cell.group] - level, 2);
  }
  return sum;
}

std::vector<Real> group_means(const Cells& cells, std::size_t groups) {
  std::vector<Real> means(groups);
  std::vector<Real> sizes(groups);
  for (const std::vector<Cell>& row : cells.blocks) {
    for (const auto& [group, size, mean] : row)
      means[group] += size * (mean - means[group]) / (sizes[group] += size);
  }
  return means;
}

/// The equations for the groups' effects in the additive model, with the last at 0. Taking out the
/// blocks leaves a system that is positive definite if the design is connected, so it needs no
/// pivoting.
class NormalEquations {
 public:
  NormalEquations(const Cells& cells, std::size_t groups)
      : matrix_(groups, std::vector<Real>(groups)), totals_(groups) {
    const std::vector<Real> none(groups);
    for (const std::vector<Cell>& row : cells.blocks) {
      const Cell whole = block_mean(row, none);
      for (const Cell& cell : row) {
        totals_[cell.group] += cell.size * (cell.mean - whole.mean);
        matrix_[cell.group][cell.group] += cell.size;
        for (const Cell& other : row)
          matrix_[cell.group][other.group] -= cell.size * other.size / whole.size;
      }
    }
    for (std::size_t p = 0; p + 1 < groups; ++p) {  // the multipliers stay below the diagonal
      for (std::size_t i = p + 1; i + 1 < groups; ++i) {
        const Real factor = matrix_[i][p] /= matrix_[p][p];
        for (std::size_t j = p + 1; j + 1 < groups; ++j) matrix_[i][j] -= factor * matrix_[p][j];
      }
    }
  }

  [[nodiscard]] std::vector<Real> effects() const { return solved(totals_); }

  [[nodiscard]] std::vector<Real> solved(std::vector<Real> x) const {
    const std::size_t last = x.size() - 1;
    for (std::size_t i = 0; i < last; ++i) {
      for (std::size_t p = 0; p < i; ++p) x[i] -= matrix_[i][p] * x[p];
    }
    x[last] = 0;
    for (std::size_t p = last; p-- > 0;) {
      for (std::size_t j = p + 1; j < last; ++j) x[p] -= matrix_[p][j] * x[j];
      x[p] /= matrix_[p][p];
    }
    return x;
  }

 private:
  std::vector<std::vector<Real>> matrix_;
  std::vector<Real> totals_;
};

}  // namespace

Design connected_design(const Sample& sample) {
  std::vector<engine::Block> margins;
  for (std::size_t b = 0; b < sample.blocks(); ++b) margins.push_back({sample.margins(b).sizes});
  inference::check_connected(margins, sample.groups(), sample.labels());
  return sample.two_way()
             ? Design::two_way(static_cast<int>(sample.groups()), static_cast<int>(sample.blocks()))
             : Design::one_way(margins.front().sizes);
}

std::vector<double> additive_effects(const Sample& sample) {
  const std::vector<Real> effects = NormalEquations(Cells(sample), sample.groups()).effects();
  return {effects.begin(), effects.end()};
}

GroupEffects group_effects(const Sample& sample) {
  const NormalEquations equations(Cells(sample), sample.groups());
  GroupEffects fit{equations.effects(), {}};
  for (std::size_t j = 0; j < sample.groups(); ++j) {
    std::vector<Real> unit(sample.groups());
    unit[j] = 1;
    fit.covariances.push_back(equations.solved(std::move(unit)));
  }
  return fit;
}

std::vector<AnovaRow> sums_of_squares(const Sample& sample) {
  const Cells cells(sample);
  const auto k = static_cast<double>(sample.groups());
  const auto n = static_cast<double>(sample.blocks());
  const std::vector<Real> means = group_means(cells, sample.groups());
  const Real additive =
      n == 1 ? 0 : misfit(cells, NormalEquations(cells, sample.groups()).effects(), true);
  const auto row = [](std::string source, Real sum, double df) {
    return AnovaRow{std::move(source), static_cast<double>(std::max<Real>(sum, 0)), df};
  };
  std::vector rows{row(sample.two_way() ? "treatments" : "groups",
                       misfit(cells, std::vector<Real>(sample.groups()), true) - additive, k - 1)};
  if (n > 1) rows.push_back(row("blocks", misfit(cells, means, false) - additive, n - 1));
  const double interaction_df = cells.count - n - k + 1;
  const bool replicated = cells.observations > cells.count;
  if (replicated && interaction_df > 0)
    rows.push_back(row("interaction", additive, interaction_df));
  rows.push_back(replicated ? row("residual", cells.within, cells.observations - cells.count)
                            : row("residual", additive, interaction_df));
  return rows;
}

double residual_variance(const std::vector<AnovaRow>& rows, const Sample& sample) {
  const AnovaRow& residual = rows.back();
  if (residual.df < 1)
    throw InvalidInput(
        "normal theory needs more observations than effects, to estimate the variance");
  if (sample.all_tied()) return 0;
  // Doubles end near 1e-308, and must still hold a residual that is 1e-26 of the largest sum.
  if (std::ranges::max(rows, {}, &AnovaRow::sum_of_squares).sum_of_squares < 1e-270)
    throw InvalidInput("normal theory needs values that differ by more than 1e-135; rescale them");
  if (residual.sum_of_squares <= 1e-26 * rows.front().sum_of_squares) {
    throw InvalidInput(
        "the residual variance is 0, so normal theory gives no p-value; use a rank test");
  }
  return residual.sum_of_squares / residual.df;
}

}  // namespace exactrank::analysis
