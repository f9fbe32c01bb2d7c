#include "engine/exact/paths/course.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace exactrank::engine::paths {
Course::Course(const Path& path)
    : path_(&path), turned_(path.of_cells() && path.lengths().size() < path.sizes().size()) {
  const Counts& across = turned_ ? path.lengths() : path.sizes();
  const Counts& along = turned_ ? path.sizes() : path.lengths();
  groups_ = ascending_order(across);
  for (const std::size_t j : groups_) sizes.push_back(across[j]);
  const std::vector<std::size_t> order = ascending_order(along);
  const std::size_t steps = along.size();
  for (std::size_t step = 0; step < steps; ++step) {
    const std::size_t from_longest = std::min(2 * step + 1, 2 * (steps - 1 - step));
    runs_.push_back(path.of_cells() ? order[steps - 1 - from_longest] : step);
    lengths.push_back(along[runs_.back()]);
  }
}

// A cell's logarithm has the slope ln n, so at the price ln(length) it takes its expected count.
// The costs of cells are convex, so one more value left adds at most one to what is best dealt.
LeastCompletions::LeastCompletions(const Course& course)
    : course_(&course), refunds_(course.lengths.size() + 1), least_(refunds_.size()) {
  const Path& path = course.path();
  const double log_unit = path.has_like_cells() ? path.near_logarithm_unit() : 0;
  for (const int length : course.lengths) prices_.push_back(log_unit * std::log(length));
  for (std::vector<std::vector<double>>& own : least_) {
    for (const int size : course.sizes) own.emplace_back(size + 1, HUGE_VAL);
  }
  for (std::vector<double>& own : least_.back()) own[0] = 0;
  for (std::size_t step = course.lengths.size(); step-- > 0;) {
    const int length = course.lengths[step];
    refunds_[step] = refunds_[step + 1] + prices_[step] * length;
    for (std::size_t j = 0; j < course.sizes.size(); ++j) {
      for (int left = 0, best = 0; left <= course.sizes[j]; ++left) {
        double& least = least_[step][j][left];
        const int first = path.of_cells() ? best : 0;
        for (int dealt = first;
             dealt <= std::min({left, length, path.of_cells() ? first + 1 : left}); ++dealt) {
          if (const double own = cost(step, j, dealt, left); own < least) {
            least = own;
            best = dealt;
          }
        }
      }
    }
  }
}

double LeastCompletions::bound(std::size_t step, std::span<const int> left) const {
  double sum = refunds_[step];
  for (std::size_t j = 0; j < left.size(); ++j) sum += least_[step][j][left[j]];
  return sum;
}

}  // namespace exactrank::engine::paths
